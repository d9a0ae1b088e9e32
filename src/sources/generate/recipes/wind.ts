import {
  blend,
  type Control,
  gusts,
  howl,
  type Recipe,
  type Scene,
  wander,
  wash,
} from "./recipe.ts";

/**
 * Adds the rush of the air, its eddies, and the hiss of all that it passes. All three rise with
 * `gust`.
 */
function airflow(s: Scene, gust: Control, range: number, rush: number, hiss: number): void {
  const eddy = blend(s, gust, blend(s, wander(s, 0.3), wander(s, 0.06), 0.55), 0.62);
  wash(s, { low: 28, high: [eddy, 60, 470], level: [eddy, -range, range], pan: wander(s, 1.5) });
  wash(s, { low: 140, high: [gust, 350, 800], level: [gust, rush - range / 2, rush + range / 2] });
  wash(s, {
    low: 500,
    high: [gust, 3000, 6000],
    level: [gust, hiss - range / 3, hiss + range / 3],
    pan: wander(s, 4),
  });
}

/**
 * Adds the tone that wind makes on an edge. The edge is some way off, so it follows `gust` only
 * loosely.
 */
function edgeTone(s: Scene, gust: Control, hertz: number, q: number, level: number): void {
  const own = blend(s, gust, wander(s, 0.4), 0.3);
  howl(s, {
    hertz: [own, 0.7 * hertz, 1.4 * hertz],
    q,
    level: [own, level - 14, level + 7],
    pan: wander(s, 5),
  });
}

export const WIND: Record<string, Recipe> = {
  "gentle-wind"(s) {
    const gust = gusts(s, 5);
    airflow(s, gust, 11, -4, -17);
    edgeTone(s, gust, 260, 3, -9);
    return -30.9;
  },

  "cold-wind"(s) {
    const gust = gusts(s, 3.5);
    airflow(s, gust, 13, -9, -15);
    edgeTone(s, gust, 520, 9, -5);
    edgeTone(s, gust, 1130, 11, -13);
    return -31.1;
  },

  "mountain-wind"(s) {
    const gust = gusts(s, 3);
    airflow(s, gust, 13, -3, -14);
    edgeTone(s, gust, 190, 5, -4);
    edgeTone(s, gust, 370, 8, -4);
    return -32.1;
  },

  "warm-breeze"(s) {
    const gust = gusts(s, 5);
    airflow(s, gust, 11, -8, -17);
    // This band is the rustle of leaves.
    wash(s, {
      low: 1800,
      high: 9000,
      level: [gust, -25, -12],
      pan: wander(s, 4),
      flutter: [0.12, 1.5],
    });
    return -29.9;
  },
};
