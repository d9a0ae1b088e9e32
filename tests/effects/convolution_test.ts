import { LIMITS, NullBackend, SonicEngine } from "../../mod.ts";
import { SettingsLog } from "../../src/backends/settings_log.ts";
import { ConvolutionMemory } from "../../src/dsp/convolution_kernels.ts";
import { Convolver } from "../../src/dsp/convolver.ts";
import { PartitionedResponse } from "../../src/dsp/partitioned_response.ts";
import { above, assert, below, fails, near, sameSamples, until } from "../support/assert.ts";
import { Server } from "../support/server.ts";
import {
  channel,
  click,
  decibels,
  fitTone,
  INAUDIBLE,
  interleave,
  left,
  noise,
  onsets,
  peak,
  RATE,
  right,
  rms,
  sampled,
  steady,
} from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

const convolution = (impulse, settings = {}) => [{ type: "convolution", impulse, ...settings }];
/** Silence but for the taps, which are given as `{ FRAME: gain }`. */
const taps = (frames, gains) => sampled(frames, (i) => gains[i] ?? 0);
const chainOf = async (engine, name) =>
  (await engine.list_buses()).find(({ bus }) => bus === name).chain;

/** One frame of the convolution, by its definition. */
function directly(input, response, frame) {
  let sum = 0;
  const last = Math.min(frame, response.length - 1);
  for (let i = Math.max(0, frame - input.length + 1); i <= last; i++) {
    sum += response[i] * input[frame - i];
  }
  return sum;
}

/** How far the worst of some 600 frames lies from direct convolution, in decibels under the signal. */
function errorOf(output, input, response) {
  const step = 1 + 2 * Math.floor(output.length / 1200);
  let worst = 0;
  for (let i = 0; i < output.length; i += step) {
    worst = Math.max(worst, Math.abs(output[i] - directly(input, response, i)));
  }
  return decibels(worst / rms(output));
}

Deno.test("a convolution agrees with the direct one and adds no delay, in blocks of any size", async () => {
  for (const frames of [1, 64, 65, 2048, 2049, 32_768, 32_769, 90_000]) {
    await using studio = new Studio();
    const level = 0.2 / Math.sqrt(frames), input = noise(frames + 40_000, 3);
    const responses = [noise(frames, 1000, level), noise(frames, 2000, level)];
    const impulse = studio.folder.wav(interleave(...responses), { channels: 2 });
    await studio.engine.play(studio.source(input), { chain: convolution(impulse) });
    const output = new Float32Array(2 * (input.length + frames + 100));
    const sizes = [1, 63, 1, 128, 4096, 17, 1000, 2, 3333];
    for (let done = 0, i = 0; done < output.length; i++) {
      const count = Math.min(sizes[i % sizes.length], (output.length - done) / 2);
      output.set(await studio.backend.render(count), done);
      done += 2 * count;
    }
    below(errorOf(left(output), input, responses[0]), -100, `the left error with ${frames} taps`);
    below(errorOf(right(output), input, responses[1]), -100, `the right error with ${frames} taps`);
  }
});

function partitioned(response) {
  const work = PartitionedResponse.from([response]);
  for (let step; (step = work.next());) if (step.done) return step.value;
}

Deno.test("a convolver takes a device's largest blocks, in memory that another has used", () => {
  const response = noise(70_000, 1, 0.001), shared = partitioned(response);
  const first = new Convolver(shared, 0);
  for (let i = 0; i < 30; i++) first.process(steady(NaN, 4096));
  first.dispose();
  const second = new Convolver(shared, 0), input = noise(30 * 4096, 2), output = input.slice();
  assert.equal(shared.spare.length, 0);
  for (let at = 0; at < input.length; at += 4096) {
    output.set(second.process(input.subarray(at, at + 4096)), at);
  }
  below(errorOf(output, input, response), -100);
});

Deno.test("no block of 128 frames gets more than one step of the longest partitions' work", () => {
  const shared = partitioned(noise(10 * RATE)), { memory } = shared, { kernels } = memory;
  const convolver = new Convolver(shared, 0), block = noise(128);
  let steps = 0, most = 0;
  memory.kernels = { ...kernels, multiply: (_sum, _a, _b, size) => steps += size > 1024 };
  memory.transform = (_at, size) => steps += size > 1024;
  for (let i = 0; i < 11 * RATE / 128; i++, steps = 0) {
    convolver.process(block);
    most = Math.max(most, steps);
  }
  assert.equal(most, 1);
});

Deno.test("an impulse at another rate keeps its gain and its times", async () => {
  for (const rate of [8000, 22_050, 44_100, 44_101, 96_000, 384_000]) {
    await using studio = new Studio();
    const impulse = studio.folder.wav(taps(rate + 1, { 0: 0.5, [rate]: 0.25 }), { rate });
    const chain = convolution(impulse);
    const output = left(await studio.playWhole(studio.tone(500, 0.5), { chain }));
    near(fitTone(output.subarray(4800, 9600), 500).level, 0.25, 0.001, `the gain from ${rate} Hz`);
    const echo = output.subarray(RATE + 4800, RATE + 9600);
    sameSamples(echo, sampled(4800, (i) => 0.125 * Math.cos(2 * Math.PI * 500 * i / RATE)), 1e-4);
  }
});

Deno.test("in surround, each side gets its channel of the impulse, and the middle their mean", async () => {
  await using studio = new Studio({ layout: "7.1" });
  const source = studio.source(steady(0.5, 8 * 4800), { channels: 8 });
  const cases = [
    [[0.5], Array(8).fill(0.5)],
    [[0.75, 0.25], [0.75, 0.25, 0.5, 0.5, 0.75, 0.25, 0.75, 0.25]],
    [[1, 2, 3, 4, 5, 6, 7, 8].map((n) => n / 8)],
  ];
  for (const [frame, gains = frame] of cases) {
    const impulse = await studio.load(new Float32Array(frame), { channels: frame.length });
    const output = await studio.playWhole(source, { chain: convolution(impulse) });
    gains.forEach((gain, i) => near(channel(output, i, 8)[2400], 0.5 * gain, 1e-6));
  }
});

Deno.test("wet and dry ramp with no click, and set_chain with the same impulse keeps the tail", async () => {
  await using studio = new Studio();
  const { engine } = studio, impulse = await studio.load(taps(4801, { 4800: 0.5 }));
  await engine.set_chain("master", convolution(impulse));
  await engine.play(studio.tone(440, 2));
  const levelOf = (samples) => fitTone(left(samples).subarray(-2400), 440).level;
  near(levelOf(await studio.render(0.3)), 0.25, 1e-4);
  await engine.set_effect("master", 0, { wet: 0, dry: 1 }, 100);
  const ramp = await studio.render(0.2);
  below(click(left(ramp), 440), INAUDIBLE);
  near(left(ramp)[2400], 0.375, 0.001);
  near(levelOf(ramp), 0.5, 1e-4);
  await engine.set_chain("master", convolution(impulse, { wet: 0.5 }));
  near(levelOf(await studio.render(0.08)), 0.125, 1e-4);
  await fails(
    engine.set_effect("master", 0, { impulse: "a.wav" }),
    "invalid_params",
    "cannot ramp",
  );
});

Deno.test("a tail is heard whole through long silences, and the engine then rests", async () => {
  const rate = 8000, last = LIMITS.impulse_seconds * rate - 1;
  await using studio = new Studio({ sample_rate: rate });
  const { engine } = studio, tick = studio.source(taps(100, { 50: 0.5 }), { rate });
  const long = await studio.load(taps(last + 1, { [5 * rate]: 1, [last]: 0.5 }), { rate });
  const late = await studio.load(taps(3 * rate + 1, { [3 * rate]: 1 }), { rate });
  const chain = [...convolution(long), ...convolution(late)];
  await engine.set_bus("cave", { chain });
  for (const options of [{ chain }, { bus: "cave" }, { bus: "cave" }]) {
    const began = engine.now_ms(), output = left(await studio.playWhole(tick, options));
    assert.deepEqual(onsets(output), [8 * rate + 50, 3 * rate + last + 50]);
    near(engine.now_ms() - began, 23_000, 500);
  }
});

Deno.test("stop_all ends the tail, and later copies share the one transform", async () => {
  await using studio = new Studio();
  const { engine } = studio, tick = studio.source(taps(100, { 50: 0.5 }));
  const impulse = await studio.load(taps(RATE, { 0: 1, 24_000: 0.5 }));
  const { transform } = ConvolutionMemory.prototype, memories = new Set();
  using _ = { [Symbol.dispose]: () => ConvolutionMemory.prototype.transform = transform };
  ConvolutionMemory.prototype.transform = function (...args) {
    memories.add(this);
    transform.apply(this, args);
  };
  await engine.set_bus("cave", { chain: convolution(impulse) });
  await engine.play(tick, { bus: "cave" });
  await studio.render(0.1);
  await engine.stop_all();
  below(peak(await studio.render(1)), 1e-6);
  await engine.play(tick, { chain: convolution(impulse) });
  impulse.dispose();
  const output = left(await studio.playWhole(tick, { bus: "cave" }));
  near(output[24_050], 0.5, 1e-6);
  assert.equal(memories.size, 1);
});

Deno.test("an impulse may be an asset's name, a URL or a sound, and is listed", async () => {
  await using studio = new Studio();
  const { engine } = studio, path = studio.folder.wav(taps(200, { 100: 0.5 }));
  await using server = new Server(() => new Response(Deno.readFileSync(path)));
  await engine.register_asset("room", path);
  const tick = await studio.load(taps(100, { 50: 0.5 }));
  for (
    const impulse of ["room", new URL(`file://${path}`), server.url(), await engine.load(path)]
  ) {
    const chain = convolution(impulse);
    tick.play({ chain });
    near(left(await studio.rest())[150], 0.25, 1e-6);
    await engine.set_bus("cave", { chain });
    await engine.set_bus("copy", { chain: await chainOf(engine, "cave") });
    near(left(await studio.playWhole(tick, { bus: "copy" }))[150], 0.25, 1e-6);
    assert.equal(chain[0].impulse, impulse);
  }
  await engine.set_chain("cave", convolution(path, { dry: 0.5 }));
  assert.deepEqual(await chainOf(engine, "cave"), convolution(path, { wet: 1, dry: 0.5 }));
});

Deno.test("an impulse that is empty, too long or unreadable changes nothing", async () => {
  await using studio = new Studio();
  const { engine, folder } = studio, rate = 8000, chain = [{ type: "gain", db: -6 }];
  const long = steady(0.1, LIMITS.impulse_seconds * rate + 1);
  const disposed = await studio.load(steady(1, 1));
  disposed.dispose();
  await engine.set_bus("cave", { chain });
  for (
    const [impulse, ...error] of [
      [folder.wav(new Float32Array(0)), "invalid_params", "holds no sound"],
      [folder.write("nothing.wav", ""), "invalid_params", "holds no sound"],
      [folder.wav(long, { rate }), "invalid_params", "limit of 20 s"],
      [await studio.load(long, { rate }), "invalid_params", "limit of 20 s"],
      [folder.at("missing.wav"), "invalid_source", "missing.wav"],
      [disposed, "invalid_source", "disposed"],
      ...["", 3, {}, undefined].map((bad) => [bad, "invalid_params", "impulse must be a path"]),
    ]
  ) {
    const bad = { chain: convolution(impulse) };
    await fails(engine.set_bus("cave", { ...bad, volume: 0 }), ...error);
    await fails(engine.set_chain("cave", bad.chain), ...error);
    await fails(engine.play(studio.tone(440, 0.1), bad), ...error);
  }
  assert.deepEqual(await chainOf(engine, "cave"), chain);
  near(peak(await studio.playWhole(studio.tone(440, 0.1), { bus: "cave" })), 0.25, 0.001);
});

Deno.test("convolutions count against the chains' memory, and give it back", async () => {
  await using studio = new Studio();
  const { engine } = studio;
  const chain = convolution(await studio.load(new Float32Array(10 * RATE)));
  async function fill() {
    for (let count = 0;; count++) {
      const error = await engine.set_bus(`bus${count}`, { chain }).catch((error) => error);
      if (!error) continue;
      assert.match(error.message, /chains and their tails would pass the limit/);
      return count;
    }
  }
  // A copy takes 8.8 MiB. Had each been charged for the impulse too, fewer than 40 would fit.
  const count = await fill();
  near(count, 57, 2);
  for (let i = 0; i < count; i++) await engine.set_chain(`bus${i}`, []);
  for (let i = 0; i < 100; i++) {
    await engine.set_chain("master", convolution(await studio.load(new Float32Array(RATE))));
  }
  await engine.set_chain("master", []);
  assert.equal(await fill(), count);
});

Deno.test("a long impulse is transformed in many turns of the event loop", async () => {
  await using studio = new Studio();
  const impulse = await studio.load(noise(2 * 10 * 44_100), { rate: 44_100, channels: 2 });
  let turns = 0, loaded = false;
  const loading = studio.engine.set_chain("master", convolution(impulse)).then(() => loaded = true);
  for (; !loaded; turns++) await new Promise((resolve) => setImmediate(resolve));
  await loading;
  above(turns, 5);
});

Deno.test("NullBackend lists a convolution, and opens no file", async () => {
  await using engine = new SonicEngine(new NullBackend());
  await engine.set_bus("cave", { chain: convolution("/no/such.wav") });
  await engine.set_effect("cave", 0, { wet: 0.5 });
  assert.deepEqual(
    await chainOf(engine, "cave"),
    convolution("/no/such.wav", { wet: 0.5, dry: 0 }),
  );
});

Deno.test("a disposed sound is kept for a restart only while a chain has it as its impulse", async () => {
  const log = new SettingsLog(() => 0),
    loads = () => log.commands.filter(([name]) => name === "load");
  const run = (method, ...args) => log.run({ run: () => Promise.resolve() }, method, args);
  await run("load", "id", { kind: "asset", asset_ref: "cave.wav" });
  await run("set_bus", "cave", { chain: convolution({ kind: "loaded", sound_id: "id" }) });
  await run("unload", "id");
  assert.equal(loads().length, 1);
  await run("set_bus", "cave", { chain: [] });
  assert.equal(loads().length, 0);
});

Deno.test("a bus's volume that is set while its impulse loads is kept", async () => {
  await using studio = new Studio();
  const { engine } = studio, impulse = await studio.load(noise(RATE));
  engine.bus("cave", { chain: convolution(impulse), volume: 1 }).set_volume(0.2);
  await until(async () => (await chainOf(engine, "cave"))?.length === 1);
  assert.equal((await engine.list_buses()).find(({ bus }) => bus === "cave").volume, 0.2);
});
