import {
  bubbles,
  type Control,
  gusts,
  impacts,
  lightning,
  muffle,
  OFF,
  type Recipe,
  type Scene,
  space,
  wash,
} from "./recipe.ts";

/** Drops of every size, from a mist of far ones to a few that land close by. */
function rainfall(s: Scene, rate: number, level: number): Control {
  const pour = gusts(s, 11);
  impacts(s, {
    rate: [pour, 0.6 * rate, 1.5 * rate],
    pitch: [2200, 17000],
    ms: 0.5,
    q: 1.3,
    spread: 5,
    level: [pour, level - 2, level + 2],
  });
  impacts(s, {
    rate: rate / 25,
    pitch: [3000, 14000],
    ms: 1.6,
    q: 1.2,
    spread: 6,
    cluster: 0.3,
    level: [pour, level - 7, level - 2],
  });
  return pour;
}

function thunder(s: Scene, every: [number, number], sharpness: number, level: number): void {
  const { crack, roll, place } = lightning(s, every);
  wash(s, {
    low: 35,
    high: [roll, 90, 260],
    level: [roll, OFF, level],
    pan: place,
    flutter: [0.07, 7],
  });
  wash(s, {
    low: 140,
    high: [roll, 250, 800],
    level: [roll, OFF, level - 2],
    pan: place,
    flutter: [0.035, 8],
  });
  wash(s, {
    low: 250,
    high: [crack, sharpness / 3, sharpness],
    level: [crack, OFF, level - 1],
    pan: place,
    flutter: [0.006, 11],
  });
}

export const RAIN: Record<string, Recipe> = {
  "heavy-rain"(s) {
    const pour = rainfall(s, 1500, -1);
    wash(s, { low: 40, high: [pour, 12000, 19000], level: [pour, -1.5, 1.5], flutter: [0.4, 0.7] });
    impacts(s, { rate: 90, pitch: [350, 2200], ms: 1.5, q: 2.5, level: -12 });
    bubbles(s, { rate: 70, pitch: [1100, 5000], level: -17 });
    return -35.5;
  },

  "light-rain"(s) {
    const pour = rainfall(s, 330, -2);
    wash(s, { low: 110, high: 16000, level: [pour, -3, 0] });
    bubbles(s, { rate: 12, pitch: [1300, 4800], rise: 0.15, level: -13 });
    impacts(s, {
      rate: 2.2,
      evenness: 0.6,
      pitch: [600, 1100],
      ms: 1,
      q: 5,
      spread: 3,
      pan: [0.4, 0.7],
      level: -16,
    });
    return -34.4;
  },

  drizzle(s) {
    const drift = gusts(s, 14);
    wash(s, { low: 2200, level: [drift, -4, 0], flutter: [0.6, 1] });
    wash(s, { low: 120, high: 1500, level: -11 });
    impacts(s, {
      rate: [drift, 300, 700],
      pitch: [5000, 16000],
      ms: 0.25,
      q: 2,
      spread: 6,
      level: -3,
    });
    bubbles(s, { rate: 1.1, evenness: 0.4, pitch: [1500, 3200], rise: 0.2, spread: 3, level: -19 });
    return -34.2;
  },

  "rain-on-roof"(s) {
    const pour = gusts(s, 9);
    impacts(s, {
      rate: [pour, 120, 300],
      pitch: [130, 520],
      notes: 9,
      ms: 1.2,
      q: 6,
      level: [pour, -3, 1],
    });
    impacts(s, {
      rate: [pour, 130, 330],
      pitch: [600, 3600],
      notes: 23,
      ms: 0.4,
      q: 22,
      level: [pour, -6, -2],
    });
    impacts(s, { rate: 350, pitch: [1200, 6000], ms: 0.4, q: 1.5, level: [pour, -9, -5] });
    wash(s, { low: 80, high: 3000, level: [pour, -7, -3] });
    bubbles(s, { rate: 22, pitch: [500, 1700], cluster: 0.4, pan: [-0.9, -0.5], level: -16 });
    space(s, { seconds: 0.45, size: 0.3, level: -9 });
    return -32.7;
  },

  "rain-in-forest"(s) {
    const shake = gusts(s, 7);
    impacts(s, {
      rate: [shake, 120, 420],
      pitch: [700, 4500],
      ms: 1.6,
      q: 2.2,
      spread: 7,
      level: [shake, -4, 1],
    });
    impacts(s, {
      rate: [shake, 4, 22],
      pitch: [260, 1200],
      ms: 2.5,
      q: 3.5,
      cluster: 0.35,
      level: [shake, -13, -6],
    });
    bubbles(s, { rate: 3, pitch: [900, 2600], rise: 0.18, level: -19 });
    space(s, { seconds: 1.3, dull: 3000, level: -8 });
    wash(s, { low: 250, high: [shake, 5000, 8000], level: [shake, -4, 0] });
    return -33.2;
  },

  thunderstorm(s) {
    const pour = rainfall(s, 900, -6);
    wash(s, { low: 70, high: 9000, level: [pour, -5, -1] });
    thunder(s, [11, 34], 5000, 8);
    return -32.5;
  },

  "distant-thunder"(s) {
    thunder(s, [7, 17], 2400, 3);
    space(s, { seconds: 3, size: 3, dull: 900, level: -3 });
    muffle(s, 1500);
    wash(s, { low: 45, high: 400, level: [gusts(s, 8), -17, -11] });
    wash(s, { low: 500, high: 3000, level: -29 });
    return -24.7;
  },
};
