import { STEREO } from "../dsp/speakers.ts";
import type { KnownDevice } from "./device_list.ts";
import type { Sink } from "./sink.ts";

/** The rate of a sink with no sound card, which is also Snapcast's default. */
export const CLOCK_SINK_RATE = 48000;

/** The destination of a `ClockSink`'s samples, such as a Snapcast server. */
export interface Outlet {
  readonly problem: string | null;
  write(stereo: Float32Array): void;
  close(): void;
}

/** A sink that has no sound card to pace it, and goes by the clock instead. */
export class ClockSink implements Sink {
  readonly device = { connected: true, hrtf: false };
  readonly speakers = STEREO;
  readonly sampleRate = CLOCK_SINK_RATE;
  readonly periodSeconds = 0.02;
  readonly latencySeconds = 0;
  readonly bufferSeconds = 0;
  readonly queue: Sink["queue"];
  paused = false;

  constructor(readonly info: KnownDevice, readonly outlet?: Outlet) {
    const { sampleRate } = this;
    let began = 0, queued = 0;
    const source = {
      state: "stopped",
      play(): void {
        began = performance.now();
        source.state = "playing";
      },
    };
    this.queue = {
      source,
      played() {
        const frames = Math.floor((performance.now() - began) * sampleRate / 1000);
        return source.state === "playing" && frames <= queued ? frames : null;
      },
      push(block, frames) {
        queued += frames;
        outlet?.write(block.subarray(0, 2 * frames));
      },
      clear() {
        queued = 0;
        source.state = "stopped";
      },
    };
  }

  get problem(): string | null {
    return this.outlet?.problem ?? null;
  }

  close(): void {
    this.outlet?.close();
  }
}
