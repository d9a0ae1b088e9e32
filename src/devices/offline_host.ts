import { loadOpenAL } from "../../ffi/openal/library.ts";
import type { DeviceInfo, Levels } from "../api/playback.ts";
import { Limiter } from "../dsp/limiter.ts";
import type { SharedControls } from "../graph/controls.ts";
import { Cues } from "../graph/cues.ts";
import { Graph } from "../graph/graph.ts";
import { SteppedClock } from "./clock.ts";
import { findDevice } from "./device_ids.ts";
import type { Host, HostListener, Output } from "./host.ts";

const DEVICE: DeviceInfo = { device_id: "offline", name: "Offline rendering", is_default: true };
const BLOCK_FRAMES = 1024;
/** Within one render, the limiter sees this far past the end of a block. */
const LOOK_AHEAD_FRAMES = 256;
/** A long render gives way this often, so that signals and timers are served. */
const YIELD_AFTER_MS = 50;

/** A host with one output, whose time passes only while frames are asked for. */
export class OfflineHost implements Host, Output {
  readonly clock = new SteppedClock();
  readonly leadSeconds = 0;
  readonly graph: Graph;
  readonly outputs: Output[] = [this];
  readonly connected = true;
  deviceId = "default";
  readonly #cues = new Cues();
  readonly #limiter: Limiter;
  #resume: (() => void) | undefined;
  #disposed = false;
  #yieldedAt = performance.now();

  constructor(sampleRate: number, hrtf: boolean, controls: SharedControls, listener: HostListener) {
    this.graph = new Graph({
      sampleRate,
      hrtf,
      cushionSeconds: 0,
      leadSeconds: 0,
      controls,
      warn: listener.warn,
    });
    this.#limiter = new Limiter(sampleRate, this.graph.channels, controls.repairs.ofMix);
  }

  get heard(): number {
    return this.graph.clock.frame;
  }

  get peaks(): Levels {
    return this.#limiter.peaks;
  }

  get unmixed(): number {
    return this.graph.clock.now;
  }

  get busy(): boolean {
    return this.graph.busy;
  }

  /** Fills `output`. With `untilQuiet` it stops after the last sound, and says how far that was. */
  async render(output: Float32Array, untilQuiet: boolean): Promise<number> {
    const { graph, clock } = this, { channels } = graph;
    const total = output.length / channels;
    const began = graph.clock.frame;
    let done = 0, limited = 0;
    const limitUpTo = (end: number): void => {
      this.#limiter.process(output.subarray(channels * limited, channels * done), end - limited);
      limited = end;
    };
    while (done < total && !this.#disposed && (graph.busy || !untilQuiet)) {
      const untilTimer = Math.ceil(clock.nextDue * graph.clock.sampleRate / 1000 - 1e-6) -
        graph.clock.frame;
      const frames = Math.max(1, Math.min(total - done, BLOCK_FRAMES, untilTimer));
      const waiting = graph.dataFor(frames) ?? this.#giveWay();
      if (waiting) {
        // A command may end the wait too, as by stopping the sound that has no data.
        await new Promise<void>((resolve) => waiting.then(this.#resume = resolve));
        continue;
      }
      graph.render(output.subarray(channels * done, channels * (done + frames)));
      done += frames;
      const goesOn = graph.sounding && done < total;
      limitUpTo(goesOn ? Math.max(limited, done - LOOK_AHEAD_FRAMES) : done);
      if (!graph.sounding) this.#limiter.reset();
      this.#cues.reach(graph.clock.frame);
      clock.advanceTo(graph.clock.frame * 1000 / graph.clock.sampleRate);
    }
    if (limited < done) limitUpTo(done);
    if (!untilQuiet) return total;
    return graph.hasVoices ? done : Math.max(0, Math.min(done, graph.soundsUntil - began));
  }

  #giveWay(): Promise<void> | null {
    if (performance.now() - this.#yieldedAt < YIELD_AFTER_MS) return null;
    return new Promise((resolve) => setImmediate(resolve)).then(() =>
      void (this.#yieldedAt = performance.now())
    );
  }

  wake(): void {
    this.#resume?.();
  }

  whenHeard(frame: number, callback: () => void): void {
    if (frame <= this.heard || this.#disposed) queueMicrotask(callback);
    else this.#cues.add(frame, callback);
  }

  // deno-lint-ignore require-await
  async output(deviceId: string | undefined): Promise<Output> {
    // A missing library should fail the first play, not some later change of effects.
    loadOpenAL();
    return this.readyOutput(deviceId);
  }

  readyOutput(deviceId: string | undefined): Output {
    if (deviceId !== undefined) findDevice([DEVICE], deviceId);
    return this;
  }

  devices(): Promise<DeviceInfo[]> {
    return Promise.resolve([{ ...DEVICE }]);
  }

  // deno-lint-ignore require-await
  async select(deviceId: string): Promise<void> {
    const { device_id } = findDevice([DEVICE], deviceId);
    this.deviceId = deviceId === "default" ? deviceId : device_id;
  }

  watchDevices(): void {}

  dispose(): Promise<void> {
    this.#disposed = true;
    this.wake();
    this.#cues.reach(Infinity);
    this.graph.dispose();
    return Promise.resolve();
  }
}
