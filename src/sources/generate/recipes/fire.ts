import {
  blend,
  type Control,
  gusts,
  howl,
  impacts,
  patter,
  type Recipe,
  type Scene,
  space,
  wander,
  wash,
} from "./recipe.ts";

/**
 * Adds flames, the sizzle of sap, and wood that crackles in bursts and now and then pops. Returns
 * the control for the fire's strength.
 */
function fire(s: Scene, roar: number, liveliness: number): Control {
  const blaze = blend(s, wander(s, 4), wander(s, 0.5), 0.4);
  wash(s, {
    colour: "brown",
    low: 45,
    high: [blaze, 400, 900],
    level: [blaze, roar - 3, roar + 3],
    flutter: [0.07, 2.5],
  });
  wash(s, { low: 900, high: 11000, level: [blaze, -16, -12] });
  const sizzle = patter(s, { rate: [blaze, 50, 160], spread: 6, cluster: 0.3 });
  wash(s, { colour: "white", low: 2000, high: 12000, hit: [sizzle, 0.3], level: -11 });
  const crackles = patter(s, {
    rate: [blaze, 3 * liveliness, 12 * liveliness],
    spread: 6,
    cluster: 0.45,
    pan: [-0.6, 0.6],
  });
  wash(s, { colour: "white", low: 900, high: 9000, hit: [crackles, 0.7], level: -8 });
  impacts(s, {
    rate: 0.9 * liveliness,
    cluster: 0.3,
    pitch: [900, 4000],
    ms: 1.2,
    q: 2,
    spread: 4,
    pan: [-0.5, 0.5],
    level: -16,
  });
  return blaze;
}

export const FIRE: Record<string, Recipe> = {
  fireplace(s) {
    const blaze = fire(s, 0, 1);
    // This resonance is the chimney.
    howl(s, { hertz: [blaze, 105, 125], q: 5, level: -10 });
    space(s, { seconds: 0.3, size: 0.25, dull: 7000, level: -14 });
    return -30.5;
  },

  campfire(s) {
    const breeze = gusts(s, 5);
    fire(s, -2, 1.7);
    // This band is the flames flapping in the open air.
    wash(s, { low: 70, high: [breeze, 250, 700], level: [breeze, -14, -2], flutter: [0.05, 6] });
    return -30;
  },
};
