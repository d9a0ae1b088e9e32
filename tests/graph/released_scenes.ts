// Scenes whose levels the first release recorded in released_levels.json. To record with a release:
//   deno run -A tests/graph/released_scenes.ts PATH/TO/ITS/mod.ts
import { interleave, join, left, noise, RATE, right, rms, tone } from "../support/signals.ts";

const WINDOW = RATE / 10;

/** Noise with little treble, so that no resampler's passband shows in its level. */
function rumble(frames, seed) {
  let state = 0;
  return noise(frames, seed).map((sample) => state += 0.2 * (sample - state));
}

const pcm = (data, channels = 1, sample_rate = RATE) => ({
  kind: "pcm",
  stream: ReadableStream.from([data]),
  sample_rate,
  channels,
});
const mono = (seconds = 0.3) => pcm(rumble(seconds * RATE, 1));
const stereo = (seconds = 0.3) =>
  pcm(interleave(rumble(seconds * RATE, 1), rumble(seconds * RATE, 2)), 2);

const playing = (options, source = mono, listener) => async (engine, render) => {
  if (listener) await engine.set_listener(listener);
  await engine.play(source(), options);
  await render(options.effects ? 1 : 0.2);
};

/** Those that OpenAL's effects or HRTF colour, and so differ between its versions. */
export const OPENAL_SCENES = {};
export const SCENES = {};

for (let degrees = 0; degrees < 360; degrees += 20) {
  const [x, z] = [Math.sin(degrees * Math.PI / 180), -Math.cos(degrees * Math.PI / 180)];
  SCENES[`${degrees} degrees round`] = playing({ position: [x, 0, z] });
  SCENES[`${degrees} degrees round, raised`] = playing({ position: [x, 1.5, z] });
}
for (const model of ["inverse", "linear", "exponential", "none"]) {
  for (const far of [0.5, 3, 12]) {
    const distance = { model, reference: 2, max: 10, rolloff: 0.8 };
    SCENES[`${model} at ${far} m`] = playing({ position: [far / 2, 0, -far], distance });
  }
}
for (const direction of [[0, 0, 1], [1, 0, 0.3], [0, 0, -1]]) {
  SCENES[`aimed ${direction}`] = playing({ position: [0, 0, -2], cone: { direction } });
}
for (const room of ["closet", "hall", "cathedral"]) {
  OPENAL_SCENES[room] = playing({ effects: { reverb: room } }, stereo);
  OPENAL_SCENES[`${room}, far`] = playing({ effects: { reverb: room }, position: [2, 0, 3] });
}
Object.assign(OPENAL_SCENES, {
  echo: playing({ effects: { echo: { delay_ms: 100 } }, initial_pan: 0.5 }),
  filters: playing({ effects: { low_pass_db: 20, high_pass_db: 9 } }, stereo),
  async "a bus's reverb"(engine, render) {
    await engine.set_bus("main", { volume: 0.5, effects: { reverb: "room" } });
    await playing({ effects: { echo: {} } })(engine, render);
  },
  "HRTF, ahead": playing({ position: [0, 0, -2] }),
  "HRTF, up and left": playing({ position: [-3, 2, 1] }, stereo),
  "HRTF, turned": playing({ position: [0, 0, -2] }, mono, { forward: [1, 0, 0] }),
});
Object.assign(SCENES, {
  "at the listener": playing({ position: [0, 0, 0] }),
  overhead: playing({ position: [0, 2, 0] }),
  "stereo, positioned": playing({ position: [1, 0, -1], initial_pan: -1 }, stereo),
  "a turned listener": playing({ position: [1, 0, -2] }, mono, {
    position: [0, 1, 1],
    forward: [1, 0.2, -1],
    up: [0.3, 1, 0],
  }),
  "another rate": playing({ rate: 1.3, initial_pan: 0.4 }, stereo),
  async "a bus's pan spares a positioned sound"(engine, render) {
    await engine.set_pan("main", -0.8);
    await engine.set_pan("master", 0.3);
    await engine.play(mono(), { position: [1, 0, -1] });
    await engine.play(pcm(tone(3000, RATE, { level: 0.1 })));
    await render(0.2);
  },
  async swell(engine, render) {
    await engine.play({ kind: "generator", sound: "binaural", seed: 5 }, { swell: 1 });
    await render(8);
  },
  async duck(engine, render) {
    await engine.set_bus("voice", { duck: { depth_db: 15, attack_ms: 800, release_ms: 1000 } });
    await engine.play(mono(3), { initial_pan: -1 });
    await engine.play(mono(1), { bus: "voice", initial_pan: 1, delay_start_ms: 500 });
    await render(2.8);
  },
  async "delay, then a queue"(engine, render) {
    const first = await engine.play(mono(), { delay_start_ms: 250, fade_in_ms: 200 });
    const second = await engine.play(stereo(1), { after: first, delay_start_ms: 120 });
    await engine.play(mono(1), { after: second, crossfade_ms: 400, initial_pan: 1 });
    await render(2.5);
  },
  async "a fade waits out a delay and a pause"(engine, render) {
    const id = await engine.play(mono(3), { delay_start_ms: 300 });
    await engine.set_volume(id, 0.1, 1000);
    await render(0.6);
    await engine.pause(id);
    await render(0.5);
    await engine.resume(id);
    await render(1);
  },
});

/** Decibels: of each side in each tenth of a second, and then of `get_levels`. */
export async function levelsOf({ OfflineBackend, SonicEngine }, name) {
  const backend = new OfflineBackend({ hrtf: name.startsWith("HRTF") });
  await using engine = new SonicEngine(backend);
  const levels = [];
  await (SCENES[name] ?? OPENAL_SCENES[name])(engine, async (seconds) => {
    for (let window = 0; window < Math.round(seconds * 10); window++) {
      // In small blocks, because the first release began to duck only at the end of one.
      const blocks = [];
      for (let i = 0; i < 20; i++) blocks.push(await backend.render(WINDOW / 20));
      const samples = join(...blocks);
      levels.push(rms(left(samples)), rms(right(samples)));
    }
  });
  const peaks = await engine.get_levels();
  return [...levels, peaks.left, peaks.right].map((level) =>
    Math.round(200 * Math.log10(Math.max(level, 1e-3))) / 10
  );
}

if (import.meta.main) {
  const sonal = await import(`file://${Deno.realPathSync(Deno.args[0])}`);
  const recorded = {};
  for (const name in { ...SCENES, ...OPENAL_SCENES }) {
    recorded[name] = (await levelsOf(sonal, name)).join(" ");
  }
  await Deno.stdout.write(new TextEncoder().encode(JSON.stringify(recorded, null, 2)));
}
