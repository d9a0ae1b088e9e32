// A layout has one letter per channel: L, R and C in front, l, r and c around, and - for the
// low-frequency channel. The fold-down is that of ITU-R BS.775, which leaves the last out.
import { failure } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import { findPeaks } from "../../dsp/kernels.ts";
import { derive, type PcmSource } from "./pcm_source.ts";

const HALF_POWER = Math.SQRT1_2;
const GAINS: Record<string, readonly [left: number, right: number]> = {
  L: [1, 0],
  R: [0, 1],
  C: [HALF_POWER, HALF_POWER],
  l: [HALF_POWER, 0],
  r: [0, HALF_POWER],
  c: [0.5, 0.5],
  "-": [0, 0],
};

/** By channel count, for WAV, FLAC and any file that does not say. */
const USUAL_LAYOUTS = ["", "C", "LR", "LRC", "LRlr", "LRClr", "LRC-lr", "LRC-clr", "LRC-lrlr"];
/** By channel count, for Vorbis and Opus. */
export const VORBIS_LAYOUTS = [
  "",
  "C",
  "LR",
  "LCR",
  "LRlr",
  "LCRlr",
  "LCRlr-",
  "LCRlrc-",
  "LCRlrlr-",
];
/** The speakers of a WAV channel mask, from bit 0 up. */
export const MASK_SPEAKERS = "LRC-lrLRclrclcrlcr";

/** The layout that a WAV channel mask describes. */
export function layoutOfMask(mask: number): string {
  return [...MASK_SPEAKERS].filter((_, bit) => mask >>> bit & 1).join("");
}

/** +18 dB. Float files may pass full scale, but one wild sample must not duck the whole mix. */
const LOUDEST = 8;

const peaks = new Float32Array(2);

function sanitise(samples: Float32Array, count: number): void {
  findPeaks(samples, count, peaks);
  if (peaks[0]! <= LOUDEST && peaks[1]! <= LOUDEST) return;
  for (let i = 0; i < count; i++) {
    const sample = samples[i]!;
    if (!(sample <= LOUDEST && sample >= -LOUDEST)) {
      samples[i] = Number.isFinite(sample) ? Math.sign(sample) * LOUDEST : 0;
    }
  }
}

function fold(from: Float32Array, into: Float32Array, frames: number, gains: Float32Array): void {
  const channels = gains.length / 2;
  for (let frame = 0, at = 0; frame < frames; frame++) {
    let left = 0, right = 0;
    for (let channel = 0; channel < channels; channel++, at++) {
      left += from[at]! * gains[2 * channel]!;
      right += from[at]! * gains[2 * channel + 1]!;
    }
    into[2 * frame] = left;
    into[2 * frame + 1] = right;
  }
}

/** Throws unless the graph can take this format. */
export function checkFormat(format: { sampleRate: number; channels: number }, name: string): void {
  const within = (value: number, most: number): boolean =>
    Number.isInteger(value) && value >= 1 && value <= most;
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

/** Makes a source of a checked format fit to mix: finite samples, in mono or stereo. */
export function foldDown(source: PcmSource, always?: "stereo"): PcmSource {
  const { channels } = source;
  const read = async (into: Float32Array): Promise<number> => {
    const frames = await source.read(into);
    sanitise(into, frames * channels);
    return frames;
  };
  if (channels === 2 || (channels === 1 && !always)) return derive(source, { read });

  const declared = source.details.layout;
  const layout = declared?.length === channels ? declared : USUAL_LAYOUTS[channels]!;
  const gains = Float32Array.from(channels === 1 ? [1, 1] : [...layout].flatMap((s) => GAINS[s]!));
  const wide = new Float32Array(8192 * channels);
  return derive(source, {
    channels: 2,
    async read(into) {
      const frames = await read(wide.subarray(0, (into.length >> 1) * channels));
      fold(wide, into, frames, gains);
      return frames;
    },
  });
}
