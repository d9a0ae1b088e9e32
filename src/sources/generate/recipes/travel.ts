import {
  blend,
  blows,
  colour,
  group,
  gusts,
  harmonics,
  howl,
  OFF,
  passing,
  perform,
  type Range,
  type Recipe,
  type Scene,
  tone,
  wander,
  wash,
} from "./recipe.ts";

/** Adds the tyres and engines of one lane of traffic. */
function lane(s: Scene, every: Range, rightwards: boolean, level: number): void {
  const { nearness, approach, pan } = passing(s, every, 0.6, rightwards);
  group(s, () => {
    wash(s, {
      low: 600,
      high: [nearness, 1600, 4000],
      level: [nearness, OFF, level - 2],
      pan,
    });
    howl(s, { hertz: [approach, 850, 1080], q: 3, level: [nearness, OFF, level], pan });
    wash(s, { low: 50, high: 300, level: [nearness, OFF, level - 2], pan });
    // The road's reflection cancels some pitches, which fall as the car comes near.
    colour(s, [[nearness, 900, 420], -7, 2.5], [[nearness, 4500, 2100], -5, 4]);
  });
  const revs = blend(s, approach, wander(s, 6), 0.6);
  tone(s, {
    hertz: [revs, 55, 100],
    partials: harmonics(8, -3),
    shimmer: [0.1, 4],
    level: [nearness, OFF, level - 1],
  });
}

export const TRAVEL: Record<string, Recipe> = {
  train(s) {
    // Each joint in the rails is met by two axles of one carriage, and then by two of the next.
    const joints = blows(s), speed = wander(s, 15);
    perform(s, function* (pick) {
      const pace = 1.1 - 0.2 * speed.value;
      for (
        const [level, pan, seconds] of [
          [0, -0.3, 0.14],
          [1, -0.2, 0.33],
          [-1, 0.2, 0.14],
          [0, 0.3, 0.27],
          [-7, 0.6, 0.14],
          [-6, 0.7, 0.6],
        ] as const
      ) {
        joints.hit(level + pick(-2, 2), pan);
        yield 0.018;
        joints.hit(level + pick(-3, 1), pan);
        yield seconds * pace - 0.018;
      }
    });
    wash(s, { low: 130, high: 400, hit: [joints, 60], level: 9 });
    wash(s, { low: 400, high: 3000, hit: [joints, 45], level: 0 });
    wash(s, { low: 90, high: 330, flutter: [0.15, 2] });
    wash(s, { low: 350, high: 3500, level: -6, flutter: [0.2, 1.5] });
    // The wheels ring.
    howl(s, { hertz: 1480, q: 40, level: [wander(s, 1), -22, -13] });
    howl(s, { hertz: 2350, q: 50, level: [wander(s, 1), -26, -16] });
    colour(s, [230, 5, 4], [470, 4, 8], [690, 4, 8], [1050, 4, 8]);
    return -34.2;
  },

  airplane(s) {
    wash(s, { low: 55, high: 300, flutter: [0.5, 0.4] });
    wash(s, { low: 250, high: 1300, level: -9 });
    wash(s, { low: 1200, high: 4500, level: -21 });
    // These are the resonances of the cabin.
    colour(s, [75, 5, 3], [190, 4, 4], [290, 3, 5], [640, -2, 2]);
    // These tones are two engines that are not quite in step, and the whine of their fans.
    const thrust = wander(s, 9);
    tone(s, { hertz: [thrust, 91, 95], partials: harmonics(6, -5), beat: 0.4, level: -9 });
    tone(s, {
      hertz: [thrust, 1020, 1070],
      partials: [[1, -3], [2, -2], [2.6, -3], [4, -4], [5.2, -9]],
      beat: 6,
      shimmer: [0.05, 4],
      level: -19,
    });
    return -32;
  },

  highway(s) {
    lane(s, [3, 7], true, 0);
    lane(s, [4, 8], false, -3);
    // This noise is the rest of the traffic, further off.
    howl(s, { hertz: 950, q: 1.6, level: [gusts(s, 6), -13, -10] });
    wash(s, { low: 45, high: 160, level: -12 });
    return -28.9;
  },
};
