import {
  blows,
  gusts,
  howl,
  muffle,
  perform,
  type Recipe,
  type Scene,
  singer,
  space,
  thin,
  thump,
  wander,
  wash,
} from "./recipe.ts";

/**
 * Adds a bird that repeats one swept note, a little differently each time, as a tit or a wren does.
 */
function repeater(s: Scene, pitch: number, level: number, pan: number, first: number): void {
  singer(s, { level, pan, first }, function* (bird, pick) {
    const seconds = pick(0.05, 0.13),
      top = pitch * pick(0.9, 1.15),
      fall = pick(0.55, 0.8),
      paired = pick(0, 1) < 0.5;
    for (let n = 0, count = pick(4, 10); n < count; n++) {
      const hertz = top * pick(0.98, 1.02), swell = Math.min(0, 3 * n - 8);
      yield bird.sing({
        seconds,
        hertz: [hertz, hertz * (fall + 0.08), hertz * fall],
        level: swell,
      }) + 0.03;
      if (paired) {
        yield bird.sing({
          seconds: 0.06,
          hertz: [0.6 * hertz, 0.7 * hertz, 0.95 * hertz],
          level: swell - 3,
        }) + 0.04;
      }
    }
    yield pick(1.5, 4.5);
  });
}

/** Adds a bird that makes each phrase from slurs and trills, as a blackbird or a robin does. */
function warbler(s: Scene, pitch: number, level: number, pan: number, first: number): void {
  singer(s, { level, pan, first }, function* (bird, pick) {
    for (let n = pick(4, 9); n > 0; n--) {
      const hertz = pitch * pick(0.75, 1.35), trills = pick(0, 1) < 0.35;
      yield bird.sing({
        seconds: pick(0.06, 0.22),
        hertz: [hertz * pick(0.8, 1.2), hertz, hertz * pick(0.75, 1.25)],
        warble: [pick(35, 90), trills ? 0.09 : 0.01],
        level: pick(-7, 0),
      }) + pick(0.01, 0.09);
    }
    yield pick(1.2, 4);
  });
}

/** Adds a frog. Its croak is a train of pulses, each of which rings its throat. */
function frog(
  s: Scene,
  hertz: number,
  pulseRate: number,
  level: number,
  pan: number,
  first: number,
): void {
  const throat = blows(s);
  perform(s, function* (pick) {
    for (let croaks = pick(2, 7); croaks > 0; croaks--) {
      const count = Math.round(pulseRate * pick(0.2, 0.36));
      for (let n = 0; n < count; n++) {
        throat.hit(-14 * (1 - n / count) ** 2, pan);
        yield (1.15 - 0.3 * n / count) / pulseRate;
      }
      yield pick(0.25, 0.5);
    }
    yield pick(0.8, 3);
  }, first);
  howl(s, { hertz, q: 7, hit: [throat, 0.25], level });
  howl(s, { hertz: 2.05 * hertz, q: 9, hit: [throat, 0.25], level: level + 2 });
}

/** Adds the quiet background noise of the open air. */
function air(s: Scene, level: number): void {
  wash(s, { low: 60, high: 1500, level: [gusts(s, 9), level - 2, level + 2] });
}

export const ANIMALS: Record<string, Recipe> = {
  birds(s) {
    warbler(s, 2600, 0, -0.5, 0.2);
    repeater(s, 5200, -1, 0.6, 1.2);
    warbler(s, 4300, -7, 0.2, 2);
    repeater(s, 4000, -8, -0.8, 2.6);
    repeater(s, 7000, -13, 0.9, 0.6);
    space(s, { seconds: 1.1, size: 1.3, dull: 8000, level: -7 });
    air(s, -21);
    return -26.6;
  },

  frogs(s) {
    frog(s, 1050, 55, 0, -0.4, 0.2);
    frog(s, 1300, 80, -4, 0.6, 1.1);
    frog(s, 720, 36, -4, 0.1, 2);
    frog(s, 1180, 65, -11, -0.9, 0.7);
    space(s, { seconds: 0.8, size: 1.2, dull: 5000, level: -12 });
    air(s, -24);
    return -26.7;
  },

  owl(s) {
    // A tawny owl: one long hoot, a pause, a short one, and then a long one that quavers.
    singer(
      s,
      { level: -3, pan: -0.4, first: 0.4, overtones: [0.03, 0.012], roughness: 0.002 },
      function* (owl, pick) {
        const hertz = pick(740, 780);
        yield owl.sing({
          seconds: pick(0.65, 0.85),
          hertz: [0.9 * hertz, 1.03 * hertz, 0.84 * hertz],
        }) + pick(1.8, 3);
        yield owl.sing({
          seconds: 0.11,
          hertz: [0.78 * hertz, 0.87 * hertz, 0.8 * hertz],
          level: -7,
        }) + 0.45;
        yield owl.sing({
          seconds: 0.4,
          hertz: [0.85 * hertz, 0.95 * hertz, 0.98 * hertz],
          rattle: [13, 0.8],
          warble: [13, 0.03],
        });
        yield owl.sing({
          seconds: pick(0.8, 1.1),
          hertz: [0.97 * hertz, hertz, 0.83 * hertz],
          warble: [11, 0.008],
        });
        yield pick(6, 10);
      },
    );
    // A horned owl: a stutter of low hoots, and then two that are drawn out.
    singer(
      s,
      { level: 0, pan: 0.5, first: 6, overtones: [0.06, 0.02], roughness: 0.006 },
      function* (owl, pick) {
        const hertz = pick(360, 385);
        for (
          const [seconds, gap] of [[0.22, 0.16], [0.09, 0.04], [0.3, 0.38], [0.42, 0.3], [
            0.4,
            pick(2, 5),
          ]] as const
        ) {
          yield owl.sing({
            seconds,
            hertz: [0.84 * hertz, 1.02 * hertz, 0.9 * hertz],
            level: pick(-3, 0),
          }) + gap;
        }
      },
    );
    space(s, { seconds: 1.3, size: 1.8, dull: 3000, level: -10 });
    air(s, -29);
    return -23.4;
  },

  "cat-purr"(s) {
    // The larynx closes some 25 times a second, a little faster and louder as the cat breathes in.
    const folds = blows(s), intake = blows(s);
    perform(s, function* (pick) {
      for (
        const [rate, seconds, level] of [[27, pick(0.9, 1.2), 0], [
          23.5,
          pick(1.2, 1.6),
          -4,
        ]] as const
      ) {
        for (let n = 0, count = rate * seconds; n < count; n++) {
          const force = level + 9 * Math.log10(Math.sin(Math.PI * (n + 1) / (count + 2))) +
            pick(-1.5, 1.5);
          folds.hit(force);
          if (level === 0) intake.hit(force);
          yield pick(0.97, 1.03) * (1.1 - 0.15 * Math.sin(Math.PI * n / count)) / rate;
        }
        yield pick(0.04, 0.1);
      }
    });
    thump(s, { hertz: [wander(s, 0.15), 120, 160], q: 2, hit: [folds, 4], level: 4 });
    thump(s, { hertz: [wander(s, 0.1), 210, 260], q: 3, hit: [folds, 2], level: 4 });
    wash(s, { low: 110, high: 600, hit: [folds, 8], level: -4 });
    thin(s, 110);
    muffle(s, 600);
    muffle(s, 900);
    // These resonances are the breath hissing through the nose.
    howl(s, { hertz: 1000, q: 5, hit: [folds, 10], level: -28 });
    howl(s, { hertz: 3600, q: 3, hit: [folds, 14], level: -29 });
    howl(s, { hertz: 7500, q: 5, hit: [intake, 25], level: -27 });
    wash(s, { low: 40, high: 2000, level: -42 });
    return -17.8;
  },
};
