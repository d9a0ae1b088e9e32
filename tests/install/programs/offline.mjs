// Uses much of the API offline, and prints what came of it. Every runtime must print the same.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import { NullBackend, OfflineBackend, openQueue, SonicEngine, Tempo } from "@sonal/sonal";
import { Mixer } from "@sonal/sonal/ambient";

const print = (name, value) => process.stdout.write(`${name} ${JSON.stringify(value)}\n`);
const digest = (data) => createHash("sha256").update(new Uint8Array(data.buffer)).digest("hex");
const heard = (samples) => [samples.length, samples.some((x) => x > 0.01), digest(samples)];
const refusal = (error) => [error.sonic.code, error.message];
const ramp = Float32Array.from({ length: 4800 }, (_, i) => (i % 100) / 400);
const format = { sample_rate: 48000, channels: 1 };

const offline = new OfflineBackend(), engine = new SonicEngine(offline), ends = [];
engine.on("playback_ended", ({ reason }) => ends.push(reason));
const sound = await engine.load({ kind: "samples", data: ramp, ...format });
await engine.set_chain("master", [
  { type: "module", url: new URL("halve.mjs", import.meta.url).href },
]);
for await (const { at_ms } of new Tempo(engine, { bpm: 240 }).steps(1, 3)) sound.play({ at_ms });
const moving = sound.play({ loop: true, position: [1, 0, 0] });
moving.set_spatial_position(-1, 0, 0);
moving.set_volume(0.5, 200);
// Four seconds take more than one part on the wire.
print("handles", heard(await offline.render(4 * 48000)));
moving.stop();
print("clock", engine.now_ms());

const stream = new ReadableStream({ start: (to) => void (to.enqueue(ramp), to.close()) });
await engine.play({ kind: "pcm", stream, ...format });
print("stream", heard(await offline.render_until_quiet(48000)));

mkdirSync("inner");
process.chdir("inner");
sound.play();
print("file", await offline.render_to_file("a.wav", { duration_ms: 100 }));
await engine.play({ kind: "memory", data: new Uint8Array(readFileSync("a.wav")) });
print("memory", heard(await offline.render(9600)));
print("ends", ends);
const track = "<track><location>a.wav</location></track>";
writeFileSync("list.xspf", `<playlist><trackList>${track}</trackList></playlist>`);
print("queue", (await openQueue(engine, ["list.xspf", "."])).tracks.length);
print("missing", await engine.play({ kind: "asset", asset_ref: "none.wav" }).catch(refusal));
print("frames", await offline.render(-1).catch(refusal));

const mixer = new Mixer(new SonicEngine(new NullBackend()));
await mixer.add("rain-on-roof", { volume: 0.5 });
await Promise.all(["One", "Two"].map((name) => mixer.savePreset(name)));
const saved = JSON.stringify(await mixer.presets.list());
print("presets", ["One", "Two"].map((name) => saved.includes(`"${name}"`)));

// A sound that waits for a render must not keep the program alive.
await engine.play({ kind: "generator", sound: "ocean" });
