import { harmonics, howl, muffle, type Recipe, type Scene, tone, wander, wash } from "./recipe.ts";

/**
 * Adds a chord whose upper notes swell and fade independently, so that it is never quite the same.
 */
function chord(s: Scene, notes: number[], count: number, slope: number): void {
  notes.forEach((hertz, i) => {
    const level = i === 0 ? -1 : [wander(s, 7), -12, 0] as const;
    tone(s, {
      hertz,
      partials: harmonics(count, slope),
      beat: 0.45,
      level,
      pan: i === 0 ? 0 : (-1) ** i * 0.8,
    });
  });
}

export const DRONE: Record<string, Recipe> = {
  "deep-drone"(s) {
    tone(s, { hertz: 55, partials: harmonics(8, -8), beat: 0.14, shimmer: [6, 3] });
    wash(s, { low: 35, high: [wander(s, 9), 110, 260], level: -11 });
    return -26.2;
  },

  "warm-drone"(s) {
    tone(s, { hertz: 110, partials: harmonics(12, -7), beat: 0.25, shimmer: [4, 3] });
    tone(s, { hertz: 275, partials: harmonics(2, -12), beat: 0.3, level: [wander(s, 8), -22, -8] });
    muffle(s, [wander(s, 7), 500, 1400]);
    return -27.9;
  },

  "high-drone"(s) {
    tone(s, {
      hertz: 440,
      partials: [[1, 0], [1.5, -7], [2, -4], [3, -13], [4, -17], [6, -27]],
      beat: 0.6,
      shimmer: [3.5, 3],
    });
    howl(s, { hertz: 880, q: 60, level: -13 });
    howl(s, { hertz: 2640, q: 40, level: [wander(s, 5), -34, -21] });
    return -29;
  },

  "fifth-drone"(s) {
    tone(s, { hertz: 98, partials: harmonics(9, -6.5), beat: 0.16, shimmer: [3, 3], pan: -0.6 });
    tone(s, {
      hertz: 147,
      partials: harmonics(7, -7),
      beat: 0.21,
      shimmer: [3.7, 3],
      pan: 0.6,
      level: -1,
    });
    return -30.8;
  },

  "deep-pad"(s) {
    chord(s, [65.41, 98, 155.56, 233.08, 293.66], 4, -7);
    muffle(s, [wander(s, 8), 350, 1000]);
    wash(s, { low: 60, high: 500, level: -19 });
    return -30;
  },

  "airy-pad"(s) {
    chord(s, [261.63, 392, 587.33, 659.26, 987.77], 2, -13);
    howl(s, { hertz: 784, q: 45, level: [wander(s, 4), -20, -8] });
    howl(s, { hertz: 1568, q: 35, level: [wander(s, 5), -24, -12] });
    wash(s, {
      low: 1500,
      high: [wander(s, 6), 4000, 10000],
      level: [wander(s, 5), -22, -14],
      pan: wander(s, 7),
    });
    return -31.9;
  },
};
