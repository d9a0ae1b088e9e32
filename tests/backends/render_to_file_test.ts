import { assert, fails, near, sameSamples } from "../support/assert.ts";
import { reference } from "../support/files.ts";
import { frequency, left, noise, RATE, tone } from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

const BEEP = { kind: "oscillator", hz: 440 };
const namesIn = ({ path }) => [...Deno.readDirSync(path)].map(({ name }) => name);

Deno.test("render_to_file writes the samples that render gives, up to the last", async () => {
  await using studio = new Studio();
  const data = noise(2 * 60_000), sound = await studio.load(data, { channels: 2 });
  for (
    const [name, bits, step] of [["a.wav", undefined, 0], ["b.wav", 16, 2 ** -15], [
      "c.flac",
      24,
      2 ** -22,
    ]]
  ) {
    sound.play();
    const format = await studio.backend.render_to_file(studio.folder.at(name), { bits });
    assert.deepEqual(format, { duration_ms: 1250, sample_rate: RATE, channels: 2 });
    sameSamples(reference(studio.folder.at(name)), data, step);
  }
});

Deno.test("duration_ms cuts an endless sound, and pads a short one, in each format", async () => {
  await using studio = new Studio();
  const { engine, backend, folder } = studio;
  await engine.start(BEEP, { initial_volume: 0.5 });
  for (const name of ["a.ogg", "a.opus", "a.mp3"]) {
    await backend.render_to_file(folder.at(name), { duration_ms: 300 });
    using sound = await engine.load(folder.at(name));
    near(sound.duration_ms, 300, 1);
    near(frequency(left(await sound.samples()).subarray(2400, 12_000)), 440, 1);
  }
  await engine.stop_all();
  await backend.render_to_file(folder.at("a.wav"), { duration_ms: 1500 });
  assert.equal(reference(folder.at("a.wav")).length, 3 * RATE);
});

Deno.test("a render that would never end is refused, and leaves the old file", async () => {
  const cases = {
    "loops": (_, sound) => sound.play({ after: sound.play({ loop: true }).id }),
    "never ends": (engine) => engine.start(BEEP),
    "is paused": (_, sound) => sound.play().pause(),
    "bus that is paused": (engine, sound) => engine.pause("main").then(() => sound.play()),
    "nothing is playing": () => {},
    "would not end": (engine, sound) => {
      engine.bus("main", { chain: [{ type: "delay", ms: 500, feedback: 0.9 }] }).pause({
        at_ms: 300,
      });
      sound.play({ loop: true }).stop({ at_ms: 2000 });
    },
  };
  for (const [cause, arrange] of Object.entries(cases)) {
    await using studio = new Studio();
    const path = studio.folder.write("out.wav", "old");
    await arrange(studio.engine, await studio.load(tone(440, 4800)));
    await fails(studio.backend.render_to_file(path), "invalid_params", cause, "duration_ms");
    assert.deepEqual([namesIn(studio.folder), Deno.readTextFileSync(path)], [["out.wav"], "old"]);
  }
});

Deno.test("an endless sound whose end is arranged renders to that end", async () => {
  const cases = [
    (engine) => engine.start(BEEP, { stop_after_ms: 2500 }),
    (engine) => engine.start(BEEP, { owner_lease_ms: 2490 }),
    async (engine) => (await engine.start(BEEP)).stop({ at_ms: 2490 }),
    (engine) => engine.start(BEEP).then(() => engine.stop("master", { at_ms: 500, ms: 2000 })),
    async (engine) => {
      (await engine.start(BEEP)).stop({ at_ms: 500 });
      await engine.pause("main", { at_ms: 100 });
      await engine.resume("main", { at_ms: 2100 });
    },
  ];
  for (const arrange of cases) {
    await using studio = new Studio();
    await arrange(studio.engine);
    const { duration_ms } = await studio.backend.render_to_file(studio.folder.at("out.wav"));
    near(duration_ms, 2500, 1, String(arrange));
  }
});

Deno.test("render_to_file refuses a bad request before any time passes", async () => {
  await using studio = new Studio({ sample_rate: 44_100 });
  const { backend, folder } = studio;
  const refuses = (name, options, part) =>
    fails(backend.render_to_file(folder.at(name), options), "invalid_params", part);
  await studio.engine.start(BEEP);
  Deno.mkdirSync(folder.at("folder.wav"));
  await refuses("a.aac", {}, "must end in");
  await refuses("a.opus", {}, "sample_rate for .opus");
  await refuses("a.flac", { bits: 32 }, "bits for .flac");
  await refuses("a.mp3", { bits: 16 }, "does not apply");
  await refuses("a.wav", { duration_ms: Infinity }, "duration_ms");
  await refuses("a.wav", { length: 1 }, '"length"');
  await refuses("folder.wav", {}, "not an ordinary file");
  await refuses("missing/a.wav", {}, "folder does not exist");
  await fails(backend.render_to_file(7), "invalid_params", "path");
  assert.deepEqual([backend.now_ms(), namesIn(folder)], [0, ["folder.wav"]]);
});
