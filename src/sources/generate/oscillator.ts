import type { OscillatorSource } from "../../api/sources.ts";
import { fourierTransform } from "../../dsp/spectrum.ts";
import { Latest } from "../../support/latest.ts";
import type { PcmSource } from "../decode/pcm_source.ts";

type Wave = NonNullable<OscillatorSource["wave"]>;

const RATE = 48_000;
const MAX_HARMONIC_HZ = 20_000;
/** A table has at least this many points in a cycle of its top harmonic, so that it interpolates cleanly. */
const POINTS = 16;
const MIN_TABLE = 1024;
/** The sum of sin(kx) / k never passes this, which is the sine integral of π. */
const SAW_PEAK = 1.851937052;

/** The amplitude of each wave's `k`th harmonic. No number of them adds up to more than 1. */
const HARMONICS: Record<Wave, (k: number) => number> = {
  sine: (k) => Number(k === 1),
  triangle: (k) => k % 2 * (2 - k % 4) * 8 / (Math.PI * k) ** 2,
  square: (k) => k % 2 / k,
  saw: (k) => (k % 2 ? 1 : -1) / k / SAW_PEAK,
};

/** An instrument plays the same notes over and over, so their tables are kept. */
const tables = new Latest<Float32Array>(128);

/** Gives one cycle, with a point before it and two after it for the interpolation. */
function tableOf(wave: Wave, harmonics: number): Float32Array {
  const key = wave + harmonics, kept = tables.get(key);
  if (kept) return kept;
  const size = Math.max(MIN_TABLE, 2 ** Math.ceil(Math.log2(POINTS * harmonics)));
  const real = new Float64Array(size), imaginary = new Float64Array(size);
  for (let k = 1; k <= harmonics; k++) imaginary[k] = HARMONICS[wave](k);
  fourierTransform(real, imaginary);
  const table = new Float32Array(size + 3).map((_, i) => real[(i - 1) & (size - 1)]!);
  tables.add(key, table);
  return table;
}

export function openOscillator({ wave = "sine", hz }: OscillatorSource): PcmSource {
  const table = tableOf(wave, wave === "sine" ? 1 : Math.floor(MAX_HARMONIC_HZ / hz));
  const size = table.length - 3, step = size * hz / RATE;
  let frame = 0;

  function read(into: Float32Array): number {
    let phase = frame * step % size;
    for (let i = 0; i < into.length; i++) {
      const at = phase | 0, x = phase - at;
      const a = table[at]!, b = table[at + 1]!, c = table[at + 2]!, d = table[at + 3]!;
      const square = (a + c) / 2 - b, cube = (d - a) / 6 + (b - c) / 2;
      into[i] = b + x * (c - b - square - cube + x * (square + x * cube));
      phase += step;
      if (phase >= size) phase -= size;
    }
    frame += into.length;
    return into.length;
  }

  return {
    sampleRate: RATE,
    channels: 1,
    frames: null,
    details: { endless: true },
    pace: "local",
    read,
    seek: (to) => void (frame = to),
    close() {},
  };
}
