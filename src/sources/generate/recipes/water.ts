import {
  blend,
  bubbles,
  colour,
  gusts,
  impacts,
  patter,
  type Range,
  type Recipe,
  type Scene,
  singer,
  space,
  wander,
  wash,
} from "./recipe.ts";

/** Adds one spot where water tumbles, and traps bubbles in quick, uneven gulps. */
function riffle(s: Scene, rate: number, pitch: Range, pan: number, level: number): void {
  const gulp = blend(s, wander(s, 0.06), wander(s, 0.9), 0.3);
  bubbles(s, {
    rate: [gulp, rate / 3, rate * 2.2],
    pitch,
    rise: 0.04,
    ring: 0.7,
    spread: 6,
    pan: [pan - 0.4, pan + 0.4],
    level: [gulp, level - 5, level + 4],
  });
}

/**
 * Adds the noise of bubbles that are too many to tell apart, and of the splashes that make them.
 */
function rush(s: Scene, [low, high]: Range, level: number): void {
  wash(s, { low, high, level, flutter: [0.1, 1] });
  wash(s, {
    low: 3 * low,
    high: 12000,
    hit: [patter(s, { rate: 120, spread: 4 }), 6],
    level: level - 6,
  });
}

/** Adds a steady drip into a pool. The sound of each drop is the bubble that its crater traps. */
function drip(s: Scene, rate: number, hertz: number, pan: number): void {
  bubbles(s, {
    rate,
    evenness: 0.7,
    pitch: [0.7 * hertz, 1.4 * hertz],
    rise: 0.16,
    ring: 1.1,
    spread: 3,
    pan: [pan, pan],
  });
}

export const WATER: Record<string, Recipe> = {
  brook(s) {
    riffle(s, 90, [450, 1900], -0.5, 0);
    riffle(s, 200, [900, 3800], 0.55, 0);
    riffle(s, 350, [2500, 9000], 0, -4);
    rush(s, [550, 4500], -1);
    return -35.8;
  },

  river(s) {
    riffle(s, 25, [220, 600], -0.3, -9);
    riffle(s, 170, [550, 2200], 0.4, -2);
    riffle(s, 350, [1500, 7500], -0.2, -4);
    rush(s, [380, 3200], 2);
    wash(s, { low: 90, high: 500, level: [wander(s, 6), -12, -9] });
    return -36.3;
  },

  waterfall(s) {
    wash(s, { low: 40, high: 400, level: -4, flutter: [0.12, 1.5] });
    wash(s, { low: 330, high: 2400, pan: -0.25, level: 2, flutter: [0.05, 1] });
    wash(s, { low: 1500, high: 7000, level: [gusts(s, 5), -7, -6], pan: 0.3 });
    bubbles(s, { rate: 350, pitch: [450, 4500], ring: 0.6, rise: 0.03, spread: 5, level: -5 });
    colour(s, [950, 2, 4], [1400, 3, 5], [2900, -2, 3]);
    return -35.5;
  },

  "forest-stream"(s) {
    singer(s, { level: -9, pan: -0.6, first: 3 }, function* (bird, pick) {
      const top = pick(3600, 4800);
      for (let n = pick(3, 7); n > 0; n--) {
        yield bird.sing({ seconds: 0.09, hertz: [top, 0.8 * top, 0.68 * top] }) + 0.06;
      }
      yield pick(6, 16);
    });
    space(s, { seconds: 1.4, dull: 5000, level: -3 });
    riffle(s, 70, [560, 2100], 0.45, -1);
    riffle(s, 260, [1400, 7000], 0.1, -2);
    rush(s, [480, 4000], -1);
    return -34.7;
  },

  "cave-drips"(s) {
    for (
      const [rate, hertz, pan] of [[0.9, 900, -0.6], [0.6, 1400, 0.5], [1.1, 2100, 0.1]] as const
    ) drip(s, rate, hertz, pan);
    // These impacts are the drops that fall on wet rock.
    impacts(s, { rate: 3, cluster: 0.4, pitch: [1200, 7000], ms: 2, q: 4, spread: 4, level: -3 });
    bubbles(s, { rate: 9, cluster: 0.4, pitch: [1200, 7000], rise: 0.06, level: -7 });
    space(s, { seconds: 1.3, size: 0.6, dull: 6000, level: -8 });
    wash(s, { low: 40, high: 300, level: [wander(s, 7), -15, -12] });
    wash(s, { low: 300, high: 8000, level: -22 });
    return -36;
  },
};
