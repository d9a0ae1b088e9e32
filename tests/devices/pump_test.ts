import { blockFramesAt, LATENCY_PROFILES } from "../../src/devices/latency.ts";
import { Pump } from "../../src/devices/pump.ts";
import { Repairs } from "../../src/dsp/repairs.ts";
import { SharedControls } from "../../src/graph/controls.ts";
import { Graph } from "../../src/graph/graph.ts";
import { Voice } from "../../src/graph/voice/voice.ts";
import { ClipFeed } from "../../src/sources/feed/clip_feed.ts";
import { above, assert, below, near, sameSamples } from "../support/assert.ts";
import {
  click,
  frameNumbers,
  INAUDIBLE,
  interleave,
  join,
  left,
  noise,
  numbered,
  peak,
  right,
  steady,
  tone,
  trim,
} from "../support/signals.ts";

const RATES = [8000, 11025, 16000, 22050, 32000, 44100, 48000, 96000, 192000];

/** Takes sound as OpenAL does: a whole buffer as it starts, and then a period at a time. */
class FakeSink {
  device = { connected: true, hrtf: false };
  paused = true;
  heard = [];
  #queued = new Float32Array(0);
  #taken = 0;
  #owed = 0;

  constructor(sampleRate, { period }, speakers = "LR") {
    const source = {
      state: "stopped",
      play: () => (source.state = "playing", this.#owed = 3 * period),
    };
    Object.assign(this, { sampleRate, period, speakers, periodSeconds: period / sampleRate });
    this.latencySeconds = this.bufferSeconds = 3 * this.periodSeconds;
    this.queue = {
      source,
      played: () => source.state === "playing" ? this.#taken : null,
      push: (samples, frames) =>
        this.#queued = join(this.#queued, samples.subarray(0, frames * speakers.length)),
      clear: () => (source.state = "stopped", this.#taken = 0, this.#queued = new Float32Array(0)),
    };
  }

  advance(seconds) {
    const { source } = this.queue, length = this.period * this.speakers.length;
    this.#owed += seconds * this.sampleRate;
    for (; source.state === "playing" && this.#owed >= this.period; this.#owed -= this.period) {
      if (this.#queued.length < length) source.state = "stopped";
      this.heard.push(this.#queued.slice(0, length));
      this.#queued = this.#queued.subarray(length);
      this.#taken += this.period;
    }
  }
}

/** A pump whose graph plays these stereo samples once. */
function rig(sampleRate, latency, samples) {
  const profile = LATENCY_PROFILES[latency], blockFrames = blockFramesAt(profile, sampleRate);
  const controls = new SharedControls("LR", new Repairs(assert.fail));
  const graph = new Graph({ sampleRate, hrtf: false, cushionSeconds: 0, leadSeconds: 0, controls });
  const feed = new ClipFeed({ samples, sampleRate, channels: 2, details: {} }, null, 0);
  const owner = { soundingChanged() {}, finished() {} };
  new Voice(graph, controls.addBus(), feed, {}, owner).start(0, "near");
  const pump = new Pump(graph, blockFrames), found = new Set();
  function run(sink, seconds = Infinity) {
    const tick = profile.tickMs / 1000;
    const lead = Math.max(profile.leadSeconds, 2 * sink.periodSeconds + blockFrames / sampleRate);
    for (let time = 0; time < seconds && (time === 0 || pump.running); time += tick) {
      found.add(pump.feed(sink, lead));
      sink.advance(tick);
    }
    return join(...sink.heard);
  }
  return { pump, run, found, sink: (rate, speakers) => new FakeSink(rate, profile, speakers) };
}

for (const latency in LATENCY_PROFILES) {
  Deno.test(`every frame reaches a sink of any rate, in order and once: ${latency}`, () => {
    for (const rate of RATES) {
      const samples = numbered(Math.max(rate, 40_000));
      const { run, sink, found } = rig(rate, latency, samples);
      const heard = run(sink(rate));
      sameSamples(heard.subarray(0, samples.length), samples);
      assert.equal(peak(heard.subarray(samples.length)), 0);
      assert.deepEqual([...found], ["fine"], `${rate} Hz`);
    }
  });

  Deno.test(`a sink of another rate gets all of it, within full scale: ${latency}`, () => {
    for (const [from, to] of [[48000, 44100], [48000, 8000], [16000, 192000], [192000, 11025]]) {
      const loud = rig(from, latency, noise(from, 1, 0.99).map(Math.sign));
      const heard = loud.run(loud.sink(to));
      assert.ok(peak(heard) <= 1 && peak(heard) > 0.9, `${from} to ${to} Hz: ${peak(heard)}`);
      const sine = tone(440, from / 2, { rate: from, phase: 0 });
      const { run, sink, found } = rig(from, latency, interleave(sine, sine));
      const expected = tone(440, Math.floor(to / 2), { rate: to, phase: 0 }).subarray(0, -to / 50);
      sameSamples(left(run(sink(to))).subarray(0, expected.length), expected, 1e-3);
      assert.deepEqual([...found], ["fine"]);
    }
  });

  Deno.test(`what a lost sink never played goes to the next: ${latency}`, () => {
    for (const rate of [8000, 48000, 192000]) {
      const frames = Math.max(rate, 60_000),
        { pump, run, sink } = rig(rate, latency, numbered(frames));
      run(sink(rate), frames / rate / 3);
      const { heard } = pump;
      pump.rewind();
      const numbers = frameNumbers(run(sink(rate)));
      near(numbers[0], heard - 2048, 2048 + 16, "the first frame");
      assert.ok(numbers.every((number, i) => i === 0 || number === numbers[i - 1] + 1));
      assert.equal(numbers.at(-1), frames - 1);
    }
  });

  Deno.test(`a move to a sink of another rate clicks on neither: ${latency}`, () => {
    const sine = tone(200, 3 * 48000, { phase: 0 });
    const { pump, run, sink } = rig(48000, latency, interleave(sine, sine));
    const [first, second] = [sink(48000), sink(44100)];
    run(first, 0.5);
    pump.handOff(first);
    first.advance(5);
    const [before, after] = [left(join(...first.heard)), left(run(second))];
    below(click(before.subarray(100), 200), INAUDIBLE);
    below(click(trim(after).subarray(0, -1000), 200, 44100), INAUDIBLE);
    near(trim(before).length / 48000 + trim(after).length / 44100, 3, 0.02, "the length");
  });
}

Deno.test("a gap loses no frame, and the sound fades in after it", () => {
  const { run, sink, found } = rig(48000, "normal", numbered(96000)), device = sink(48000);
  run(device, 0.5);
  device.advance(1);
  const numbers = frameNumbers(run(device));
  assert.ok(found.has("underrun"));
  assert.ok(numbers.every((number, i) => i === 0 || number - numbers[i - 1] > 0));
  above(numbers.length, 96000 - 8);
});

Deno.test("on a device, the limiter sees a peak that begins a block coming", () => {
  const spiked = steady(0.5, 9600);
  spiked[4096] = 2;
  const { run, sink } = rig(48000, "normal", interleave(spiked, steady(0.5, 9600)));
  const heard = run(sink(48000)).subarray(0, 2 * 9600);
  sameSamples(left(heard).subarray(0, 4096), right(heard).subarray(0, 4096));
  near(heard[2 * 4096] / heard[2 * 4096 + 1], 4, 1e-5, "the peak against the other channel");
});
