import {
  blend,
  type Control,
  gusts,
  howl,
  impacts,
  type Recipe,
  type Scene,
  space,
  wander,
  wash,
} from "./recipe.ts";

/** The rush of the air itself, and the notes that it finds. All rise with its speed. */
function airflow(
  s: Scene,
  gust: Control,
  range: number,
  notes: [hertz: number, q: number, level: number][],
): void {
  wash(s, {
    low: 45,
    high: [gust, 130, 420],
    level: [gust, -range / 2, range / 2],
    flutter: [0.13, 2.5],
  });
  for (const [hertz, q, level] of notes) {
    // Each is somewhere else, so it feels the gust a little differently.
    const own = blend(s, gust, wander(s, 1.3), 0.22);
    howl(s, {
      hertz: [own, 0.68 * hertz, 1.45 * hertz],
      q,
      level: [own, level - range, level + range / 2],
      pan: wander(s, 5),
    });
  }
}

function leaves(s: Scene, gust: Control, level: number): void {
  wash(s, {
    low: 1100,
    high: [gust, 3500, 9000],
    level: [gust, level - 12, level + 4],
    pan: wander(s, 4),
    flutter: [0.04, 2.5],
  });
  impacts(s, {
    rate: [gust, 25, 600],
    pitch: [1800, 8000],
    ms: 3,
    q: 1.5,
    spread: 4,
    level: [gust, level - 20, level],
  });
}

export const WIND: Record<string, Recipe> = {
  "gentle-wind"(s) {
    const gust = gusts(s, 5);
    airflow(s, gust, 10, [[240, 5, -1], [560, 4, -16]]);
    wash(s, { low: 500, high: [gust, 1800, 4500], level: [gust, -29, -17] });
    return -31.1;
  },

  "cold-wind"(s) {
    const gust = gusts(s, 3.5);
    airflow(s, gust, 11, [[430, 22, 2], [690, 38, 0], [1130, 45, -5], [1900, 30, -13]]);
    // Dry snow.
    wash(s, {
      colour: "white",
      low: 2800,
      high: 10000,
      level: [gust, -26, -7],
      flutter: [0.06, 2],
    });
    return -33.3;
  },

  "mountain-wind"(s) {
    const gust = gusts(s, 4.5);
    airflow(s, gust, 13, [[125, 5, -1], [245, 9, 1], [370, 12, -4]]);
    wash(s, { low: 350, high: [gust, 900, 3500], level: [gust, -21, -3], pan: wander(s, 4) });
    space(s, { seconds: 2.5, size: 3, dull: 2000, level: -6 });
    return -32.5;
  },

  "warm-breeze"(s) {
    const gust = gusts(s, 6);
    airflow(s, gust, 7, [[330, 2, -3]]);
    leaves(s, gust, -2);
    return -31.3;
  },
};
