import {
  blend,
  breakers,
  bubbles,
  impacts,
  muffle,
  type Recipe,
  type Scene,
  space,
  wander,
  wash,
} from "./recipe.ts";

/** Waves on one stretch of shore. `bright` is how high their spray reaches, in hertz. */
function surf(
  s: Scene,
  waves: Parameters<typeof breakers>[1],
  pan: number,
  bright: number,
  level: number,
): ReturnType<typeof breakers> {
  const shore = breakers(s, waves);
  const { body, crash } = shore;
  wash(s, {
    low: [body, 170, 90],
    high: [body, 300, 1000],
    level: [body, level - 23, level - 3],
    pan,
    flutter: [0.09, 2],
  });
  wash(s, {
    low: [crash, 900, 400],
    high: [crash, bright / 3, bright],
    level: [crash, level - 20, level + 4],
    pan,
    flutter: [0.07, 1.5],
  });
  return shore;
}

export const OCEAN: Record<string, Recipe> = {
  ocean(s) {
    const { drain } = surf(s, { every: [6.5, 12], fall: 0.28, start: 0.1 }, -0.45, 9500, 0);
    surf(s, { every: [5, 11], fall: 0.35, start: 0.7 }, 0.6, 5500, -3);
    impacts(s, {
      rate: [drain, 150, 1400],
      pitch: [2500, 12000],
      ms: 0.4,
      q: 2,
      level: [drain, -27, -7],
    });
    wash(s, { low: 120, high: 3000, level: -16 });
    return -28.2;
  },

  "deep-ocean"(s) {
    const heave = blend(
      s,
      breakers(s, { every: [8, 14], fall: 1.1, start: 0.1 }).body,
      wander(s, 3),
      0.2,
    );
    bubbles(s, {
      rate: [heave, 1, 14],
      cluster: 0.5,
      pitch: [130, 520],
      rise: 0.15,
      level: [heave, -20, -7],
    });
    space(s, { seconds: 3, size: 2, dull: 900, level: -1 });
    wash(s, {
      low: 35,
      high: [heave, 110, 420],
      level: [heave, -7, 4],
      pan: wander(s, 6),
      flutter: [0.3, 1.5],
    });
    muffle(s, 900);
    return -26.2;
  },

  bay(s) {
    for (const [pan, start] of [[-0.55, 0.1], [0.55, 0.65]] as const) {
      const { crash, drain } = breakers(s, { every: [2.6, 6], fall: 0.16, start });
      wash(s, {
        low: [crash, 700, 330],
        high: [crash, 2600, 10000],
        level: [crash, -22, 3],
        pan,
        flutter: [0.05, 2.5],
      });
      bubbles(s, {
        rate: [crash, 4, 130],
        pitch: [300, 1700],
        pan: [pan - 0.3, pan + 0.3],
        level: [crash, -22, -3],
      });
      bubbles(s, {
        rate: [drain, 15, 350],
        pitch: [1600, 8000],
        pan: [pan - 0.4, pan + 0.4],
        level: [drain, -25, -8],
      });
    }
    wash(s, { low: 80, high: 1200, level: -19 });
    return -27.7;
  },

  "distant-shore"(s) {
    surf(s, { every: [7, 13], fall: 0.9, start: 0.12 }, -0.3, 2600, 0);
    surf(s, { every: [6, 14], fall: 1.1, start: 0.66 }, 0.35, 2000, -1);
    wash(s, { low: 70, high: 1100, level: [wander(s, 5), -10, -7] });
    muffle(s, 2400);
    return -26.7;
  },

  "rocky-coast"(s) {
    const { crash, drain, body } = surf(
      s,
      { every: [5, 9.5], fall: 0.09, start: 0.13 },
      0.2,
      10000,
      0,
    );
    wash(s, { low: 35, high: 130, level: [body, -30, 2], flutter: [0.06, 4] });
    impacts(s, {
      rate: [crash, 8, 500],
      pitch: [900, 7000],
      ms: 4,
      q: 1.2,
      level: [crash, -30, -3],
    });
    // Pebbles, rolled by the water as it runs back.
    impacts(s, {
      rate: [drain, 8, 300],
      pitch: [900, 4200],
      ms: 0.3,
      q: 9,
      cluster: 0.3,
      level: [drain, -30, -5],
    });
    bubbles(s, {
      rate: [drain, 4, 70],
      pitch: [230, 1300],
      pan: [-0.9, 0],
      level: [drain, -24, -7],
    });
    wash(s, { low: 100, high: 3500, level: -12, pan: -0.5, flutter: [1.5, 3] });
    return -28.4;
  },
};
