import { RateConverter } from "../../dsp/rate_converter.ts";
import { derive, type PcmSource } from "./pcm_source.ts";

const READ_FRAMES = 4096;

/** A stereo source at another sample rate. */
export function resampled(source: PcmSource, sampleRate: number): PcmSource {
  if (source.sampleRate === sampleRate) return source;
  const scratch = new Float32Array(2 * READ_FRAMES);
  const converter = new RateConverter(sampleRate);
  let ready = new Float32Array(0);
  let ended = false;
  return derive(source, {
    sampleRate,
    async read(into) {
      while (ready.length === 0 && !ended) {
        const frames = await source.read(scratch);
        ended ||= frames === 0;
        ready = ended
          ? converter.finish()
          : converter.convert(scratch.subarray(0, 2 * frames), source.sampleRate);
      }
      const part = ready.subarray(0, into.length & ~1);
      into.set(part);
      ready = ready.subarray(part.length);
      return part.length / 2;
    },
    seek: source.seek && ((frame) => {
      converter.reset();
      ready = new Float32Array(0);
      ended = false;
      return source.seek!(Math.round(frame * source.sampleRate / sampleRate));
    }),
    close() {
      ended = true;
      converter.reset();
      return source.close();
    },
  });
}
