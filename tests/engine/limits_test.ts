import { LIMITS, NullBackend, SonicEngine } from "../../mod.ts";
import { assert, fails } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { sonal } from "../support/process.ts";
import { peak, steady } from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

Deno.test("the manual gives every limit, with its value", () => {
  const manual = Deno.readTextFileSync(new URL("../../docs/limits.md", import.meta.url));
  const units = { "": 1, MiB: 2 ** 20, GiB: 2 ** 30 };
  const rows = [...manual.matchAll(/^\| `(\w+)` +\| ([\d,]+) ?(\w*) +\|/gm)].map((
    [, name, number, unit],
  ) => [name, number.replaceAll(",", "") * units[unit]]);
  assert.deepEqual(Object.fromEntries(rows), { ...LIMITS });
});

Deno.test("one asset too many is refused, but a name can still be given anew", async () => {
  await using engine = new SonicEngine(new NullBackend());
  for (let i = 0; i < LIMITS.assets; i++) await engine.register_asset(`${i}`, "a.wav");
  await fails(engine.register_asset("more", "a.wav"), "engine_busy", String(LIMITS.assets));
  await engine.register_asset("0", "b.wav");
});

Deno.test("one effect too many ends its own playback with the cause, and no other", async () => {
  await using studio = new Studio();
  const source = studio.source(steady(0.01, 4800));
  const play = (delay_ms) =>
    studio.engine.play(source, { loop: true, effects: { echo: { delay_ms } } });
  for (let i = 0; i < LIMITS.effects; i++) await play(10 + i);
  const extra = await play(150);
  assert.ok(peak(await studio.render(0.05)) > 0.3);
  assert.equal(await studio.engine.ended(extra), "error");
  assert.deepEqual(studio.endings.map(({ error }) => error.code), ["engine_busy"]);
  assert.ok(studio.endings[0].error.message.includes(String(LIMITS.effects)));
});

Deno.test("a playlist that is too large or too deep is refused by name", async () => {
  using folder = new Folder();
  folder.wav(steady(0.1, 480), {}, "a.wav");
  folder.write("0.m3u", "a.wav\n");
  for (let i = 1; i <= LIMITS.playlist_depth; i++) folder.write(`${i}.m3u`, `${i - 1}.m3u\n`);
  folder.write("large.m3u", "#".repeat(LIMITS.playlist_bytes + 1));
  const play = (name) => sonal(["play", name, "--out", "out.wav"], { cwd: folder.path });
  assert.equal((await play(`${LIMITS.playlist_depth - 1}.m3u`)).code, 0);
  assert.match((await play(`${LIMITS.playlist_depth}.m3u`)).stderr, /0\.m3u" is past the limit/);
  assert.match((await play("large.m3u")).stderr, /large\.m3u" is over the limit/);
});

Deno.test("a file too large for a decoder's open_memory goes on to the next decoder", async () => {
  await using studio = new Studio();
  const { engine, folder } = studio;
  const code = `export default {
    open_memory: () => ({ sample_rate: 8000, channels: 1, frames: 480_000, decode: (into) => into.length }),
  };`;
  await engine.install_decoder(-1, `file://${folder.write("greedy.ts", code)}`);
  const [small, large] = [studio.tone(440, 1), studio.tone(440, 1)];
  Deno.truncateSync(large.asset_ref, LIMITS.decoder_bytes + 1);
  const length = async (source) => (await studio.state(await engine.play(source))).duration_ms;
  assert.equal(await length(small), 60_000);
  // The built-in decoder takes the padding for sound: floats, 48 to the millisecond.
  assert.equal(await length(large), Math.round(LIMITS.decoder_bytes / 4 / 48));
});
