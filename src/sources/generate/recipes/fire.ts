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

/** Flames, the sizzle of sap, and wood that crackles and now and then pops. */
function fire(s: Scene, roar: number, liveliness: number): Control {
  const blaze = blend(s, wander(s, 4), wander(s, 0.5), 0.4);
  wash(s, {
    low: 50,
    high: [blaze, 110, 170],
    level: [blaze, roar - 3, roar + 3],
    flutter: [0.07, 3.5],
  });
  wash(s, { low: 200, high: 2500, level: [blaze, roar - 19, roar - 12], flutter: [0.05, 3] });
  wash(s, { colour: "white", low: 6000, high: 15000, level: [blaze, -11, -7], flutter: [0.03, 2] });
  impacts(s, {
    rate: [blaze, 450, 1300],
    pitch: [5000, 16000],
    ms: 0.25,
    q: 1.5,
    spread: 5.5,
    level: -4,
  });
  impacts(s, {
    rate: [blaze, 4 * liveliness, 22 * liveliness],
    cluster: 0.55,
    pitch: [1600, 11000],
    ms: 0.5,
    q: 1.6,
    spread: 7,
    pan: [-0.6, 0.6],
    level: [blaze, -11, -4],
  });
  impacts(s, {
    rate: 0.45 * liveliness,
    evenness: 0.3,
    cluster: 0.35,
    pitch: [550, 2600],
    ms: 1.6,
    q: 3,
    spread: 3,
    pan: [-0.5, 0.5],
    level: -17,
  });
  return blaze;
}

export const FIRE: Record<string, Recipe> = {
  fireplace(s) {
    const blaze = fire(s, -1, 1);
    // The chimney.
    howl(s, { hertz: [blaze, 105, 125], q: 5, level: -10 });
    space(s, { seconds: 0.4, size: 0.25, dull: 7000, level: -10 });
    return -32.7;
  },

  campfire(s) {
    const breeze = gusts(s, 5);
    fire(s, -3, 1.9);
    // Flames that flap in the open air, and a wet log that whistles.
    wash(s, { low: 90, high: [breeze, 300, 900], level: [breeze, -17, -2], flutter: [0.05, 6] });
    howl(s, {
      hertz: [wander(s, 2), 2900, 4300],
      q: 14,
      level: [wander(s, 3), -40, -14],
      pan: 0.4,
    });
    return -32.3;
  },
};
