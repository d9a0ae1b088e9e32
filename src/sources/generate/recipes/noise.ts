import {
  blend,
  cycle,
  gusts,
  harmonics,
  howl,
  impacts,
  type Recipe,
  tone,
  wander,
  wash,
} from "./recipe.ts";

export const NOISE: Record<string, Recipe> = {
  "white-noise"(s) {
    wash(s, { colour: "white", low: 10 });
    return -32.2;
  },

  "pink-noise"(s) {
    wash(s, { colour: "pink", low: 10 });
    return -31.3;
  },

  "brown-noise"(s) {
    wash(s, { colour: "brown", low: 14 });
    return -24.9;
  },

  "dark-brown"(s) {
    wash(s, { colour: "brown", low: 24, high: 260 });
    return -25.5;
  },

  "brown-surge"(s) {
    const surge = blend(s, cycle(s, 1 / 9), wander(s, 4), 0.35);
    wash(s, {
      colour: "brown",
      low: 25,
      high: [surge, 220, 1900],
      level: [surge, -5, 3],
      pan: blend(s, wander(s, 7), wander(s, 11), 0.5),
    });
    return -25.8;
  },

  static(s) {
    const fading = gusts(s, 2.5);
    wash(s, {
      colour: "white",
      low: 350,
      high: [fading, 4200, 6500],
      level: [fading, -2, 1],
      flutter: [0.015, 2],
    });
    impacts(s, {
      rate: [fading, 25, 5],
      cluster: 0.7,
      pitch: [700, 5000],
      ms: 0.6,
      q: 0.8,
      spread: 6,
      pan: [-0.2, 0.2],
      level: -7,
    });
    howl(s, { hertz: [wander(s, 6), 900, 2400], q: 90, level: [wander(s, 4), -36, -18] });
    return -32.2;
  },

  "tape-hiss"(s) {
    // The reel goes round a little under once a second.
    wash(s, {
      colour: "white",
      low: 1200,
      high: [cycle(s, 0.7), 8600, 9600],
      flutter: [0.08, 0.5],
    });
    wash(s, { low: 40, high: 1500, level: -6 });
    tone(s, { hertz: 50, partials: harmonics(3, -6), level: -19 });
    return -32.8;
  },
};
