// What NullBackend does that no other backend does.
import { NullBackend, SonicEngine } from "../../mod.ts";
import { assert, fails } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { program } from "../support/process.ts";

const SHORT = { kind: "samples", data: new Float32Array(800), sample_rate: 8000, channels: 1 };

Deno.test("a null playback runs until it is completed, and a stop ends it at once", async () => {
  const backend = new NullBackend({ stepped: true });
  await using engine = new SonicEngine(backend);
  const [file, short] = [await engine.play("a.wav"), await engine.play(SHORT)];
  const next = await engine.play("b.wav", { after: short });
  const positions = async () => (await engine.list_playbacks()).map((state) => state.position_ms);
  backend.advance(60_000);
  assert.deepEqual(await positions(), [60_000, 100, 0]);
  backend.complete(short);
  backend.advance(5);
  assert.deepEqual(await positions(), [60_005, 5]);
  await engine.stop_all(9000);
  assert.deepEqual(await Promise.all([file, short, next].map((id) => engine.ended(id))), [
    "stopped",
    "completed",
    "stopped",
  ]);
});

Deno.test("null utterances take turns", async () => {
  const backend = new NullBackend({ stepped: true });
  await using engine = new SonicEngine(backend);
  const say = (options) => engine.play({ kind: "synthesis", text: "Hello." }, options);
  const waits = async () => (await engine.list_playbacks()).map((state) => state.waiting_for);
  const [first] = [await say(), await say(), await say({ bus: "main" })];
  assert.deepEqual(await waits(), [null, "turn", null]);
  backend.complete(first);
  assert.deepEqual(await waits(), [null, null]);
});

Deno.test("calls leaves out the steps that the engine adds", async () => {
  const backend = new NullBackend(), abort = new AbortController();
  await using engine = new SonicEngine(backend);
  const old = await engine.play("a.wav");
  const aborted = engine.replace_playback(old, "b.wav", {}, abort.signal);
  abort.abort();
  await assert.rejects(aborted, { name: "AbortError" });
  await engine.stop_all(50);
  assert.deepEqual(backend.calls.slice(2), [
    { method: "stop", args: [backend.calls[1].args[0], 0] },
    { method: "stop", args: [old, 50] },
  ]);
});

Deno.test("only a stepped NullBackend advances, and only forwards", async () => {
  const advance = (options, ms) => Promise.try(() => new NullBackend(options).advance(ms));
  await fails(advance({}, 1), "invalid_params", "stepped: true");
  await fails(advance({ stepped: 1 }, 1), "invalid_params", "stepped must be");
  for (const ms of [-1, NaN, Infinity, undefined]) {
    await fails(advance({ stepped: true }, ms), "invalid_params", "ms must be");
  }
});

Deno.test("NullBackend keeps a program alive only for an ending, with no permission", async () => {
  using folder = new Folder();
  const code = `const engine = new SonicEngine(new NullBackend());
    const never = { at_ms: 1e12 }, soon = () => ({ at_ms: engine.now_ms() + 20 });
    const chain = [{ type: "module", url: "file:///none.ts" }];
    const stopped = await engine.play("a.wav", { chain, owner_lease_ms: 1e6 });
    await engine.stop(stopped, never);
    await engine.stop(stopped, soon());
    const limited = await engine.play("a.wav", { after: stopped, stop_after_ms: 0 });
    console.log(await engine.ended(stopped), await engine.ended(limited));

    await engine.pause(await engine.play("a.wav", { stop_after_ms: 1e6 }));
    await engine.pause(await engine.play("a.wav", never), never);
    const kept = await engine.play("a.wav");
    await engine.stop(await engine.replace_playback(kept, "b.wav", never));
    console.log((await engine.get_playback_state(kept)).status);`;
  assert.deepEqual(await program(folder, code, { permissions: [] }), {
    code: 0,
    stdout: "stopped completed\nplaying\n",
    stderr: "",
  });
});
