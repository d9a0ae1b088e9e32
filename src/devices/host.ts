import type { DeviceInfo, Levels } from "../api/playback.ts";
import type { Graph } from "../graph/graph.ts";
import type { Clock } from "./clock.ts";

/** A graph, and whatever takes its frames. */
export interface Output {
  readonly graph: Graph;
  /** The device that the output sounds on, or `"default"` while it follows the system's. */
  readonly deviceId: string;
  /** Whether the output has a device. Without one, its time stands still. */
  readonly connected: boolean;
  /** The graph's frame that has reached the listener. */
  readonly heard: number;
  /** The highest samples that have come out. A reader resets them. */
  readonly peaks: Levels | undefined;
  /**
   * Call before giving the graph work, since it brings the graph's clock up to date. With a time, in
   * seconds, the work is scheduled: a graph that was asleep begins no later than that.
   */
  wake(scheduled?: number): void;
  /** Calls back once `heard` reaches `frame`, or at once if it never will. */
  whenHeard(frame: number, callback: () => void): void;
}

/** What a host tells its runtime. */
export interface HostListener {
  /** An output has lost its device. */
  disconnected(output: Output): void;
  /** An output has fallen silent, tails and all. */
  fellSilent(): void;
  underrun(): void;
  devicesChanged(devices: DeviceInfo[]): void;
  warn(message: string): void;
  /** All the reasons why sound is not being heard just now. */
  problems(reasons: string[]): void;
  /** Mixing has thrown, so nothing about the runtime can be trusted. */
  crashed(error: unknown): void;
}

/** What drives a runtime: real devices, or calls to `render`. */
export interface Host {
  readonly clock: Clock;
  /** The earliest time, in seconds, that no output has mixed yet. */
  readonly unmixed: number;
  /** How far ahead of the listener the host mixes. */
  readonly leadSeconds: number;
  readonly outputs: Iterable<Output>;
  /** Whether any sound has yet to be heard. */
  readonly busy: boolean;
  /** The output for a device, or with none named, the one that `select` moves about. */
  output(deviceId: string | undefined): Promise<Output>;
  /** Gives that output if it can be had with no wait, and otherwise null. */
  readyOutput(deviceId: string | undefined): Output | null;
  /** Gets the selected output ready, if that takes time and can be done. */
  standBy?(): Promise<void>;
  /** Does work that may hold up this thread, with more mixed ahead than usual to cover it. */
  mixingAhead?<Result>(work: () => Promise<Result>): Promise<Result>;
  /** Looks for problems that nothing has shown yet. */
  checkHealth?(): Promise<void>;
  devices(): Promise<DeviceInfo[]>;
  select(deviceId: string): Promise<void>;
  watchDevices(watching: boolean): void;
  /** Lets what has been mixed be heard, then releases everything. */
  dispose(): Promise<void>;
}
