import { assert } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { NO_DEVICE, run } from "../support/process.ts";

const MAIN = new URL("../../cli/main.ts", import.meta.url);

/** Runs the CLI, and prints how many workers it started and whether zod has left its globals. */
const PROBE = `
let workers = 0;
globalThis.Worker = new Proxy(Worker, { construct: (Real, args) => (workers++, new Real(...args)) });
const status = await (await import("${MAIN}")).main(Deno.args);
const zod = Object.getOwnPropertyNames(globalThis).some((name) => name.startsWith("__zod"));
console.log(JSON.stringify({ status, workers, zod }));
Deno.exit(0);`;

async function play(...args) {
  using folder = new Folder();
  const song = folder.wav(new Float32Array(4800).fill(0.1));
  const { stdout, stderr } = await run(folder.write("probe.ts", PROBE), ["play", song, ...args], {
    cwd: folder.path,
    // OpenAL's null driver is a device that needs no sound server.
    env: { ...NO_DEVICE, ALSOFT_DRIVERS: "null" },
  });
  const { status, ...used } = JSON.parse(stdout);
  assert.equal(status, 0, stderr);
  return used;
}

Deno.test("with no terminal, play mixes a local file on its own thread, and loads no zod", async () => {
  assert.deepEqual(await play(), { workers: 0, zod: false });
});

Deno.test("at the latency that a terminal gets, play starts an audio thread, and loads no zod", async () => {
  assert.deepEqual(await play("--latency", "normal"), { workers: 1, zod: false });
});

Deno.test("play --out uses the checked engine, so the probe does see zod", async () => {
  assert.equal((await play("--out", "out.wav")).zod, true);
});
