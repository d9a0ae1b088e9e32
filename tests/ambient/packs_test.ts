import { loudness } from "../../scripts/lib/analysis.ts";
import { Catalog, Mixer } from "../../src/ambient/mod.ts";
import { MANIFESTS } from "../../src/ambient/sounds/pack_manifests.ts";
import { assert, near } from "../support/assert.ts";
import { Folder, wav } from "../support/files.ts";
import { sonal } from "../support/process.ts";
import { Server } from "../support/server.ts";
import { noise } from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

/** A pack of two files of noise, which `alter` may spoil on their way. */
async function offer(alter = (data) => new Response(data)) {
  const samples = noise(2 * 5 * 48000), data = wav(samples, { channels: 2 });
  const sha256 = new Uint8Array(await crypto.subtle.digest("SHA-256", data)).toHex();
  const server = new Server((request) =>
    request.url.endsWith("two.wav") ? alter(data) : new Response(data)
  );
  const files = ["one.wav", "two.wav"].map((file) => ({
    file,
    author: "A test",
    licence: "CC0",
    lufs: loudness(samples),
    bytes: data.length,
    sha256,
  }));
  MANIFESTS.trial = { name: "Trial", url: "https://unused.invalid/", creditsUrl: "", files };
  Deno.env.set("SONAL_PACK_URL", server.url("pack"));
  return {
    server,
    bytes: 2 * data.length,
    [Symbol.asyncDispose]() {
      delete MANIFESTS.trial;
      Deno.env.delete("SONAL_PACK_URL");
      return server[Symbol.asyncDispose]();
    },
  };
}

const catalogIn = (folder) =>
  new Catalog({ packsFolder: folder.at("packs"), customFolder: folder.at("custom") });

Deno.test("a pack comes only when asked for, and then plays endless at the level of the rest", async () => {
  await using pack = await offer();
  await using studio = new Studio();
  const catalog = catalogIn(studio.folder),
    mixer = new Mixer(studio.engine, { catalog }),
    progress = [];
  await assert.rejects(mixer.add("trial:one"), /sonal sounds --get trial/);
  assert.deepEqual(pack.server.requests, []);
  await catalog.packs.install("trial", (bytes) => progress.push(bytes));
  assert.deepEqual([progress.at(-1), progress], [pack.bytes, progress.toSorted((a, b) => a - b)]);
  await catalog.packs.install("trial");
  assert.equal(pack.server.requests.length, 2);
  assert.equal((await catalog.reload()).sounds.at(-1).credit, "A test (CC0)");
  const id = await mixer.add("trial:one", { volume: 1, tone: -1 });
  await mixer.adjust(id, { tone: 0 });
  near(loudness(await studio.render(12)), -26, 0.5);
  assert.equal((await studio.state(id)).duration_ms, null);
});

Deno.test("a wrong hash, a short file or a missing one installs nothing, and says why", async () => {
  for (
    const [alter, cause] of [
      [(data) => new Response(data.with(99, 1)), /two.wav.*hash is wrong/],
      [(data) => new Response(data.slice(0, 999)), /two.wav.*999 of its/],
      [() => new Response(null, { status: 404 }), /two.wav.*404/],
    ]
  ) {
    await using _ = await offer(alter);
    using folder = new Folder();
    await assert.rejects(
      catalogIn(folder).packs.install("trial"),
      ({ message }) => cause.test(message) && message.endsWith("Nothing was installed."),
    );
    assert.deepEqual(folder.names, []);
  }
});

Deno.test("the command holds a server to the real pack's hashes", async () => {
  await using pack = await offer();
  using folder = new Folder();
  const { code, stderr } = await sonal(["sounds", "--get", "blanket"], {
    env: { STILLPOINT_DATA_PATH: folder.path },
  });
  assert.deepEqual([code, folder.names, pack.server.requests.length], [1, [], 1]);
  assert.match(stderr, /birds.ogg.*not the file that was expected/);
});
