// A layout is written as `speakers.ts` describes.
import { failure } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import { findPeaks } from "../../dsp/kernels.ts";
import { silenceNonFinite } from "../../dsp/limiter.ts";
import { Remix, STEREO } from "../../dsp/speakers.ts";
import { derive, type OpenContext, type PcmSource } from "./pcm_source.ts";

/** The layouts by channel count, for WAV and any other file that does not say. */
const DEFAULT_LAYOUTS = ["", "C", "LR", "LRC", "LRlr", "LRClr", "LRC-lr", "LRC-c<>", "LRC-lr<>"];
/** The layouts by channel count, for Vorbis and Opus. */
export const VORBIS_LAYOUTS = [
  "",
  "C",
  "LR",
  "LCR",
  "LRlr",
  "LCRlr",
  "LCRlr-",
  "LCR<>c-",
  "LCR<>lr-",
];
/** The speakers of a WAV channel mask, from bit 0 up. */
export const MASK_SPEAKERS = "LRC-lrLRc<>clcrlcr";

/** Stands for the layout of channels that describe a sound field, and belong to no speaker. */
export const AMBISONIC = "ambisonic";

/** The layout that a WAV channel mask describes. */
export function layoutOfMask(mask: number): string {
  return [...MASK_SPEAKERS].filter((_, bit) => mask >>> bit & 1).join("");
}

/** Float files may pass full scale by up to 18 dB, but one wild sample must not duck the whole mix. */
const MAX_LEVEL = 8;

const peaks = new Float32Array(2);

/** Keeps a source's samples finite and within `MAX_LEVEL`. */
export function sanitised(
  source: PcmSource,
  { repaired }: Pick<OpenContext, "repaired">,
): PcmSource {
  return derive(source, {
    async read(into) {
      const frames = await source.read(into), samples = into.subarray(0, frames * source.channels);
      findPeaks(samples, samples.length, peaks);
      if (peaks[0]! <= MAX_LEVEL && peaks[1]! <= MAX_LEVEL) return frames;
      const silenced = silenceNonFinite(samples);
      repaired?.(silenced);
      samples.forEach((sample, i) =>
        samples[i] = Math.max(-MAX_LEVEL, Math.min(MAX_LEVEL, sample))
      );
      return frames;
    },
  });
}

export function ambisonicRefusal(name: string): Error {
  return failure(
    "unsupported_format",
    `${name} is ambisonic, which Sonal does not decode. Render it to stereo or surround first.`,
  );
}

/** Throws unless the graph can take this format. */
export function checkFormat(format: PcmSource, name: string): void {
  if (format.details.layout === AMBISONIC) throw ambisonicRefusal(name);
  const within = (value: number, max: number): boolean =>
    Number.isInteger(value) && value >= 1 && value <= max;
  if (!within(format.channels, LIMITS.channels)) {
    const problem = `${name} has ${format.channels} channels. Sonal plays 1 to ${LIMITS.channels}.`;
    throw failure("unsupported_format", problem);
  }
  if (!within(format.sampleRate, LIMITS.sample_rate)) {
    throw failure(
      "unsupported_format",
      `${name} has a sample rate of ${format.sampleRate} Hz. Sonal plays 1 to ${LIMITS.sample_rate}.`,
    );
  }
}

/**
 * Makes a source of a checked format fit to mix: in mono, in stereo, or for just these
 * speakers. With `always`, mono and stereo are put on those speakers too.
 */
export function foldDown(source: PcmSource, speakers: string = STEREO, always = false): PcmSource {
  const { channels } = source;
  const declared = source.details.layout;
  const layout = channels > 2 && declared?.length === channels
    ? declared
    : DEFAULT_LAYOUTS[channels]!;
  if (layout === speakers || (channels <= 2 && !always)) return source;

  const remix = new Remix(layout, speakers);
  const wide = new Float32Array(8192 * channels);
  return derive(source, {
    channels: speakers.length,
    details: { ...source.details, layout: speakers },
    async read(into) {
      const frames = await source.read(
        wide.subarray(0, Math.floor(into.length / speakers.length) * channels),
      );
      remix.apply(wide, into, frames);
      return frames;
    },
  });
}
