import { NullBackend, SonicEngine } from "../../mod.ts";
import { Catalog, Mixer, PresetStore, STARTERS } from "../../src/ambient/mod.ts";
import { above, assert, below, fails, near, sameSamples, sleep, until } from "../support/assert.ts";
import { Folder, reference } from "../support/files.ts";
import { mcpClient } from "../support/mcp.ts";
import { sonal } from "../support/process.ts";
import { Pulse, realTimeTest } from "../support/pulse.ts";
import { click, INAUDIBLE, left, peak, RATE, rms, steady, tone } from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

function mixerIn(folder, engine, options = {}) {
  const warnings = [];
  const catalog = new Catalog({
    overridesFolder: folder.at("wavs"),
    customFolder: folder.at("custom"),
    onWarning: (message) => warnings.push(message),
  });
  return {
    warnings,
    mixer: new Mixer(engine, { catalog, presets: new PresetStore(folder.at("data")), ...options }),
  };
}
const soundsOf = (mixer) => mixer.state.layers.map(({ soundId }) => soundId);
const ownFolders = (folder) => ({
  STILLPOINT_DATA_PATH: folder.at("data"),
  STILLPOINT_CUSTOM_PATH: folder.at("custom"),
});

Deno.test("calls made together cannot double a layer or pass the limit, and each change is told", async () => {
  using folder = new Folder();
  await using engine = new SonicEngine(new NullBackend());
  const { mixer } = mixerIn(folder, engine, { maxLayers: 3 });
  const counts = [];
  mixer.onChange(({ layers }) => counts.push(layers.length));
  const results = await Promise.allSettled(
    ["bay", "bay", "rian", "ocean", "brook", "river"].map((id) => mixer.add(id)),
  );
  assert.deepEqual(results.map(({ reason }) => reason?.kind), [
    undefined,
    "conflict",
    "unknown",
    undefined,
    undefined,
    "conflict",
  ]);
  await fails(mixer.adjust("bay", { volume: 2 }), "invalid_params", "volume");
  await engine.stop(results[0].value);
  await until(() => counts.length === 4);
  assert.deepEqual([counts, soundsOf(mixer), (await engine.list_playbacks()).length], [
    [1, 2, 3, 2],
    ["ocean", "brook"],
    2,
  ]);
  for (const { id } of STARTERS) assert.deepEqual(await mixer.loadPreset(id), []);
  await Promise.all([mixer.loadPreset("Seaside"), mixer.stopAll()]);
  assert.deepEqual(soundsOf(mixer), []);
});

Deno.test("a file replaces a built-in sound, loops with no seam, and follows volume, master and pause", async () => {
  await using studio = new Studio();
  const { mixer } = mixerIn(studio.folder, studio.engine);
  studio.folder.wav(tone(441.3, 4.0123 * RATE | 0), {}, "wavs/ocean.wav");
  await mixer.add("ocean", { volume: 0.8, fadeMs: 100 });
  await mixer.setMasterVolume(0.5);
  const output = left(await studio.render(9));
  near(peak(output.subarray(RATE, 2 * RATE)), 0.2, 1e-3);
  below(click(output, 441.3), INAUDIBLE / 10);
  await mixer.pause();
  assert.deepEqual([peak((await studio.render(1)).subarray(RATE)), mixer.state.paused], [0, true]);
  await mixer.resume();
  above(peak(await studio.render(1)), 0.1);
});

Deno.test("a preset crossfades in at an even level, and one that lost a sound plays the rest and says so", async () => {
  await using studio = new Studio();
  const { mixer } = mixerIn(studio.folder, studio.engine);
  const layers = ["pink-noise", "custom:gone"].map((soundId) => ({ soundId, volume: 1 }));
  const preset = await mixer.presets.save("Mine", layers);
  await mixer.add("white-noise", { volume: 1 });
  const before = rms(await studio.render(1));
  assert.deepEqual(await mixer.loadPreset("mine"), ["custom:gone"]);
  assert.match(mixer.state.error.message, /no sound "custom:gone"/);
  const [, middle, , after] = [
    await studio.render(0.8),
    await studio.render(0.4),
    await studio.render(1),
    await studio.render(1),
  ].map(rms);
  near(middle, Math.hypot(before, after) / Math.SQRT2, 0.1 * middle);
  assert.deepEqual([soundsOf(mixer), await mixer.presets.list()], [["pink-noise"], [preset]]);
  await assert.rejects(mixer.load([layers[1]]), /custom:gone/);
  assert.deepEqual(soundsOf(mixer), ["pink-noise"]);
});

Deno.test("the custom folder is listed by content and by _meta.json, however that was saved", async () => {
  using folder = new Folder();
  const { mixer: { catalog }, warnings } = mixerIn(folder, new SonicEngine(new NullBackend()));
  const path = folder.wav(steady(0, 4800), {}, "custom/my-rain.WAV");
  folder.encode(path, "custom/cafe\u0301.flac");
  folder.write("custom/notes.txt", "words");
  const custom = async () => (await catalog.reload()).sounds.slice(62).map(Object.values);
  assert.deepEqual(await custom(), [["custom:cafe\u0301", "Cafe\u0301", "Custom"], [
    "custom:my-rain",
    "My Rain",
    "Custom",
  ]]);

  const text = JSON.stringify({
    "café": { name: "Le Café", category: "__proto__" },
    "my-rain": { category: "Rain" },
  });
  const utf16 = new Uint8Array(Uint16Array.from("\ufeff" + text, (c) => c.charCodeAt(0)).buffer);
  for (const content of [text, "\ufeff" + text, utf16]) {
    folder.write("custom/_meta.json", content);
    const { categories, grouped } = await catalog.reload();
    assert.deepEqual([categories.at(-1), grouped[categories.at(-1)][0].name, grouped.Rain.length], [
      "__proto__",
      "Le Café",
      10,
    ]);
  }
  assert.deepEqual(warnings, []);
  for (
    const [content, cause] of [
      ["my notes", /not valid JSON/],
      ["[]", /must be an object/],
      [Uint8Array.of(123, 34, 0xe9, 34, 58, 123, 125, 125), /read as Windows-1252/],
      ['{"my-rain":{"name":["Rain"]}}', /name of "my-rain"/],
    ]
  ) {
    folder.write("custom/_meta.json", content);
    assert.equal((await custom())[1][1], "My Rain");
    assert.match(warnings.pop(), cause);
  }
});

realTimeTest("the sleep timer fades, is silent at its end, and can be called off", async () => {
  await using pulse = await Pulse.start("a");
  const { mixer } = mixerIn(pulse.folder, pulse.engine().engine);
  await mixer.add("binaural:400:2", { volume: 1 });
  await mixer.setTimer(100);
  await mixer.cancelTimer();
  await pulse.a.next(0.4);
  await mixer.setTimer(3000);
  const heard = left(await pulse.a.next(3.4));
  const at = (seconds) => peak(heard.subarray(seconds * RATE, (seconds + 0.05) * RATE));
  near(at(1.9), at(0), 1e-4);
  assert.ok(at(2.5) < 0.8 * at(0) && at(2.5) > 0.02 * at(0), `${at(2.5)} in mid-fade`);
  below(peak(heard.subarray(3.05 * RATE)), 1e-3 * at(0));
  below(click(heard, 399), INAUDIBLE / 10);
  assert.deepEqual([mixer.state.layers, mixer.state.timer], [[], null]);
});

Deno.test("the sleep timer keeps to the wall clock across a suspend", async () => {
  using folder = new Folder();
  await using engine = new SonicEngine(new NullBackend());
  const { mixer } = mixerIn(folder, engine);
  await mixer.add("bay");
  await mixer.setTimer(3_600_000);
  await sleep(20);
  const { now } = Date;
  Date.now = () => now() + 3_600_000;
  await until(() => mixer.state.timer === null).finally(() => Date.now = now);
  assert.deepEqual(await engine.list_playbacks(), []);
});

Deno.test("sonal mix renders the sum of its layers, the same for a seed, and names what is wrong", async () => {
  using folder = new Folder();
  const options = { env: ownFolders(folder), cwd: folder.path };
  const mix = async (...args) => {
    const { code, stderr } = await sonal([
      "mix",
      ...args,
      "--duration",
      "1",
      "--seed",
      "3",
      "--out",
      "out.wav",
    ], options);
    return code === 0 ? reference(folder.at("out.wav")) : `${code} ${stderr}`;
  };
  folder.wav(steady(0.25, 1000), {}, "a=b.wav");
  const [alone, both] = [await mix("brook=1"), await mix("brook", "a=b.wav")];
  assert.equal(both.length, 2 * RATE);
  sameSamples(
    both.subarray(0, RATE),
    alone.subarray(0, RATE).map((sample) => sample / 2 + 0.25),
    1e-6,
  );
  above(rms(await mix("--preset", "rainy-cabin")), 0.01);
  assert.match(await mix("fireplce"), /^1 .*Did you mean "fireplace"/);
  assert.match(await mix("bay=7"), /^2 .*from 0 to 1/);
  assert.match(await mix("out.wav"), /^2 .*one of the inputs/);
  assert.equal((await sonal(["mix", "bay", "--out", "b.wav"], options)).code, 2);
  assert.deepEqual(Object.keys(JSON.parse((await sonal(["sounds", "--json"], options)).stdout)), [
    "categories",
    "sounds",
    "grouped",
  ]);
});

Deno.test("an assistant can build, save, time and load a mix", async () => {
  await using pulse = await Pulse.start("a");
  await using mcp = await mcpClient([], { env: ownFolders(pulse.folder) });
  assert.equal((await mcp.call("list_sounds")).sounds.length, 62);
  await mcp.call("set_layer", { sound: "bay" });
  await pulse.a.heard();
  await mcp.call("set_layer", { sound: "bay", volume: 0.9, swell: 0.5 });
  const { layers } = await mcp.call("save_preset", { name: "Mine" });
  assert.deepEqual(layers, [{ soundId: "bay", volume: 0.9, swell: 0.5 }]);
  assert.deepEqual((await mcp.call("remove_layer", { sound: "bay" })).layers, []);
  await mcp.call("load_preset", { preset: "Mine" });
  await mcp.call("set_volume", { target: "master", level: 0.7 });
  await mcp.call("set_sleep_timer", { minutes: 30 });
  const mix = await mcp.call("get_mix");
  assert.deepEqual([mix.layers[0].swell, mix.masterVolume, mix.presets.length], [
    0.5,
    0.7,
    1 + STARTERS.length,
  ]);
  near(mix.timer.remainingMs, 1_800_000, 10_000);
  assert.match((await mcp.call("set_layer", { sound: "ocaen" })).message, /Did you mean "ocean"/);
});

Deno.test("tone darkens or brightens one layer, with no click, and a preset keeps it", async () => {
  await using studio = new Studio();
  const { mixer } = mixerIn(studio.folder, studio.engine);
  for (const [hertz, darker, brighter] of [[100, 3, -12], [8000, -18, 3]]) {
    mixer.catalog.define(`at-${hertz}`, {
      source: studio.tone(hertz, 2, { level: 0.2 }),
      options: { loop: true },
    });
    const id = await mixer.add(`at-${hertz}`, { volume: 1 }), plain = rms(await studio.render(0.5));
    for (const [tone, db] of [[-1, darker], [0, 0], [1, brighter]]) {
      await mixer.adjust(id, { tone });
      const output = left(await studio.render(0.4));
      near(
        20 * Math.log10(rms(output.subarray(RATE / 5)) / plain),
        db,
        0.5,
        `tone ${tone} at ${hertz} Hz`,
      );
      below(click(output, hertz), INAUDIBLE);
    }
    assert.equal((await mixer.savePreset("Bright")).layers[0].tone, 1);
    await mixer.stopAll(0);
    await studio.rest();
  }
});

Deno.test("_meta.json may have comments or be cut short, and a change to it keeps the rest", async () => {
  await using studio = new Studio();
  const { mixer: { catalog }, warnings } = mixerIn(studio.folder, studio.engine);
  for (const name of "ab") studio.folder.wav(steady(0, 9), {}, `custom/${name}.wav`);
  const own = async () =>
    (await catalog.reload()).sounds.slice(-2).map(({ name, endless }) =>
      `${name}${endless ? "!" : ""}`
    );
  const path = studio.folder.write(
    "custom/_meta.json",
    '{ "a": { "name": "One", "endless": "true", }, // mine\n "b": "Two" }',
  );
  assert.deepEqual([await own(), warnings], [["One!", "Two"], []]);
  await catalog.describe("custom:b", { endless: true });
  assert.deepEqual([await own(), Deno.readTextFileSync(path).includes("// mine")], [[
    "One!",
    "Two!",
  ], true]);
  studio.folder.write("custom/_meta.json", '{ "a": "One", "b": { "name": "Two", "cat');
  assert.deepEqual(await own(), ["One", "B"]);
  assert.match(warnings[0], /1 whole entry was recovered. A copy/);
});
