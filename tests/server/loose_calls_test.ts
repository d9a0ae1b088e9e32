import { NullBackend, SonicEngine } from "../../mod.ts";
import { Toolbox } from "../../server/mcp/toolbox.ts";
import { Mixer, PresetStore } from "../../src/ambient/mod.ts";
import { assert, fails } from "../support/assert.ts";
import { Folder } from "../support/files.ts";

Deno.test("a tool takes what is plainly meant, at any depth, and the library stays strict", async () => {
  using folder = new Folder();
  await using engine = new SonicEngine(new NullBackend());
  await using mixer = new Mixer(engine, { presets: new PresetStore(folder.path) });
  const toolbox = new Toolbox({ mixer, access: {} }), starts = [];
  engine.on("playback_started", ({ source, options }) => starts.push({ source, options }));
  const call = async (name, args) => {
    const context = { signal: new AbortController().signal, report() {} };
    return JSON.parse((await toolbox.call({ name, args }, context)).content[0].text);
  };

  const started = await call("play", {
    source: '{ "kind": "generator", "sound": "ocean", "seed": "7", "beat_hz": null }',
    options: {
      loop: "True",
      initial_volume: " 0.5",
      fade_in_ms: null,
      position: '["1", 0, "-2"]',
      chain: [{ type: "low_pass", hz: "800", q: null }],
    },
  });
  assert.ok(started.playback_id, started.message);
  const [{ source, options: { loop, initial_volume, position, chain } }] = starts;
  assert.deepEqual([source.seed, loop, initial_volume, position, chain[0].hz], [7, true, 0.5, [
    1,
    0,
    -2,
  ], 800]);

  await call("set_layer", { sound: "bay", volume: "0.4", tone: "null", swell: null });
  assert.equal(mixer.state.layers[0].volume, 0.4);
  assert.deepEqual([
    (await call("save_preset", { name: 2027 })).name,
    (await call("save_preset", { name: "[1]" })).name,
  ], ["2027", "[1]"]);
  const { id, days } = await call("set_wake_schedule", {
    time: "06:45",
    sound: "bay",
    days: '["sat"]',
    fadeMs: "5000",
  });
  assert.deepEqual([
    days,
    (await call("set_wake_schedule", { id, fadeMs: null, time: null })).fadeMs,
  ], [["sat"], undefined]);

  for (const volume of ["loud", "", "0x1", "2"]) {
    assert.equal(
      (await call("set_layer", { sound: "bay", volume })).code,
      "invalid_params",
      volume,
    );
  }
  await fails(engine.set_volume("master", "0.5"), "invalid_params");
});
