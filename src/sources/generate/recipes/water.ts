import {
  blend,
  bubbles,
  gusts,
  impacts,
  type Recipe,
  type Scene,
  space,
  wander,
  wash,
} from "./recipe.ts";

/** One place where water tumbles. It traps its bubbles in quick, uneven gulps. */
function riffle(s: Scene, rate: number, pitch: [number, number], pan: number, level: number): void {
  const gulp = blend(s, wander(s, 0.09), wander(s, 0.9), 0.35);
  bubbles(s, {
    rate: [gulp, rate / 5, rate * 3],
    pitch,
    rise: 0.13,
    spread: 5,
    pan: [pan - 0.3, pan + 0.3],
    level: [gulp, level - 9, level + 6],
  });
}

export const WATER: Record<string, Recipe> = {
  brook(s) {
    riffle(s, 55, [420, 1700], -0.5, 0);
    riffle(s, 90, [800, 3400], 0.55, -1);
    riffle(s, 160, [2000, 7500], 0, -6);
    wash(s, { low: 500, high: 7000, level: -11, flutter: [0.08, 3] });
    return -32.4;
  },

  river(s) {
    const flow = wander(s, 6);
    riffle(s, 22, [170, 560], -0.3, -4);
    riffle(s, 110, [450, 1900], 0.4, -3);
    bubbles(s, { rate: 420, pitch: [1200, 6000], spread: 4, level: -7 });
    wash(s, { low: 110, high: [flow, 1700, 2900], level: [flow, -1, 2], flutter: [0.15, 1.5] });
    return -33.5;
  },

  waterfall(s) {
    wash(s, { low: 45, high: 260, level: -2, flutter: [0.12, 3] });
    wash(s, { low: 220, high: 3600, pan: -0.25, flutter: [0.25, 1.2] });
    wash(s, { low: 1500, high: 11000, level: [gusts(s, 5), -8, -3], pan: 0.3 });
    bubbles(s, { rate: 200, pitch: [650, 3800], spread: 5, level: -8 });
    impacts(s, { rate: 45, pitch: [1200, 6000], ms: 4, q: 1, level: -13 });
    return -34.5;
  },

  "forest-stream"(s) {
    const breeze = gusts(s, 8);
    // Far birds: a short phrase of rising notes is much like a few long bubbles.
    bubbles(s, {
      rate: 0.22,
      evenness: 0.5,
      cluster: 0.55,
      pitch: [2500, 3600],
      ring: 11,
      rise: 0.09,
      spread: 2,
      level: -14,
    });
    riffle(s, 32, [560, 2100], 0.45, -1);
    riffle(s, 75, [1400, 5600], 0.1, -4);
    space(s, { seconds: 1.4, dull: 3500, level: -8 });
    wash(s, {
      low: 900,
      high: [breeze, 3500, 8000],
      level: [breeze, -17, -5],
      pan: -0.5,
      flutter: [0.05, 2],
    });
    return -31.1;
  },

  "cave-drips"(s) {
    for (
      const [rate, hertz, pan] of [[0.62, 820, -0.6], [0.43, 1250, 0.5], [0.9, 1900, 0.1], [
        0.27,
        560,
        0.8,
      ]] as const
    ) {
      bubbles(s, {
        rate,
        evenness: 0.7,
        pitch: [hertz, 1.3 * hertz],
        rise: 0.24,
        ring: 1.5,
        spread: 2,
        pan: [pan, pan],
        level: -5,
      });
    }
    impacts(s, { rate: 2.5, pitch: [1800, 6000], ms: 0.5, q: 3, spread: 4, level: -14 });
    bubbles(s, { rate: 14, pitch: [1200, 4200], level: -16 });
    space(s, { seconds: 3.8, size: 1.5, dull: 4500, level: 1 });
    wash(s, { low: 40, high: 220, level: [wander(s, 7), -11, -7] });
    return -33.2;
  },
};
