import { Hono } from "hono";
import { LIMITS } from "../../mod.ts";
import { StateEvents } from "../../server/http/state_events.ts";
import { assert, below, near } from "../support/assert.ts";
import { asset, wav } from "../support/files.ts";
import { steady } from "../support/signals.ts";
import { site } from "../support/site.ts";

const OK = [200, { ok: true }];

Deno.test("Stillpoint's routes answer in Stillpoint's shapes", async () => {
  await using api = site();
  const { ask } = api;
  assert.deepEqual(await ask("GET health"), [200, { status: "ok", backendMode: "mock" }]);
  const [, { categories, sounds, grouped }] = await ask("POST sounds/reload");
  assert.deepEqual([categories.length, sounds.length, grouped.Rain[3]], [13, 62, {
    id: "rain-on-roof",
    name: "Rain on Roof",
    category: "Rain",
  }]);
  const [, { playbackId }] = await ask("POST layers/add", { soundId: "ocean" });
  assert.deepEqual(await ask("POST layers/volume", { playbackId, level: 0.2 }), OK);
  assert.deepEqual(await ask("POST volume/master", { level: 0.9 }), OK);
  assert.deepEqual(await ask("POST device", { deviceId: null }), OK);
  assert.deepEqual((await ask("GET state"))[1], {
    layers: [{ soundId: "ocean", playbackId, volume: 0.2 }],
    media: null,
    others: [],
    alarm: null,
    announcements: [],
    deviceId: "default",
    masterVolume: 0.9,
    timer: null,
    error: null,
  });

  const [, { endsAt, endTime }] = await ask("POST timer", { durationMs: 60_000 });
  const [, { remainingMs, ...timer }] = await ask("GET timer");
  assert.deepEqual(timer, { active: true, endsAt, endTime });
  near(remainingMs, 60_000, 5000);
  assert.deepEqual([await ask("DELETE timer"), (await ask("GET timer"))[1]], [OK, {
    active: false,
    endTime: null,
  }]);

  const [, preset] = await ask("POST presets", { name: "Mine" });
  assert.deepEqual([preset.layers, (await ask("GET presets"))[1]], [[{
    soundId: "ocean",
    volume: 0.2,
  }], [preset]]);
  assert.deepEqual(await ask("POST layers/remove", { playbackId, fadeMs: 50 }), OK);
  assert.deepEqual(
    await ask(`POST presets/${preset.id}/load`, "", { "content-type": "application/json" }),
    [200, { ok: true, preset, failures: [] }],
  );
  assert.equal(api.mixer.state.layers[0].volume, 0.2);
  assert.deepEqual([
    await ask("POST stop-all"),
    await ask(`DELETE presets/${preset.id}`),
    api.mixer.state.layers,
  ], [OK, OK, []]);

  const [, { paths }] = await ask("GET openapi.json");
  assert.deepEqual(
    paths["/layers/add"].post.requestBody.content["application/json"].schema.required,
    ["soundId"],
  );
  assert.ok(
    paths["/presets/{id}"].delete && paths["/engine/play"].post &&
      !paths["/engine/install_decoder"],
  );
  assert.equal(
    (await new Hono().route("/sonal", api.app).request("/sonal/api/health")).status,
    200,
  );
});

Deno.test("each kind of mistake has its status", async () => {
  await using api = site();
  for (const soundId of "bay ocean brook river bell glass organ static".split(" ")) {
    await api.mixer.add(soundId);
  }
  for (
    const [status, ...request] of [
      [400, "POST layers/add", {}],
      [400, "POST layers/add", "{"],
      [400, "POST layers/add", "[]"],
      [400, "POST layers/add", { soundId: "bay", volume: 2 }],
      [400, "POST volume/master", { level: "1" }],
      [400, "POST timer", { durationMs: 0 }],
      [400, "POST timer", { minutes: 481 }],
      [400, "POST timer", {}],
      [400, "POST layers/tone", { playbackId: "bay", level: 2 }],
      [400, "POST schedules", { preset: "seaside", time: "24:00" }],
      [400, "POST schedules", { preset: "seaside", time: "07:00", days: [] }],
      [400, "POST schedules", { preset: "seaside", time: "07:00", days: ["someday"] }],
      [400, "PATCH sounds/bay", { endless: true }],
      [404, "POST schedules", { preset: "none", time: "07:00" }],
      [404, "PATCH schedules/x", {}],
      [404, "PATCH presets/x", { name: "y" }],
      [404, "POST presets/x/restore"],
      [404, "POST packs/x"],
      [409, "POST layers/replace", { playbackId: "bay", soundId: "ocean" }],
      [426, "GET socket"],
      [400, "POST presets", { name: " " }],
      [400, "POST device", { deviceId: 5 }],
      [404, "POST layers/add", { soundId: "custom:../x" }],
      [404, "POST layers/remove", { playbackId: "x" }],
      [404, "POST presets/x/load"],
      [404, "DELETE presets/x"],
      [404, "POST device", { deviceId: "x" }],
      [404, "GET nothing"],
      [404, "POST engine/install_decoder", {}],
      [404, "POST engine/stop", { playback_id: "x" }],
      [409, "POST layers/add", { soundId: "bay" }],
      [409, "POST layers/add", { soundId: "drizzle" }],
      [413, "POST presets", "x".repeat(LIMITS.body_bytes + 1)],
      [501, "GET stream"],
    ]
  ) assert.equal(await api.status(...request), status, request[0]);
  api.folder.write("data/presets.json", "{");
  assert.equal(await api.status("GET presets"), 500);
});

Deno.test("the rate limit counts changes by the socket's address, and GET is free", async () => {
  await using api = site();
  for (let i = 0; i < 120; i++) {
    assert.equal(
      await api.status("DELETE timer", undefined, { "x-forwarded-for": `10.0.0.${i}` }),
      200,
    );
  }
  assert.deepEqual(await api.ask("POST stop-all"), [429, { error: "rate limit exceeded" }]);
  assert.deepEqual([
    await api.status("GET state"),
    await api.status("POST stop-all", undefined, {}, "10.0.0.1"),
  ], [200, 200]);
});

Deno.test("a foreign host or origin is refused before anything happens, and an allowed one gets CORS", async () => {
  await using api = site();
  await api.mixer.add("bay");
  for (
    const headers of [
      { host: "evil.example" },
      { host: "localhost.evil.example" },
      { origin: "http://evil.example" },
      { origin: "null" },
      { origin: "http://localhost:9" },
      { "sec-fetch-site": "cross-site" },
    ]
  ) {
    for (const line of ["POST stop-all", "POST /mcp", "GET state", "GET socket", "GET /health"]) {
      assert.equal(await api.status(line, undefined, headers), 403);
    }
  }
  assert.equal(api.mixer.state.layers.length, 1);
  assert.equal(
    await api.status("POST pause", undefined, {
      host: "localhost:3456",
      origin: "http://localhost:3456",
    }),
    200,
  );
  const origin = "http://localhost:5177";
  for (const line of ["OPTIONS timer", "GET state", "GET nothing"]) {
    assert.equal(
      (await api.raw(line, undefined, { origin })).headers.get("access-control-allow-origin"),
      origin,
      line,
    );
  }
  assert.match(
    (await api.raw("GET /")).headers.get("content-security-policy"),
    /default-src 'self'/,
  );
});

Deno.test("with a token, every route but the page's own files needs it", async () => {
  await using api = site({ token: "key" });
  for (
    const line of [
      "GET /",
      "GET state",
      "GET events",
      "GET socket",
      "GET /health",
      "GET state?token=no",
      "POST /mcp",
      "POST sounds/upload?name=a.wav",
    ]
  ) {
    assert.equal(await api.status(line), 401, line);
  }
  const opened = await api.raw("GET /?token=key", undefined, { accept: "text/html" });
  const cookie = opened.headers.get("set-cookie").split(";")[0];
  assert.equal(opened.headers.get("location"), "./");
  for (const headers of [{ cookie }, { authorization: "Bearer key", host: "192.168.1.9:3456" }]) {
    assert.equal(await api.status("GET state", undefined, headers), 200);
  }
});

Deno.test("the engine's route reads only from the sound folders, and keeps the mix in step", async () => {
  await using api = site();
  const [inside, outside] = ["custom/a.wav", "b.wav"].map((name) =>
    api.folder.wav(steady(0, 9), {}, name)
  );
  assert.equal(await api.status("POST engine/play", { source: asset(inside) }), 200);
  for (const asset_ref of [outside, "http://127.0.0.1:9/a.wav"]) {
    assert.equal(
      (await api.ask("POST engine/play", { source: asset(asset_ref) }))[1].code,
      "permission_denied",
    );
    assert.equal(await api.status("POST engine/register_asset", { name: "a", asset_ref }), 403);
  }
  await api.ask("POST engine/set_volume", { target: "master", level: 0.3 });
  assert.equal(api.mixer.state.masterVolume, 0.3);
});

Deno.test("an upload cannot leave the custom folder, replace a file unasked, or be anything but audio", async () => {
  await using api = site();
  const upload = (name, body = wav(steady(0, 9)), more = "") =>
    api.ask(`POST sounds/upload?name=${encodeURIComponent(name)}${more}`, body);
  for (const name of ["../a.wav", "..\\a.wav", "/a.wav", ".a.wav", "_meta.json", "a\0.wav", ""]) {
    assert.equal((await upload(name))[0], 400, name);
  }
  assert.equal((await upload("notes.wav", "only words"))[0], 400);
  const both = await Promise.all([upload("my-rain.wav"), upload("my-rain.flac")]);
  assert.deepEqual(both.map(([status]) => status).sort(), [200, 409]);
  const longer = wav(steady(0, 99));
  assert.deepEqual(await upload("my-rain.aiff", longer, "&replace=true"), [200, {
    id: "custom:my-rain",
    name: "My Rain",
    category: "Custom",
  }]);
  assert.deepEqual([
    api.folder.names,
    [...Deno.readDirSync(api.folder.at("custom"))].map(({ name }) => name),
  ], [["custom"], ["my-rain.aiff"]]);
  const playbackId = await api.mixer.add("custom:my-rain");
  await upload("my-rain.aiff", longer, "&replace=true");
  assert.notEqual(api.mixer.state.layers[0].playbackId, playbackId);
  assert.deepEqual([await api.ask("DELETE sounds/custom:my-rain"), api.mixer.state.layers, [
    ...Deno.readDirSync(api.folder.at("custom")),
  ]], [OK, [], []]);
  assert.equal(await api.status("DELETE sounds/bay"), 400);
  assert.deepEqual([(await upload("café.wav"))[0], (await upload("cafe\u0301.wav"))[0]], [
    200,
    409,
  ]);
  await api.ask("PATCH sounds/custom:café", { name: "Old" });
  await api.ask("DELETE sounds/custom:café");
  assert.equal((await upload("café.wav"))[1].name, "Café");
});

Deno.test("a stalled event client holds one message, then gets the newest, and a closed one holds nothing", async () => {
  await using api = site();
  const events = new StateEvents(api.mixer);
  const reader = events.open().getReader();
  for (let i = 1; i <= 1000; i++) await api.mixer.setMasterVolume(i / 2000);
  let count = 1;
  while (!new TextDecoder().decode((await reader.read()).value).includes('"masterVolume":0.5,')) {
    count++;
  }
  below(count, 3);
  await reader.cancel();
  assert.equal(events.size, 0);
});

Deno.test("a name that some system could not store becomes the title of a file with a safe one", async () => {
  await using api = site();
  const titles = ["Rain: take 2", "Rain? take 2", '"<*>|', "con", "...and so on", "é".repeat(150)];
  for (const title of titles) {
    const line = `POST sounds/upload?name=${encodeURIComponent(`${title}.wav`)}`;
    assert.equal((await api.ask(line, wav(steady(0, 9))))[1].name, title);
    assert.equal(await api.status(line, wav(steady(0, 9))), 409);
  }
  const names = [...Deno.readDirSync(api.folder.at("custom"))].map(({ name }) => name).filter((
    name,
  ) => name.endsWith(".wav"));
  assert.equal(names.length, titles.length);
  for (const name of names) assert.match(name, /^[\p{L}\d-]{1,50}\.wav$/u);
});

Deno.test("Stillpoint's timer, health and origins work as its code has them", async () => {
  Deno.env.set("STILLPOINT_CORS_ORIGINS", "https://more.example");
  await using api = site();
  Deno.env.delete("STILLPOINT_CORS_ORIGINS");
  const [, { endTime }] = await api.ask("POST timer", { minutes: 30 });
  near(endTime, Date.now() + 1_800_000, 5000);
  assert.equal(api.mixer.state.timer.endTime, endTime);
  const [, { ok, layers, error, backendMode }] = await api.ask("GET /health");
  assert.deepEqual([ok, layers, error, backendMode], [true, 0, null, "null"]);
  for (
    const origin of [
      "https://more.example",
      "http://localhost:5177",
      "http://127.0.0.1:5177",
      "tauri://localhost",
    ]
  ) {
    assert.equal(await api.status("GET state", undefined, { origin }), 200, origin);
  }
});

Deno.test("every way to stop all cancels the timer, and a layer paused through the engine shows it", async () => {
  await using api = site();
  for (const line of ["POST stop-all", "POST engine/stop_all"]) {
    await api.mixer.setTimer(60_000);
    await api.ask(line, {});
    assert.equal(api.mixer.state.timer, null, line);
  }
  const [bay, ocean] = [await api.mixer.add("bay"), await api.mixer.add("ocean")];
  const paused = () =>
    [api.mixer.state.paused, ...api.mixer.state.layers.map(({ paused }) => paused)].map(Boolean);
  await api.ask("POST engine/pause", { playback_id: bay });
  assert.deepEqual(paused(), [false, true, false]);
  await api.ask("POST engine/pause", { playback_id: ocean });
  assert.deepEqual(paused(), [true, true, true]);
  await api.ask("POST engine/resume", { playback_id: bay });
  assert.deepEqual(paused(), [false, false, true]);
  await api.ask("POST resume");
  assert.deepEqual(paused(), [false, false, false]);
});
