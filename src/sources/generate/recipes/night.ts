import {
  beats,
  blend,
  crickets,
  gusts,
  howl,
  OFF,
  type Recipe,
  type Scene,
  space,
  wander,
  wash,
} from "./recipe.ts";

const FIELD_CRICKET = {
  pitch: [3900, 4900],
  pulses: [3, 5],
  pulsesPerSecond: [28, 38],
  gap: [0.25, 0.55],
  rests: 0.03,
} as const;
const TREE_CRICKET = {
  pitch: [2400, 3000],
  pulses: [7, 11],
  pulsesPerSecond: [42, 52],
  gap: [0.22, 0.34],
  rests: 0.01,
} as const;
const TRILLER = {
  pitch: [5600, 7400],
  pulses: [90, 260],
  pulsesPerSecond: [55, 80],
  gap: [1, 3],
  rests: 0.2,
} as const;

/** Adds the quiet background noise of the night air. */
function air(s: Scene, level: number): void {
  wash(s, { low: 50, high: 170, level: [wander(s, 6), level - 2, level + 2] });
  wash(s, { low: 200, high: 2200, level: [gusts(s, 9), level - 11, level - 5] });
}

export const NIGHT: Record<string, Recipe> = {
  "night-field"(s) {
    crickets(s, { ...FIELD_CRICKET, count: 9, level: 3, depth: 21 });
    crickets(s, { ...TRILLER, count: 2, level: -16, depth: 5 });
    howl(s, { hertz: 4400, q: 16, level: -15, flutter: [0.02, 4] });
    space(s, { seconds: 0.9, size: 1.4, dull: 8000, level: -13 });
    air(s, -9);
    return -28.4;
  },

  "still-night"(s) {
    crickets(s, {
      ...FIELD_CRICKET,
      count: 4,
      level: -2,
      depth: 12,
      gap: [0.35, 0.7],
      rests: 0.05,
    });
    crickets(s, { ...TREE_CRICKET, count: 2, level: -14, depth: 4 });
    howl(s, { hertz: 4400, q: 25, level: -17, flutter: [0.02, 4] });
    space(s, { seconds: 1, size: 2, dull: 7000, level: -12 });
    air(s, -8);
    return -24.9;
  },

  "summer-night"(s) {
    crickets(s, { ...FIELD_CRICKET, count: 5, level: 7, depth: 25 });
    crickets(s, { ...TREE_CRICKET, count: 4, level: -15, depth: 8 });
    crickets(s, { ...TRILLER, count: 3, level: -16, depth: 6 });
    howl(s, { hertz: 4300, q: 20, level: -13, flutter: [0.02, 4] });
    // These beats are the rasping of katydids.
    const [rasp, answer] = beats(s, [wander(s, 2), 38, 62], { at: 0, rise: 0.02 }, {
      at: 0.14,
      rise: 0.025,
    });
    wash(s, {
      colour: "white",
      low: 7000,
      high: 12000,
      level: [blend(s, rasp, answer, 0.5), OFF, -6],
      pan: 0.7,
      flutter: [0.004, 8],
    });
    space(s, { seconds: 0.8, size: 1.2, dull: 8000, level: -14 });
    air(s, -9);
    return -30.7;
  },
};
