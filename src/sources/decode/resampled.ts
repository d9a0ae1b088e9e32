import { Resampler } from "../../dsp/resampler.ts";
import { derive, type PcmSource } from "./pcm_source.ts";

const MOST_FRAMES = 4096;

/** A stereo source at another sample rate. */
export function resampled(source: PcmSource, sampleRate: number): PcmSource {
  if (source.sampleRate === sampleRate) return source;
  const scratch = new Float32Array(2 * MOST_FRAMES);
  let resampler = new Resampler(source.sampleRate, sampleRate);
  let written = 0;
  return derive(source, {
    sampleRate,
    async read(into) {
      const wanted = Math.min(into.length >> 1, MOST_FRAMES);
      const { input } = resampler;
      while (!resampler.finished && written < resampler.inputNeeded(wanted)) {
        const frames = await source.read(scratch);
        if (frames === 0) resampler.finish(written);
        const at = input.reach(written, frames);
        input.samples.set(scratch.subarray(0, 2 * frames), at);
        written += frames;
      }
      return resampler.addTo(into.fill(0), 0, wanted);
    },
    seek: source.seek && ((frame) => {
      resampler = new Resampler(source.sampleRate, sampleRate);
      written = 0;
      return source.seek!(Math.round(frame * source.sampleRate / sampleRate));
    }),
  });
}
