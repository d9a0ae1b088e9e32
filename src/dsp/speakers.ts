// Speakers are written one letter for each channel: L, R and C in front, l, r and c at the back,
// < and > at the sides, and - for the low-frequency channel.
import type { Layout } from "../api/space.ts";

export const SPEAKERS: Record<Layout, string> = {
  stereo: "LR",
  quad: "LRlr",
  "5.1": "LRC-lr",
  "7.1": "LRC-lr<>",
};
export const STEREO = SPEAKERS.stereo;
export const MAX_CHANNELS = 8;

export function layoutWith(channels: number): Layout {
  return (Object.keys(SPEAKERS) as Layout[]).find((layout) =>
    SPEAKERS[layout].length === channels
  )!;
}

export function speakersOf(channels: number): string {
  return SPEAKERS[layoutWith(channels)];
}

const HALF_POWER = Math.SQRT1_2;

/** Where a channel goes when its speaker is missing, as in ITU-R BS.775, which drops the lowest. */
function sharesOf(speaker: string, from: string, to: string): Record<string, number> {
  if (to.includes(speaker)) return { [speaker]: 1 };
  const hasBack = to.includes("l");
  switch (speaker) {
    case "C":
      return { L: HALF_POWER, R: HALF_POWER };
    case "c":
      return hasBack ? { l: HALF_POWER, r: HALF_POWER } : { L: 0.5, R: 0.5 };
    case "l":
    case "<":
      return hasBack ? { l: from.includes("l") ? HALF_POWER : 1 } : { L: HALF_POWER };
    case "r":
    case ">":
      return hasBack ? { r: from.includes("r") ? HALF_POWER : 1 } : { R: HALF_POWER };
    default:
      return {};
  }
}

/** Takes interleaved sound for one set of speakers to another. Mono goes to both front speakers. */
export class Remix {
  readonly inputs: number;
  readonly outputs: number;
  /** For each output, the gain of each input. */
  readonly #gains: Float32Array;

  constructor(from: string, to: string) {
    this.inputs = from.length;
    this.outputs = to.length;
    const shares = from.length === 1
      ? [{ L: 1, R: 1 }]
      : [...from].map((speaker) => sharesOf(speaker, from, to));
    this.#gains = Float32Array.from(
      [...to].flatMap((speaker) =>
        shares.map((share: Record<string, number>) => share[speaker] ?? 0)
      ),
    );
  }

  /** Each frame is read whole before it is written, so with fewer outputs `into` may be `from`. */
  apply(from: Float32Array, into: Float32Array, frames: number): void {
    const { inputs, outputs } = this, gains = this.#gains;
    for (let frame = 0; frame < frames; frame++) {
      for (let output = 0, gain = 0; output < outputs; output++) {
        let sum = 0;
        for (let input = 0; input < inputs; input++) {
          sum += from[frame * inputs + input]! * gains[gain++]!;
        }
        sums[output] = sum;
      }
      for (let output = 0; output < outputs; output++) {
        into[frame * outputs + output] = sums[output]!;
      }
    }
  }
}

const sums = new Float64Array(MAX_CHANNELS);
