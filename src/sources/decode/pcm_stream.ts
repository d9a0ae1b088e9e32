import type { Puller } from "../../support/threads/puller.ts";
import { joinSamples, type PcmSource } from "./pcm_source.ts";

/** A caller's own samples as a source. A chunk need not end on a frame. */
export function pcmStream(
  puller: Puller<Float32Array>,
  sampleRate: number,
  channels: number,
): PcmSource {
  let held: Float32Array = new Float32Array(0);
  return {
    sampleRate,
    channels,
    frames: null,
    details: {},
    pace: "live",
    async read(into) {
      while (held.length < channels) {
        const chunk = await puller.pull();
        if (chunk === null) return 0;
        if (!(chunk instanceof Float32Array)) {
          throw new TypeError("it gave a chunk that is not a Float32Array");
        }
        // The chunk is copied, because the producer may fill the same array again.
        held = joinSamples([held, chunk]);
      }
      const frames = Math.floor(Math.min(held.length, into.length) / channels);
      into.set(held.subarray(0, frames * channels));
      held = held.subarray(frames * channels);
      return frames;
    },
    close: () => puller.cancel(),
  };
}
