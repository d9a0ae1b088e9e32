import type { DeviceInfo } from "../api/playback.ts";
import type { Clock } from "./clock.ts";
import type { Mixer } from "./mix/mixer.ts";

/** A mixer, and whatever takes its frames. */
export interface Output {
  readonly mixer: Mixer;
  /** The device that it sounds on, or `"default"` while it follows the system's. */
  readonly deviceId: string;
  /** False while it has no device, and its time stands still. */
  readonly connected: boolean;
  /** The mixer time that has reached the listener. */
  readonly heard: number;
  /** Says that the mixer may have work. */
  wake(): void;
  /** Calls back once `heard` reaches `time`, or at once if it never will. */
  whenHeard(time: number, callback: () => void): void;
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
  /** Mixing has thrown, so nothing about the runtime can be trusted. */
  crashed(error: unknown): void;
}

/** What drives a runtime: real devices, or calls to `render`. */
export interface Host {
  readonly clock: Clock;
  /** How far ahead of the listener it mixes. */
  readonly leadSeconds: number;
  readonly outputs: Iterable<Output>;
  /** Whether any sound has yet to be heard. */
  readonly busy: boolean;
  /** The output for a device, or with none named, the one that `select` moves about. */
  output(deviceId: string | undefined): Promise<Output>;
  devices(): Promise<DeviceInfo[]>;
  select(deviceId: string): Promise<void>;
  watchDevices(watching: boolean): void;
  /** Lets what has been mixed be heard, then releases everything. */
  dispose(): Promise<void>;
}

/** Calls that wait for an output to reach a time. */
export class Cues {
  #waiting: { time: number; callback: () => void }[] = [];

  get empty(): boolean {
    return this.#waiting.length === 0;
  }

  add(time: number, callback: () => void): void {
    this.#waiting.push({ time, callback });
  }

  reach(time: number): void {
    if (!this.#waiting.some((cue) => cue.time <= time)) return;
    const due = this.#waiting.filter((cue) => cue.time <= time).sort((a, b) => a.time - b.time);
    this.#waiting = this.#waiting.filter((cue) => cue.time > time);
    for (const { callback } of due) callback();
  }
}
