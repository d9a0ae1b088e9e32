// These flags shape the output of both `play` and `mix`.
import type { ChainEffect } from "../../src/api/chain.ts";
import { LIMITS } from "../../src/api/limits.ts";
import type { Layout } from "../../src/api/space.ts";
import { quote } from "../../src/support/text.ts";
import { type Arguments, type Flag, UsageError } from "./arguments.ts";
import { LAYOUT } from "../../src/backends/options.ts";
import { wordFlag } from "./values.ts";

export const SOUND_FLAGS: Record<string, Flag> = {
  eq: { value: "BANDS", help: "Such as bass=+4,3k=-2,treble=-3,low-cut=60" },
  layout: { value: "stereo|quad|5.1|7.1", help: "The speakers to mix for (default stereo)" },
};

const TONES = {
  bass: { type: "low_shelf", hz: 150 },
  mid: { type: "peak", hz: 1000 },
  treble: { type: "high_shelf", hz: 4000 },
} as const;
const CUTS: Record<string, "high_pass" | "low_pass"> = {
  lowcut: "high_pass",
  highpass: "high_pass",
  highcut: "low_pass",
  lowpass: "low_pass",
};
/** This Q makes a band about an octave wide. */
const BAND_Q = 1.4;
const MAX_DB = 24;

export function layoutOf(args: Arguments): Layout {
  return wordFlag<Layout>(args, "layout", LAYOUT) ?? "stereo";
}

function bandOf(band: string, sampleRate: number): ChainEffect {
  const refuse = (problem: string): Error => new UsageError(`In --eq, ${quote(band)} ${problem}.`);
  const [name = "", value = "", ...rest] = band.toLowerCase().split(/\s*[=:]\s*/);
  const hertz = (text: string): number => {
    const [, number, kilo] = /^(\d+\.?\d*|\.\d+) ?(k?)(?:hz)?$/.exec(text) ?? [];
    if (!number) {
      throw refuse(
        "is not a band. Write bass=DB, mid=DB, treble=DB, HZ=DB, low-cut=HZ, high-cut=HZ or gain=DB",
      );
    }
    const hz = Number(number) * (kilo ? 1000 : 1);
    if (hz >= 10 && hz < sampleRate / 2) return hz;
    throw refuse(`needs a frequency from 10 Hz to below ${sampleRate / 2} Hz`);
  };
  const decibels = (): number => {
    const db = Number(
      /^([+-]?(?:\d+\.?\d*|\.\d+)) ?(?:db)?$/.exec(value.replace("\u2212", "-"))?.[1],
    );
    if (Math.abs(db) <= MAX_DB && rest.length === 0) return db;
    throw refuse(`needs a gain from -${MAX_DB} to +${MAX_DB} dB`);
  };
  const cut = name.replace(/[-_ ]/, "");
  if (Object.hasOwn(CUTS, cut)) return { type: CUTS[cut]!, hz: hertz([value, ...rest].join("=")) };
  if (name === "gain") return { type: "gain", db: decibels() };
  if (!Object.hasOwn(TONES, name)) {
    return { type: "peak", hz: hertz(name), db: decibels(), q: BAND_Q };
  }
  const tone = TONES[name as keyof typeof TONES];
  return { ...tone, hz: Math.min(tone.hz, 0.4 * sampleRate), db: decibels() };
}

/**
 * Parses `--eq` into the master's chain. A device's sample rate is not known yet, so the engine
 * checks the frequencies again.
 */
export function equaliserOf({ flags }: Arguments, sampleRate = 48_000): ChainEffect[] | undefined {
  const bands = flags.get("eq")?.split(",").map((band) => band.trim());
  if (bands && bands.length > LIMITS.chain_effects) {
    throw new UsageError(`--eq takes up to ${LIMITS.chain_effects} bands.`);
  }
  return bands?.map((band) => bandOf(band, sampleRate));
}
