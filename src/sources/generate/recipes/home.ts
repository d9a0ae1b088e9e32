import {
  blows,
  colour,
  gusts,
  perform,
  type Recipe,
  type Scene,
  space,
  struck,
  thump,
  wander,
  wash,
} from "./recipe.ts";

/** The overtones of a tube that hangs free. */
const TUBE = [[1, 0], [2.756, -4], [5.404, -11], [8.933, -20]] as const;
const PENTATONIC = [1760, 2093, 2349, 2637, 3136, 3520];

/** Adds the quiet background noise of a room. */
function room(s: Scene, level: number): void {
  wash(s, { low: 40, high: 900, level });
}

export const HOME: Record<string, Recipe> = {
  clock(s) {
    // Each tick is three blows: the escapement lets go, its other pallet catches the wheel, and the
    // wheel rebounds.
    const tick = blows(s), tock = blows(s);
    perform(s, function* (pick) {
      for (const pallet of [tick, tock]) {
        for (const [level, seconds] of [[-9, 0.008], [0, 0.025], [-12, 0.467]] as const) {
          pallet.hit(level + pick(-1, 1), 0.1);
          yield seconds;
        }
      }
    });
    for (const [pallet, pitch] of [[tick, 1], [tock, 0.82]] as const) {
      wash(s, { low: 1200 * pitch, high: 6000 * pitch, hit: [pallet, 1.5] });
      for (const [hertz, q] of [[620, 22], [1100, 28], [1850, 35], [3100, 40]] as const) {
        thump(s, { hertz: hertz * pitch, q, hit: [pallet, 0.1], level: 12 });
      }
    }
    space(s, { seconds: 0.3, size: 0.25, dull: 7000, level: -14 });
    room(s, -18);
    return -19.1;
  },

  "wind-chimes"(s) {
    const gust = gusts(s, 4);
    PENTATONIC.forEach((hertz, i) =>
      struck(s, {
        hertz,
        partials: TUBE.filter(([ratio]) => ratio * hertz < 18_000),
        every: [0.1, 3],
        first: [0.1, 2],
        pace: [gust, 0.4, 2.5],
        ring: 7,
        beat: 1.5,
        attack: 0.002,
        pan: i % 2 ? 0.9 : -0.9,
      })
    );
    wash(s, { low: 80, high: [gust, 600, 2000], level: [gust, -24, -13] });
    return -32.8;
  },

  keyboard(s) {
    const keys = blows(s), bar = blows(s);
    perform(s, function* (pick) {
      for (let words = pick(3, 12); words > 0; words--) {
        for (let letters = Math.round(pick(3, 9)); letters > 0; letters--) {
          const key = letters === 1 ? bar : keys, pan = pick(-0.5, 0.5), force = pick(-5, 1);
          key.hit(force - 7, pan);
          yield pick(0.006, 0.014);
          key.hit(force, pan);
          yield pick(0.055, 0.09);
          // The key comes back up.
          key.hit(force - pick(3, 8), pan);
          yield pick(0.02, 0.12);
        }
        yield pick(0.02, 0.2);
      }
      yield pick(0.4, 1.4);
    });
    wash(s, { low: 1000, high: 10000, hit: [keys, 4] });
    wash(s, { low: 500, high: 5000, hit: [bar, 7] });
    wash(s, { low: 70, high: 260, hit: [keys, 12], level: -9 });
    colour(s, [[wander(s, 0.1), 1900, 3000], 7, 3], [1200, 4, 5]);
    space(s, { seconds: 0.25, size: 0.2, dull: 7000, level: -12 });
    room(s, -36);
    return -23;
  },
};
