import { download } from "../../../src/sources/speech/model/download.ts";
import { assert } from "../../support/assert.ts";
import { Folder } from "../../support/files.ts";
import { program, sonal } from "../../support/process.ts";
import { never, ranged, Server } from "../../support/server.ts";
import { noise } from "../../support/signals.ts";

const DATA = new Uint8Array(noise(500_000).buffer);
const OPTIONS = { timeoutMs: 300, onProgress() {} };
const same = (path) => assert.ok(Deno.readFileSync(path).join() === DATA.join());

Deno.test("a download that stalls carries on from where it was, and is never fetched again", async () => {
  using folder = new Folder();
  async function* someOf(from) {
    yield DATA.slice(from, from + 300_000);
    if (from + 300_000 < DATA.length) await never();
  }
  await using server = new Server((request, body) =>
    ranged(request, DATA, (from) => body(someOf(from)))
  );
  const path = folder.at("onnx/model.onnx");
  await assert.rejects(download(server.url(), path, OPTIONS), /stopped sending/);
  assert.throws(() => Deno.statSync(path), Deno.errors.NotFound);
  await Promise.all([download(server.url(), path, OPTIONS), download(server.url(), path, OPTIONS)]);
  same(path);
  assert.equal(server.requests.length, 7);
  assert.deepEqual([...Deno.readDirSync(folder.at("onnx"))].map(({ name }) => name), [
    "model.onnx",
  ]);
});

Deno.test("a server that ignores ranges gives a whole file, and a login page gives none", async () => {
  using folder = new Folder();
  await using server = new Server(({ url }) =>
    url.endsWith("page")
      ? new Response("<p>", { headers: { "content-type": "text/html" } })
      : new Response(DATA)
  );
  folder.write("a.part", DATA.subarray(0, 1000));
  await download(server.url(), folder.at("a"), OPTIONS);
  same(folder.at("a"));
  await assert.rejects(download(server.url("page"), folder.at("b"), OPTIONS), /web page/);
});

/** An empty cache of Sonal's own, beside Deno's usual one. */
function freshCache(folder) {
  const { denoDir } = JSON.parse(
    new TextDecoder().decode(
      new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync().stdout,
    ),
  );
  return { XDG_CACHE_HOME: folder.at("cache"), DENO_DIR: denoDir, SONAL_MODEL_PATH: "" };
}

Deno.test("with no model, each way of lacking it says what to do, and other sounds play on", async () => {
  using folder = new Folder();
  const closed = new Server(() => new Response());
  const HF_ENDPOINT = closed.url("");
  await closed[Symbol.asyncDispose]();
  const env = { ...freshCache(folder), HF_ENDPOINT };
  const say = (env) => sonal(["say", "hi", "--out", folder.at("a.wav")], { env });

  const offline = await say(env);
  assert.equal(offline.code, 1);
  assert.match(
    offline.stderr,
    /^sonal: The speech model is not in .*refused.*SONAL_MODEL_PATH[^\n]*\n$/i,
  );
  assert.match((await say({ ...env, SONAL_MODEL_PATH: folder.path })).stderr, /lacks config.json/);
  assert.ok(!folder.names.includes("a.wav"));

  const { stdout } = await program(
    folder,
    `
    const backend = new OfflineBackend();
    const engine = new SonicEngine(backend);
    engine.on("synthesis_failed", ({ code }) => console.log("event", code));
    await engine.play({ kind: "pcm", stream: ReadableStream.from([new Float32Array(9).fill(0.5)]), sample_rate: 48000, channels: 1 });
    await engine.play({ kind: "synthesis", text: "hi" }).catch((error) => console.log(error.sonic.code));
    console.log((await engine.validate_assets()).valid, (await engine.list_voices()).length, (await backend.render(1))[0]);`,
    { env: { ...env, NO_COLOR: "1" } },
  );
  assert.deepEqual(stdout.trim().split("\n").sort(), [
    "event synthesis_model_missing",
    "false 41 0.5",
    "synthesis_model_missing",
  ]);
});

Deno.test("the download shows progress on stderr, lands in the cache folder, and a bad model is named", async () => {
  using folder = new Folder();
  await using hub = new Server(({ url }) => new Response(url.endsWith(".onnx") ? DATA : "{}"));
  const env = { ...freshCache(folder), HF_ENDPOINT: hub.url("") };
  const say = () => sonal(["say", "hi", "--out", folder.at("a.wav")], { env });
  const first = await say();
  assert.equal(first.stdout, "");
  assert.match(first.stderr, /Downloading the speech model, once: 2 of 2 MB\n/);
  assert.match(first.stderr, /Could not load the speech model in .*delete that folder/);
  same(folder.at("cache/sonal/kokoro-82m-v1.0/onnx/model.onnx"));
  assert.doesNotMatch((await say()).stderr, /Downloading/);
  assert.equal(hub.requests.length, 4);
});

Deno.test("the speech packages are outside the module graph, so only speaking fetches them", () => {
  for (const entry of ["mod.ts", "cli/main.ts"]) {
    const { stdout } = new Deno.Command(Deno.execPath(), {
      args: ["info", "--json", new URL(`../../../${entry}`, import.meta.url).href],
    }).outputSync();
    const names = JSON.parse(new TextDecoder().decode(stdout)).modules.map(({ specifier }) =>
      specifier
    );
    assert.ok(names.some((name) => name.endsWith("speech_worker.ts")));
    assert.deepEqual(names.filter((name) => /npm:.*(kokoro|huggingface|onnx)/.test(name)), []);
  }
});
