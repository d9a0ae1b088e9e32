import { loadOpenAL } from "../../../ffi/openal/library.ts";
import type { DeviceInfo } from "../../api/playback.ts";
import { SteppedClock } from "../clock.ts";
import { Cues, type Host, type HostListener, type Output } from "../host.ts";
import { LARGEST_BLOCK, Mixer } from "../mix/mixer.ts";
import { findDevice } from "./device_ids.ts";

const DEVICE: DeviceInfo = { device_id: "offline", name: "Offline rendering", is_default: true };
/** A long render gives way this often, so that signals and timers are served. */
const YIELD_AFTER_MS = 50;

/** A host with one output, whose time passes only while frames are asked for. */
export class OfflineHost implements Host, Output {
  readonly clock = new SteppedClock();
  readonly leadSeconds = 0;
  readonly mixer: Mixer;
  readonly outputs: Output[] = [this];
  readonly connected = true;
  deviceId = "default";
  readonly #cues = new Cues();
  #resume: (() => void) | undefined;
  #disposed = false;
  #yieldedAt = performance.now();

  constructor(sampleRate: number, hrtf: boolean, listener: HostListener) {
    this.mixer = new Mixer({ sampleRate, hrtf, cushionSeconds: 0, warn: listener.warn });
  }

  get heard(): number {
    return this.mixer.time;
  }

  get busy(): boolean {
    return this.mixer.busy;
  }

  /** Fills `output`. With `untilQuiet` it stops after the last sound, and says how far that was. */
  async render(output: Float32Array, untilQuiet: boolean): Promise<number> {
    const { mixer, clock } = this;
    const total = output.length / 2;
    const began = mixer.time;
    let done = 0;
    while (done < total && !this.#disposed && (mixer.busy || !untilQuiet)) {
      const untilTimer = Math.ceil(clock.nextDue * mixer.sampleRate / 1000 - 1e-6) - mixer.time;
      const frames = Math.max(1, Math.min(total - done, LARGEST_BLOCK, untilTimer));
      const waiting = mixer.dataFor(frames) ?? this.#giveWay();
      if (waiting) {
        // A command may end the wait too, as by stopping the sound that has no data.
        await new Promise<void>((resolve) => waiting.then(this.#resume = resolve));
        continue;
      }
      mixer.render(output, done, frames);
      done += frames;
      this.#cues.reach(mixer.time);
      clock.advanceTo(mixer.time * 1000 / mixer.sampleRate);
    }
    if (!untilQuiet) return total;
    return mixer.voices.size > 0 ? done : Math.max(0, Math.min(done, mixer.soundsUntil - began));
  }

  #giveWay(): Promise<void> | null {
    if (performance.now() - this.#yieldedAt < YIELD_AFTER_MS) return null;
    return new Promise((resolve) => setTimeout(resolve)).then(() =>
      void (this.#yieldedAt = performance.now())
    );
  }

  wake(): void {
    this.#resume?.();
  }

  whenHeard(time: number, callback: () => void): void {
    if (time <= this.heard || this.#disposed) queueMicrotask(callback);
    else this.#cues.add(time, callback);
  }

  // deno-lint-ignore require-await
  async output(deviceId: string | undefined): Promise<Output> {
    // A missing library should fail the first play, not some later change of position.
    loadOpenAL();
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
    this.mixer.dispose();
    return Promise.resolve();
  }
}
