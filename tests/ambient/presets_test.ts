import { PresetStore } from "../../src/ambient/mod.ts";
import { above, assert, sleep, until } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { finish, ROOT, sonal, start } from "../support/process.ts";

const LAYERS = [{ soundId: "bay", volume: 0.5 }];
const STILLPOINT =
  `[{"id":"a","name":"Café","layers":[{"soundId":"ocean","volume":0.4,"pan":1}],"star":12345678901234567890},7]`;

/** A program that saves `count` presets, and prints a dot after each. */
function writer(folder, count, name = '"n"') {
  return folder.write(
    "writer.ts",
    `
    import { PresetStore } from "${ROOT}src/ambient/mod.ts";
    const store = new PresetStore(${JSON.stringify(folder.at("data"))});
    for (let i = 0; i < ${count}; i++) {
      await store.save(${name}, ${JSON.stringify(LAYERS)});
      Deno.stdout.writeSync(new Uint8Array([46]));
    }`,
  );
}

Deno.test("Stillpoint's file opens as it is, in any encoding, and keeps what Sonal does not know", async () => {
  using folder = new Folder();
  const warnings = [];
  const store = new PresetStore(folder.path, (message) => warnings.push(message));
  const utf16 = new Uint8Array(
    Uint16Array.from("\ufeff" + STILLPOINT, (c) => c.charCodeAt(0)).buffer,
  );
  for (const content of [STILLPOINT, "\ufeff" + STILLPOINT + "\r\n", utf16]) {
    folder.write("presets.json", content);
    assert.deepEqual((await store.list()).map(({ name }) => name), ["Café"]);
    await store.delete((await store.save("New", LAYERS)).id);
    assert.equal(Deno.readTextFileSync(store.path).replace(/\s/g, ""), STILLPOINT);
  }
  assert.match(warnings[0], /Entry 2/);
  await assert.rejects(store.delete("b"), { kind: "unknown" });
  await assert.rejects(store.save(" ", LAYERS), /name must be/);
});

Deno.test("a file that is no list of presets is reported and never overwritten", async () => {
  using folder = new Folder();
  const store = new PresetStore(folder.path);
  for (const content of ["my notes [1]", '{"presets":[]}', "null"]) {
    folder.write("presets.json", content);
    for (
      const call of [() => store.list(), () => store.save("New", LAYERS), () => store.delete("a")]
    ) {
      await assert.rejects(call, /presets.json" is not.*left as it is/s);
    }
    assert.equal(Deno.readTextFileSync(store.path), content);
  }
});

Deno.test("two processes that save at once lose nothing", async () => {
  using folder = new Folder();
  const script = writer(folder, 60);
  await Promise.all([start(script), start(script)].map(finish));
  assert.equal((await new PresetStore(folder.at("data")).list()).length, 120);
});

Deno.test("kill -9 in mid-write leaves a whole file with every save that was reported", async () => {
  using folder = new Folder();
  const store = new PresetStore(folder.at("data"));
  const script = writer(folder, Infinity, '"n".repeat(200)');
  let reported = 0;
  for (let round = 0; round < 8; round++) {
    const before = (await store.list()).length;
    const child = start(script);
    await until(async () => (await store.list()).length > before);
    await sleep(3 * round);
    child.kill("SIGKILL");
    reported += (await finish(child)).stdout.length;
    above((await store.list()).length, reported - 1);
  }
});

Deno.test("when there is no room to write, the save fails with the cause and the old file stands", async () => {
  using folder = new Folder();
  const store = new PresetStore(folder.at("data"));
  await store.save("Kept", LAYERS);
  // /dev/full fails every write as a full disk does.
  Deno.symlinkSync("/dev/full", `${store.path}.tmp`);
  await assert.rejects(store.save("Lost", LAYERS), /Could not write .*No space left on device/);
  await store.save("Later", LAYERS);
  assert.deepEqual((await store.list()).map(({ name }) => name), ["Kept", "Later"]);
});

const entry = (id, more = "") =>
  `{ "id": "${id}", "name": "${id} }{", "layers": [{ "soundId": "bay", "volume": 0.5 }]${more} }`;

function watchedStore(folder) {
  const warnings = [], mended = [];
  const store = new PresetStore(
    folder.path,
    (message) => warnings.push(message),
    (message) => mended.push(message),
  );
  return {
    store,
    warnings,
    mended,
    ids: async () => (await store.list()).map(({ id }) => id).join(""),
  };
}

Deno.test("comments and trailing commas are read, and each comment outlives every kind of change", async () => {
  using folder = new Folder();
  const { store, warnings, ids } = watchedStore(folder);
  folder.write(
    "presets.json",
    `// top\n[\n  ${entry("a", ",")}, // first\n  /* second */ ${entry("b")},\n  ${
      entry("c", ' /* in */, "url": "http://x"')
    }, // last\n]`,
  );
  assert.equal(await ids(), "abc");
  await store.delete((await store.save("New", LAYERS)).id);
  await store.update("c", {
    name: "Renamed",
    layers: [...LAYERS, { soundId: "owl", volume: 1, tone: -1 }],
  });
  await store.delete("a");
  await store.delete("b");
  await store.restore("b");
  await store.restore("a");
  assert.deepEqual([await ids(), warnings], ["abc", []]);
  const { name, layers, url } = await store.find("c");
  assert.deepEqual([name, layers[1].tone, url], ["Renamed", -1, "http://x"]);
  for (const comment of ["// top", "// first", "/* second */", "/* in */", "// last"]) {
    assert.ok(Deno.readTextFileSync(store.path).includes(comment), comment);
  }
});

Deno.test("numbers in quotes are read, and an entry that cannot be is named and kept until it is mended", async () => {
  using folder = new Folder();
  const { store, warnings, mended } = watchedStore(folder);
  const layers = ["0.5", "0,5", "50%"].map((volume) => ({ soundId: "bay", volume }));
  const broken = { id: "x", name: "Too Loud", layers: [{ soundId: "bay", volume: "loud" }] };
  folder.write("presets.json", JSON.stringify([{ name: 2026, layers }, broken]));
  assert.deepEqual((await store.find("2026")).layers, [...LAYERS, ...LAYERS, ...LAYERS]);
  assert.match(warnings[0], /Entry 2 \("Too Loud"\): layers\[0\].volume must be a number/);
  await store.save("New", LAYERS);
  assert.deepEqual(JSON.parse(Deno.readTextFileSync(store.path))[1], broken);
  await store.delete("x");
  await store.list();
  assert.deepEqual(mended, [warnings[0]]);
});

Deno.test("wherever a file is cut off, its whole entries come back, a copy is kept, and saving goes on", async () => {
  const parts = ["a", "b"].map((id) => entry(id)), whole = `[${parts.join(",")}]`;
  const cases = Array.from({ length: whole.length - 1 }, (_, i) => whole.slice(0, i + 1))
    .map((text) => [text, [..."ab"].filter((_, i) => text.includes(parts[i])).join("")]);
  cases.push(["\0\0\0\0", ""], [`[${parts[0]},\0\0\0`, "a"], [
    `[${parts[0].slice(0, -1)},\n${parts[1]}]`,
    "b",
  ]);
  for (const [i, [text, expected]] of cases.entries()) {
    using folder = new Folder();
    const { store, warnings, ids } = watchedStore(folder);
    folder.write("presets.json", text);
    assert.equal(await ids(), expected, text);
    assert.equal(Deno.readTextFileSync(/kept as "(.*)"/.exec(warnings[0])[1]), text);
    if (i % 10 > 0) continue;
    const { id } = await store.save("New", LAYERS);
    assert.equal(await ids(), expected + id);
  }
});

Deno.test("the presets that Stillpoint keeps beside its custom folder are found, and Sonal's own stay", async () => {
  using folder = new Folder();
  const preset = (name, soundId) =>
    JSON.stringify([{ id: name, name, layers: [{ soundId, volume: 1 }] }]);
  folder.write("app/presets.json", preset("theirs", "bay"));
  folder.write("home/sonal/presets.json", preset("ours", "owl"));
  const env = { XDG_DATA_HOME: folder.at("home"), STILLPOINT_DATA_PATH: "" };
  for (
    const [cwd, more] of [[folder.at("app"), {}], [folder.path, {
      STILLPOINT_CUSTOM_PATH: folder.at("app/custom"),
    }]]
  ) {
    for (const name of ["theirs", "ours"]) {
      const { code, stderr } = await sonal([
        "mix",
        "--preset",
        name,
        "--duration",
        "0.1",
        "--out",
        folder.at("a.wav"),
      ], { cwd, env: { ...env, ...more } });
      assert.equal(code, 0, stderr);
    }
  }
});

Deno.test("a slip in one entry loses neither it nor its neighbours, and nor does a pasted id", async () => {
  using folder = new Folder();
  const { store, warnings, ids } = watchedStore(folder);
  folder.write("presets.json", `[${entry("a").replace(",", "")} ${entry("b")}]`);
  assert.deepEqual([await ids(), warnings], ["ab", []]);
  for (const order of [[1, 0], [0, 1]]) {
    const slipped = entry("x").replace("0.5", ".5");
    folder.write("presets.json", `[\n${order.map((i) => [entry("a"), slipped][i]).join(",\n")}\n]`);
    await store.delete((await store.save("New", LAYERS)).id);
    assert.match(warnings.pop(), /"x }{" could not be read/);
    assert.deepEqual([await ids(), Deno.readTextFileSync(store.path).includes(slipped)], [
      "a",
      true,
    ]);
  }
  folder.write("presets.json", `[${entry("a")}, ${entry("a", ', "second": true')}]`);
  await store.delete("a~2");
  assert.equal((await store.find("a")).second, undefined);
  await store.restore("a~2");
  assert.equal(await ids(), "aa~2");
});
