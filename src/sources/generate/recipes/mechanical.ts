import {
  beats,
  blend,
  cycle,
  harmonics,
  howl,
  muffle,
  OFF,
  type Recipe,
  type Scene,
  tone,
  wander,
  wash,
} from "./recipe.ts";

/**
 * Adds a fan. Each blade chops the air once in a revolution, and the motor hums at twice the mains
 * frequency.
 */
function fan(s: Scene, revsPerSecond: number, blades: number, level: number): void {
  const passes = revsPerSecond * blades;
  tone(s, {
    hertz: [wander(s, 2), 0.996 * passes, 1.004 * passes],
    partials: harmonics(7, -5.5),
    shimmer: [0.15, 2.5],
    level: level + 4,
  });
  tone(s, { hertz: 120, partials: harmonics(3, -9), level: level - 2 });
  // No blade is quite true, so the noise throbs with each revolution.
  wash(s, {
    low: passes,
    high: 9 * passes,
    level: [cycle(s, revsPerSecond), level - 1, level + 4],
  });
}

export const MECHANICAL: Record<string, Recipe> = {
  "air-conditioner"(s) {
    // This tone is the compressor, which runs a little slower than the mains and beats against the
    // fan's hum.
    tone(s, {
      hertz: 58.4,
      partials: [[1, -3], [2, 0], [3, -11], [4, -9], [6, -17]],
      shimmer: [2, 1],
      level: -2,
    });
    fan(s, 14.5, 12, -11);
    howl(s, { hertz: 410, q: 4, level: -11, flutter: [0.3, 1] });
    wash(s, { low: 60, high: 2400, flutter: [0.5, 0.5] });
    wash(s, { low: 2500, high: 8000, level: -16 });
    return -32.7;
  },

  "desk-fan"(s) {
    const facing = cycle(s, 1 / 11);
    fan(s, 38, 4, -5);
    wash(s, {
      low: 300,
      high: [facing, 2600, 5500],
      level: [facing, -4, 0],
      pan: facing,
      flutter: [0.1, 1],
    });
    return -33.4;
  },

  "floor-fan"(s) {
    fan(s, 17.5, 5, -2);
    wash(s, { low: 45, high: 300, level: -3, flutter: [0.11, 2.5] });
    wash(s, { low: 250, high: 2800, level: -1, flutter: [0.25, 0.8] });
    return -35.5;
  },

  heartbeat(s) {
    // A resting heart quickens a little with each breath.
    const pace = blend(s, cycle(s, 0.22), wander(s, 6), 0.5);
    const [lub, dub] = beats(s, [pace, 56, 65], { at: 0, rise: 0.03 }, { at: 0.31, rise: 0.02 });
    tone(s, {
      hertz: [lub, 42, 58],
      partials: [[1, 0], [1.7, -6], [2.6, -14]],
      level: [lub, OFF, 0],
    });
    tone(s, {
      hertz: [dub, 56, 76],
      partials: [[1, 0], [1.7, -7], [2.6, -15]],
      level: [dub, OFF, -3],
    });
    wash(s, { low: 40, high: 190, level: [blend(s, lub, dub, 0.45), OFF, -7] });
    wash(s, { low: 35, high: 160, level: -31 });
    muffle(s, 320);
    return -14.6;
  },

  "pulse-beat"(s) {
    const [beat, swell] = beats(s, 60, { at: 0, rise: 0.022 }, { at: 0, rise: 0.14 });
    tone(s, { hertz: [beat, 70, 96], partials: harmonics(2, -12), level: [beat, OFF, -2] });
    tone(s, {
      hertz: 110,
      partials: harmonics(5, -9),
      beat: 0.2,
      shimmer: [5, 2],
      level: [swell, OFF, -3],
    });
    tone(s, { hertz: 55, partials: harmonics(2, -6), level: -19 });
    return -19.2;
  },
};
