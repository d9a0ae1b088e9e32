import { RateConverter } from "../../dsp/rate_converter.ts";
import { derive, type PcmSource } from "./pcm_source.ts";

const READ_FRAMES = 4096;

/** A source with an even number of channels, at another sample rate. */
export function resampled(source: PcmSource, sampleRate: number): PcmSource {
  if (source.sampleRate === sampleRate) return source;
  const { channels } = source;
  const scratch = new Float32Array(channels * READ_FRAMES);
  const converter = new RateConverter(sampleRate, channels);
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
          : converter.convert(scratch.subarray(0, channels * frames), source.sampleRate);
      }
      const part = ready.subarray(0, into.length - into.length % channels);
      into.set(part);
      ready = ready.subarray(part.length);
      return part.length / channels;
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
