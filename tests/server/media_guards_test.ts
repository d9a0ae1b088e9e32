import { OfflineBackend } from "../../mod.ts";
import { assert } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { mcpClient } from "../support/mcp.ts";
import { NO_DEVICE } from "../support/process.ts";
import { ok, RawServer } from "../support/radio.ts";
import { RATE, tone } from "../support/signals.ts";
import { site } from "../support/site.ts";

/** An allowed folder beside a private one, and the sources that lead from the first to the second. */
function shelves() {
  const folder = new Folder(), song = (name) => folder.wav(tone(440, RATE), {}, name);
  const secret = song("private/diary.wav"), good = song("music/good.wav");
  song("music/linked/a.wav");
  Deno.symlinkSync(secret, folder.at("music/linked/b.wav"));
  const outside = [
    secret,
    `file://${secret}`,
    `${folder.at("music")}/../private/diary.wav`,
    folder.at("music/linked/b.wav"),
    folder.at("music/linked"),
    folder.write("music/list.m3u", "good.wav\n../private/diary.wav\n"),
    folder.write("music/list.pls", `[playlist]\nFile1=${secret}\n`),
  ];
  return Object.assign(folder, { good, outside, allowed: folder.at("music") });
}

Deno.test("no path, link, folder or playlist leads out of the allowed folders", async () => {
  using folder = shelves();
  await using app = site({ backend: new OfflineBackend(), allowDirs: [folder.allowed] });
  for (const source of folder.outside) {
    const [status, { error }] = await app.ask("POST media", { source });
    assert.deepEqual([status, error.includes("--allow-dir")], [403, true], `${source}: ${error}`);
  }
  assert.deepEqual(await app.mixer.engine.list_playbacks(), []);
  assert.equal(await app.status("POST media", { source: folder.good }), 200);
});

Deno.test("a URL needs --allow-url, also from a playlist, a station or a preset", async () => {
  using folder = shelves();
  using radio = new RawServer(() => ok(""));
  await using app = site({ backend: new OfflineBackend(), allowDirs: [folder.allowed] });
  const { mixer } = app, url = radio.url();
  await mixer.stations.save("Mine", url);
  const preset = await mixer.presets.save("Radio", [], { media: url });
  const requests = [
    ["POST media", { source: url }],
    ["POST media", { source: folder.write("music/radio.m3u", url) }],
    ["POST media", { source: "Mine" }],
    [`POST presets/${preset.id}/load`],
    ["POST stations", { name: "Other", url }],
    [`PATCH presets/${preset.id}`, { media: `${url}2` }],
    ["POST schedules", { time: "06:00", media: url }],
  ];
  for (const request of requests) {
    const [status, { error }] = await app.ask(...request);
    assert.deepEqual(
      [status, error?.includes("--allow-url")],
      [403, true],
      `${request[0]} ${error}`,
    );
  }
  assert.deepEqual(radio.requests, []);
});

Deno.test("a station's playlist cannot name a local file", async () => {
  using folder = shelves();
  using radio = new RawServer(() => ok(`file://${folder.outside[0]}\n`));
  await using app = site({ backend: new OfflineBackend(), allowUrl: true });
  assert.notEqual(await app.status("POST media", { source: radio.url("list.m3u") }), 200);
  assert.deepEqual([radio.requests.length, await app.mixer.engine.list_playbacks()], [1, []]);
});

Deno.test("browsing shows what may be played, and nothing above it", async () => {
  using folder = shelves();
  folder.write("music/notes.txt", "");
  await using app = site({ allowDirs: [folder.allowed] });
  const list = (path) => app.ask(`GET files${path ? `?path=${encodeURIComponent(path)}` : ""}`);
  const names = async (path) => (await list(path))[1].entries.map(({ name }) => name);
  assert.ok((await names()).includes("music"));
  assert.deepEqual(await names(folder.allowed), ["linked", "good.wav", "list.m3u", "list.pls"]);
  assert.deepEqual(await names(folder.at("music/linked")), ["a.wav"]);
  assert.equal((await list(folder.allowed))[1].parent, null);
  assert.equal((await list(folder.path))[0], 403);
});

Deno.test("MCP has the same guards, and its tools stay under 18 KB", async () => {
  using folder = shelves();
  const env = { ...NO_DEVICE, STILLPOINT_DATA_PATH: folder.at("data") };
  await using mcp = await mcpClient(["--allow-dir", folder.allowed], { env });
  for (const source of folder.outside) {
    assert.match((await mcp.call("play_media", { source })).message, /--allow-dir/, source);
  }
  const refusal = await mcp.call("set_wake_schedule", { time: "06:00", media: folder.outside[0] });
  assert.match(refusal.message, /--allow-dir/);
  assert.ok(JSON.stringify(mcp.tools).length < 18_000);
});
