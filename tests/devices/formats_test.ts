import { assert, near, sameSamples } from "../support/assert.ts";
import { sonal } from "../support/process.ts";
import { deviceId, Pulse, realTimeTest } from "../support/pulse.ts";
import {
  frameNumbers,
  gainsOfTones,
  identity,
  noise,
  numbered,
  peak,
  RATE,
  tonePerChannel,
  trim,
} from "../support/signals.ts";

const FRONT = "front-left,front-right", SIX = `${FRONT},front-center,lfe`;
const CASES = [
  ["5.1", 6, `${SIX},rear-left,rear-right`, identity(6)],
  ["5.1", 6, `${SIX},side-left,side-right`, identity(6)],
  ["7.1", 8, `${SIX},rear-left,rear-right,side-left,side-right`, identity(8)],
  ["quad", 4, `${FRONT},rear-left,rear-right`, identity(4)],
  ["5.1", 6, FRONT, [[1, 0, 0.7, 0, 0.7, 0], [0, 1, 0.7, 0, 0, 0.7]]],
  ["5.1", 2, `${SIX},rear-left,rear-right`, [[1, 0], [0, 1], [0, 0], [0, 0], [0, 0], [0, 0]]],
];

realTimeTest(
  "each channel reaches its speaker, and a device with fewer gets a downmix",
  async () => {
    await using pulse = await Pulse.start();
    for (const [i, [layout, channels, map, expected]] of CASES.entries()) {
      await pulse.plug(`s${i}`, { map });
      const path = pulse.folder.wav(tonePerChannel(channels, RATE / 2), { channels });
      const { code, stderr } = await sonal([
        "play",
        path,
        "--layout",
        layout,
        "--device",
        `Sink S${i}`,
      ]);
      assert.equal(code, 0, stderr);
      assert.equal(stderr.includes("2 channels, so the 5.1 mix is folded down"), map === FRONT);
      const heard = await pulse[`s${i}`].all(),
        speakers = expected.length,
        first = heard.findIndex(Boolean);
      assert.deepEqual(
        gainsOfTones(heard.subarray(first - first % speakers), speakers, channels),
        expected,
        map,
      );
    }
    await pulse.plug("m", { map: "mono" });
    await sonal([
      "play",
      pulse.folder.wav(tonePerChannel(6, RATE / 2), { channels: 6 }),
      "--layout",
      "5.1",
      "--device",
      "Sink M",
    ]);
    assert.deepEqual(gainsOfTones(trim(await pulse.m.all()), 1, 6)[0].map(Boolean), [
      true,
      true,
      true,
      false,
      true,
      true,
    ]);
  },
);

realTimeTest("a 7.1.4 device plays 7.1", async () => {
  await using pulse = await Pulse.start();
  const top = "top-front-left,top-front-right,top-rear-left,top-rear-right";
  await pulse.plug("a", { map: `${SIX},rear-left,rear-right,side-left,side-right,${top}` });
  const path = pulse.folder.wav(tonePerChannel(8, RATE / 2), { channels: 8 });
  assert.doesNotMatch((await sonal(["play", path, "--layout", "7.1"])).stderr, /folded/);
  const heard = await pulse.a.all(), first = heard.findIndex(Boolean);
  const gains = gainsOfTones(heard.subarray(first - first % 12), 12, 8);
  assert.deepEqual(gains.slice(0, 8), identity(8));
});

realTimeTest("a device of a low rate gets a long file whole, at each latency", async () => {
  await using pulse = await Pulse.start();
  await pulse.plug("a", { rate: 8000 });
  const path = pulse.folder.wav(numbered(25 * 8000), { channels: 2, rate: 8000 });
  for (const latency of ["normal", "high"]) {
    const from = pulse.a.frames, args = ["--latency", latency, "--duration", "2.5"];
    assert.equal((await sonal(["play", path, ...args])).code, 0);
    await pulse.a.next(0.4);
    const numbers = frameNumbers(pulse.a.samples(from));
    sameSamples(numbers.slice(0, 19_000), [...Array(19_000).keys()]);
  }
});

Deno.test(
  "after a move to a device of another rate, samples stay within full scale",
  async () => {
    await using pulse = await Pulse.start("a");
    await pulse.plug("b", { rate: 44100 });
    const { engine } = pulse.engine(), data = noise(RATE, 1, 0.9);
    await engine.play({ kind: "samples", data, sample_rate: RATE, channels: 2 }, { loop: true });
    await pulse.a.heard();
    await engine.set_output_device(await deviceId(engine, "b"));
    await pulse.b.heard();
    const top = peak(await pulse.b.next(1));
    assert.ok(top > 0.9 && top <= 1, `the peak is ${top}`);
  },
);

realTimeTest("quick moves away and back do not add two streams up", async () => {
  await using pulse = await Pulse.start("a", "b");
  const { engine } = pulse.engine(), data = new Float32Array(RATE).fill(0.9);
  const ids = [await deviceId(engine, "b"), await deviceId(engine, "a")];
  await engine.play({ kind: "samples", data, sample_rate: RATE, channels: 1 }, { loop: true });
  await pulse.a.heard();
  for (let i = 0; i < 10; i++) await engine.set_output_device(ids[i % 2]);
  for (const sink of [pulse.a, pulse.b]) near(peak(await sink.all()), 0.9, 0.1);
});
