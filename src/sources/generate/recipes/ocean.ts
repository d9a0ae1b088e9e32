import {
  blend,
  breakers,
  bubbles,
  gusts,
  impacts,
  muffle,
  patter,
  type Recipe,
  type Scene,
  wander,
  wash,
} from "./recipe.ts";

/**
 * Adds the waves on one stretch of shore. `bright` is the highest frequency of their spray, in
 * hertz.
 */
function surf(
  s: Scene,
  waves: Parameters<typeof breakers>[1],
  pan: number,
  bright: number,
  level: number,
): ReturnType<typeof breakers> {
  const shore = breakers(s, waves), { body, crash, drain } = shore;
  wash(s, {
    low: [body, 220, 90],
    high: [body, 500, 1100],
    level: [body, level - 17, level - 1],
    pan,
    flutter: [0.09, 2],
  });
  wash(s, {
    low: [crash, 700, 380],
    high: [crash, bright / 2.2, bright],
    level: [crash, level - 17, level + 3],
    pan,
    flutter: [0.07, 1.5],
  });
  bubbles(s, {
    rate: [drain, 30, 130],
    pitch: [400, bright / 2],
    ring: 0.6,
    rise: 0.04,
    pan: [pan - 0.4, pan + 0.4],
    level: [drain, level - 24, level - 15],
  });
  return shore;
}

/** Adds the low, gusting noise of the wind by the sea. */
function seaBreeze(s: Scene, level: number): void {
  wash(s, { low: 25, high: 130, level: [gusts(s, 2), level - 8, level + 5], flutter: [0.06, 5] });
}

export const OCEAN: Record<string, Recipe> = {
  ocean(s) {
    surf(s, { every: [5.5, 10], fall: 0.28, start: 0.1 }, -0.45, 6500, 0);
    surf(s, { every: [4, 8], fall: 0.35, start: 0.7 }, 0.6, 4500, -4);
    wash(s, { low: 150, high: 2500, level: -12 });
    seaBreeze(s, -8);
    return -28.3;
  },

  "deep-ocean"(s) {
    const heave = blend(
      s,
      breakers(s, { every: [6, 11], fall: 0.8, start: 0.1 }).body,
      wander(s, 0.7),
      0.35,
    );
    bubbles(s, {
      rate: [heave, 8, 90],
      cluster: 0.4,
      pitch: [200, 1600],
      ring: 0.35,
      rise: 0.08,
      level: [heave, -12, 2],
    });
    wash(s, {
      low: 35,
      high: [heave, 250, 600],
      level: [heave, -7, 3],
      pan: wander(s, 6),
      flutter: [0.1, 3],
    });
    muffle(s, 1600);
    return -26.9;
  },

  bay(s) {
    surf(s, { every: [2.8, 5.5], fall: 0.2, start: 0.1 }, -0.5, 6000, 0);
    surf(s, { every: [3.2, 6.5], fall: 0.25, start: 0.65 }, 0.55, 5000, -3);
    wash(s, { low: 90, high: 1800, level: -15 });
    seaBreeze(s, -11);
    return -27.9;
  },

  "distant-shore"(s) {
    surf(s, { every: [6, 11], fall: 0.7, start: 0.12 }, -0.3, 3800, 0);
    surf(s, { every: [5, 12], fall: 0.9, start: 0.66 }, 0.35, 3000, -2);
    wash(s, { low: 110, high: 1800, level: [wander(s, 5), -9, -7] });
    seaBreeze(s, -7);
    return -29.2;
  },

  "rocky-coast"(s) {
    const { crash, drain } = surf(s, { every: [4.5, 8], fall: 0.14, start: 0.13 }, 0.2, 7500, 0);
    wash(s, {
      low: 700,
      high: 7000,
      hit: [patter(s, { rate: 40, spread: 4 }), 25],
      level: [crash, -32, -11],
    });
    // These impacts are pebbles, rolled by the water as it runs back.
    impacts(s, {
      rate: [drain, 8, 200],
      pitch: [900, 4200],
      ms: 0.3,
      q: 9,
      cluster: 0.3,
      level: [drain, -38, -22],
    });
    wash(s, { low: 100, high: 3000, level: -10, pan: -0.5, flutter: [1.5, 3] });
    seaBreeze(s, -6);
    return -28.7;
  },
};
