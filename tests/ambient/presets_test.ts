import { PresetStore } from "../../src/ambient/mod.ts";
import { above, assert, sleep, until } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { finish, ROOT, start } from "../support/process.ts";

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

Deno.test("a damaged file is reported and never overwritten", async () => {
  using folder = new Folder();
  const store = new PresetStore(folder.path);
  for (const content of [STILLPOINT.slice(0, 40), '{"presets":[]}', "null", "\0\0\0\0"]) {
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
