import {
  bubbles,
  colour,
  type Control,
  group,
  gusts,
  impacts,
  lightning,
  muffle,
  OFF,
  patter,
  type Range,
  type Recipe,
  type Scene,
  space,
  wash,
} from "./recipe.ts";

/**
 * Adds drops at every distance: a hiss of far ones, a patter of nearer ones, and a few that land
 * close by. Returns the control for the rain's strength.
 */
function rainfall(s: Scene, rate: number, [low, high]: Range, level: number): Control {
  const pour = gusts(s, 11);
  wash(s, { low, high, level: [pour, level - 1.5, level + 1.5] });
  const near = patter(s, { rate: [pour, 0.7 * rate, 1.4 * rate], spread: 5 });
  wash(s, { low: 1.2 * low, high, hit: [near, 3], level: [pour, level - 5, level - 2] });
  // The closest drops each ring at a pitch of their own.
  impacts(s, {
    rate: rate / 4,
    pitch: [2 * low, 1.3 * high],
    ms: 2,
    q: 2.5,
    spread: 6,
    cluster: 0.2,
    level: level - 7,
  });
  return pour;
}

/** Adds thunder. `sharpness` is the highest frequency of its first crack, in hertz. */
function thunder(s: Scene, every: Range, sharpness: number, level: number): void {
  const { crack, roll, pan } = lightning(s, every);
  group(s, () => {
    const peals = patter(s, { rate: 60, spread: 4 });
    wash(s, {
      low: 45,
      high: [roll, 90, 260],
      level: [roll, OFF, level],
      pan,
      flutter: [0.2, 4],
    });
    wash(s, {
      low: 110,
      high: [roll, 180, 750],
      level: [roll, OFF, level - 1],
      pan,
      hit: [peals, 60],
    });
    wash(s, {
      low: 250,
      high: [crack, sharpness / 4, sharpness],
      level: [crack, OFF, level - 7],
      pan,
      hit: [peals, 20],
    });
    muffle(s, sharpness);
    space(s, { seconds: 3, size: 3, dull: 900, level: -1 });
  });
}

export const RAIN: Record<string, Recipe> = {
  "heavy-rain"(s) {
    rainfall(s, 500, [380, 8000], 0);
    wash(s, { low: 60, high: 1600, level: -7 });
    bubbles(s, { rate: 40, pitch: [1500, 6000], ring: 0.5, rise: 0.03, level: -20 });
    colour(s, [1150, 3, 1], [3200, -2, 2]);
    return -35.5;
  },

  "light-rain"(s) {
    rainfall(s, 160, [550, 8000], 0);
    wash(s, { low: 90, high: 1200, level: -11 });
    bubbles(s, { rate: 5, pitch: [1800, 5500], ring: 0.6, rise: 0.05, level: -22 });
    return -34.9;
  },

  drizzle(s) {
    rainfall(s, 420, [800, 8000], 0);
    bubbles(s, { rate: 8, pitch: [2000, 6000], ring: 0.5, rise: 0.03, level: -20 });
    wash(s, { low: 150, high: 1500, level: -13 });
    colour(s, [1200, 3, 3], [2600, -2, 2], [7000, 3, 1.5]);
    return -35.7;
  },

  "rain-on-roof"(s) {
    const pour = rainfall(s, 300, [450, 4500], -2);
    group(s, () => {
      const drumming = patter(s, { rate: [pour, 90, 200], spread: 5 });
      wash(s, { low: 150, high: 3500, hit: [drumming, 2], level: [pour, -6, -3] });
      colour(s, [240, 7, 4], [410, 6, 6], [730, 6, 7], [1240, 5, 8]);
    });
    wash(s, { low: 70, high: 600, level: -7 });
    return -34.5;
  },

  "rain-in-forest"(s) {
    const shake = rainfall(s, 220, [450, 6000], 0);
    const leaves = patter(s, { rate: [shake, 8, 25], spread: 5, cluster: 0.25 });
    wash(s, { low: 450, high: 5000, hit: [leaves, 3], level: -8 });
    space(s, { seconds: 1.2, dull: 3000, level: -12 });
    wash(s, { low: 60, high: 500, level: -12 });
    return -34.9;
  },

  "rain-on-window"(s) {
    const pour = rainfall(s, 300, [400, 5000], -2);
    wash(s, { low: 200, high: 1500, level: [pour, -4, -2] });
    const taps = patter(s, { rate: [pour, 30, 90], spread: 5, cluster: 0.15 });
    wash(s, { low: 600, high: 6000, hit: [taps, 2], level: [pour, -8, -5] });
    // These are the resonances of the window pane.
    colour(s, [620, 2, 3], [1250, 3, 2], [2600, -4, 1.5]);
    return -34.3;
  },

  "rain-on-tent"(s) {
    const pour = rainfall(s, 200, [450, 7000], -3);
    const drops = patter(s, { rate: [pour, 50, 100], spread: 5.5 });
    wash(s, { low: 480, high: 7000, hit: [drops, 3.5], level: [pour, -2, 0] });
    // These are the resonances of the tent's canvas.
    colour(s, [850, 4, 1.2], [2600, -2, 2]);
    wash(s, { low: 35, high: 160, level: -10 });
    return -35.4;
  },

  thunderstorm(s) {
    rainfall(s, 350, [400, 5000], -16);
    thunder(s, [7, 15], 3000, 8);
    return -30.8;
  },

  "distant-thunder"(s) {
    thunder(s, [7, 15], 1100, 3);
    wash(s, { low: 45, high: 400, level: [gusts(s, 8), -19, -14] });
    rainfall(s, 500, [500, 3000], -31);
    return -25.5;
  },
};
