import { COLOUR_SLOT } from "../loops.ts";
import { RATE } from "../scene.ts";

/** The spectrum of a noise, whose power falls by 0, 3 or 6 dB with each octave. */
export type Colour = "white" | "pink" | "brown";

/** Brown noise has a flat spectrum below this frequency, in hertz. */
export const BROWN_CORNER = 8;
/** Low-passes two octaves apart, each half as strong as the last, add up to a pink slope. */
const PINK_CORNERS = [12, 48, 192, 768, 3072];
/** The gain of the white noise that stands in for all the low-passes above the highest corner. */
const PINK_REST = 0.3;
const PINK_LEVEL = 0.62;
/** Scales random 32-bit integers to a power of 1. */
const SCALE = Math.sqrt(3) / 2 ** 31;

const poleAt = (hertz: number): number => Math.exp(-2 * Math.PI * hertz / RATE);

/**
 * The initial contents of `COLOUR_SLOT` for a noise. At 1 kHz each colour is as strong as white
 * noise of power 1.
 */
export function colourNumbers(colour: Colour): Float64Array {
  const numbers = new Float64Array(COLOUR_SLOT.length);
  const lowPass = (n: number, hertz: number, gain: number): unknown =>
    numbers.fill(poleAt(hertz), 6 * n, 6 * n + 2).fill(SCALE * gain, 6 * n + 2, 6 * n + 4);
  if (colour === "brown") lowPass(0, BROWN_CORNER, 2 * Math.PI * 1000 / RATE);
  if (colour === "pink") {
    PINK_CORNERS.forEach((hertz, n) =>
      lowPass(n, hertz, PINK_LEVEL * (1 - poleAt(hertz)) * Math.sqrt(1000 / hertz))
    );
  }
  return numbers.fill(SCALE * { white: 1, pink: PINK_LEVEL * PINK_REST, brown: 0 }[colour], -2);
}
