import {
  gusts,
  harmonics,
  howl,
  type Recipe,
  space,
  struck,
  tone,
  wander,
  wash,
} from "./recipe.ts";

/** The partials of a singing bowl, which are the bending modes of a thin round wall. */
const BOWL = [[1, 0], [2.77, -3], [5.18, -9], [8.16, -16], [11.66, -24]] as const;
/** The partials of a church bell: hum, prime, tierce, quint, nominal and above. */
const BELL = [
  [0.5, -5],
  [1, -4],
  [1.19, -2],
  [1.51, -12],
  [2, 0],
  [2.52, -13],
  [2.67, -14],
  [3.01, -5],
  [4.16, -10],
  [5.43, -16],
  [6.79, -22],
] as const;
const GLASS = [[1, 0], [2.32, -12], [4.25, -21], [6.63, -30]] as const;
/** The partials of organ flutes and principals at 8, 4, 2⅔, 2 and 1⅓ feet. */
const ORGAN = [[1, 0], [2, -3], [3, -9], [4, -8], [6, -17], [8, -18]] as const;

export const TONE: Record<string, Recipe> = {
  "singing-bowl"(s) {
    const bowl = { partials: BOWL, ring: 42, attack: 0.02 };
    struck(s, { ...bowl, hertz: 196, beat: 1.3, first: [0.1, 0.3], every: [8, 14], pan: -0.4 });
    struck(s, {
      ...bowl,
      hertz: 293.7,
      beat: 2.1,
      first: [4.5, 6.5],
      every: [11, 21],
      pan: 0.6,
      level: -4,
    });
    return -21.7;
  },

  bell(s) {
    struck(s, {
      hertz: 330,
      partials: BELL,
      beat: 0.9,
      ring: 15,
      attack: 0.009,
      first: [0.1, 0.3],
      every: [4, 7.5],
    });
    space(s, { seconds: 2.5, size: 2, level: -11 });
    return -18.7;
  },

  organ(s) {
    const wind = wander(s, 0.6);
    const rank = (hertz: number, level: Parameters<typeof tone>[1]["level"], pan: number): void =>
      tone(s, {
        hertz: [wind, hertz * 0.9996, hertz * 1.0004],
        partials: ORGAN,
        shimmer: [0.3, 0.7],
        level,
        pan,
      });
    rank(65.41, 0, 0);
    rank(130.95, -3, -0.7);
    rank(196, -4, 0.7);
    rank(329.63, [wander(s, 6), -20, -2], -0.4);
    rank(440, [wander(s, 8), -30, -6], 0.5);
    wash(s, { low: 500, high: 4000, level: -30 });
    space(s, { seconds: 3.5, size: 1.7, dull: 3000, level: -13 });
    return -30.9;
  },

  glass(s) {
    // Two glasses have their rims rubbed, and two are tapped.
    const glass = { partials: GLASS, beat: 2.6 };
    struck(s, {
      ...glass,
      hertz: 784,
      ring: 22,
      attack: 1.2,
      first: [0, 0.1],
      every: [4, 8],
      pan: -0.7,
    });
    struck(s, {
      ...glass,
      hertz: 1046.5,
      ring: 20,
      attack: 1.5,
      first: [1.5, 3],
      every: [5, 10],
      pan: 0.7,
      level: -2,
    });
    struck(s, {
      ...glass,
      hertz: 1318.5,
      ring: 6,
      attack: 0.004,
      first: [0.5, 2],
      every: [3, 9],
      pan: 0.3,
      level: -4,
    });
    struck(s, {
      ...glass,
      hertz: 1760,
      ring: 5,
      attack: 0.004,
      first: [3, 6],
      every: [4, 12],
      pan: -0.3,
      level: -6,
    });
    space(s, { seconds: 2, level: -12 });
    return -23.2;
  },

  shimmer(s) {
    [1174.7, 1318.5, 1568, 1760, 1975.5, 2349.3, 2637, 3136, 3520, 3951].forEach((hertz, i) => {
      const pan = Math.sin(2.4 * i);
      struck(s, {
        hertz,
        partials: i % 3 === 0 ? [[1, 0], [2.76, -15]] : [[1, 0]],
        beat: 4,
        ring: 5,
        attack: 0.12,
        first: [0, 2],
        every: [0.7, 4],
        level: -0.8 * i,
        pan,
      });
    });
    space(s, { seconds: 5, size: 1.6, dull: 9000, level: -3 });
    wash(s, { colour: "white", low: 6000, high: 12000, level: [wander(s, 3), -30, -22] });
    return -29.4;
  },

  "hollow-pipe"(s) {
    const breath = gusts(s, 3.5);
    // The pipe is closed at one end, so it has only odd harmonics. The higher ones need more
    // breath.
    for (const [ratio, level] of harmonics(4, -5, 2)) {
      howl(s, {
        hertz: [breath, 145 * ratio, 149 * ratio],
        q: 55,
        level: [breath, level - 3 - 2 * ratio, level + 3],
      });
    }
    wash(s, { low: 300, high: 3000, level: [breath, -27, -15] });
    space(s, { seconds: 1.6, size: 0.6, level: -8 });
    return -28.3;
  },
};
