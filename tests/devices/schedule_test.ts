import { SidecarBackend, SonicEngine, Tempo } from "../../mod.ts";
import { assert, below, near, sleep, until } from "../support/assert.ts";
import { deviceId, Pulse, realTimeTest } from "../support/pulse.ts";
import { left, onsets, RATE, steady, tick } from "../support/signals.ts";

const samples = (data, sample_rate = RATE) => ({ kind: "samples", data, sample_rate, channels: 1 });
const gaps = (stereo) => onsets(left(stereo)).map((at, i, all) => at - all[i - 1]).slice(1);

for (const latency of ["low", "normal", "high"]) {
  realTimeTest(
    `at ${latency} latency, ticks are 6,000 frames apart, given at once or one by one`,
    async () => {
      await using pulse = await Pulse.start("a");
      const { engine, events } = pulse.engine({ latency });
      const sound = await engine.load(samples(tick(44100), 44100));
      const tempo = new Tempo(engine, { bpm: 480, look_ahead_ms: 0 });
      await [0, 1, 2, 3].map((beat) => sound.play({ at_ms: tempo.time_of(beat) })).at(-1).ended;
      // Each of these is asked for only once the one before it has been heard, in silence.
      const beats = [3];
      for (let i = 0; i < 3; i++) {
        await sleep(100);
        beats.push(Math.ceil(tempo.beat_at(engine.now_ms() + engine.lead_ms())));
        await sound.play({ at_ms: tempo.time_of(beats.at(-1)) }).ended;
      }
      const later = beats.slice(1).map((beat, i) => 6000 * (beat - beats[i]));
      assert.deepEqual(gaps(await pulse.a.all()), [6000, 6000, 6000, ...later]);
      assert.deepEqual(events.underrun, []);
    },
  );
}

realTimeTest(
  "a tempo keeps time from a cold start, after a rest, and through the sidecar",
  async () => {
    await using pulse = await Pulse.start("a");
    await using sidecar = new SonicEngine(new SidecarBackend());
    const own = pulse.engine().engine;
    for (const [engine, restMs] of [[own, 0], [pulse.engine().engine, 1500], [sidecar, 0]]) {
      const from = pulse.a.frames;
      const sound = await engine.load(samples(tick()));
      await sleep(restMs);
      let last;
      for await (const { at_ms } of new Tempo(engine, { bpm: 120 }).steps(0.25, 10)) {
        last = sound
          .play({ at_ms });
      }
      await last.ended;
      assert.deepEqual(gaps((await pulse.a.all()).subarray(2 * from)), Array(9).fill(6000));
    }
  },
);

realTimeTest(
  "a ramp begins on its frame at the device, and the clock is that of what is heard",
  async () => {
    await using pulse = await Pulse.start("a");
    const { engine } = pulse.engine();
    const sound = await engine.load(samples(steady(0.5, 100)));
    const at_ms = engine.now_ms() + engine.lead_ms();
    const voice = sound.play({ at_ms, loop: true });
    voice.set_volume(0.5, { at_ms: at_ms + 250, ms: 100 });
    voice.stop({ at_ms: at_ms + 500 });
    await voice.ended;
    near(engine.now_ms(), at_ms + 530, 50, "the time of its end");
    const heard = left(await pulse.a.all()), start = heard.findIndex(Boolean);
    assert.equal(heard.findIndex((sample, i) => i >= start && sample < 0.5) - start, 12_001);
    assert.equal(heard.findLastIndex(Boolean) - start, 24_479);
  },
);

realTimeTest(
  "the clock goes on through silence and a device's rest, and never goes back",
  async () => {
    await using pulse = await Pulse.start("a", "b");
    const { engine } = pulse.engine();
    const sound = await engine.load(samples(steady(0.1, 9600)));
    const output_device_id = await deviceId(engine, "b");
    const behind = performance.now() - engine.now_ms();
    let latest = 0;
    for (const options of [{}, { output_device_id }]) {
      const ended = [sound.play(), sound.play(options)].map((voice) => voice.ended);
      const end = performance.now() + 1800;
      await until(() => {
        assert.ok(latest <= (latest = engine.now_ms()));
        return performance.now() > end;
      });
      assert.deepEqual(await Promise.all(ended), ["completed", "completed"]);
    }
    below(Math.abs(performance.now() - engine.now_ms() - behind), 200, "its drift in ms");
    assert.ok((await pulse.b.all()).some(Boolean));
  },
);
