import { above, assert, below, near, sameSamples, until } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { finish, ROOT, run, start } from "../support/process.ts";
import { deviceId, Pulse, realTimeTest } from "../support/pulse.ts";
import {
  fitTone,
  frequency,
  left,
  noise,
  peak,
  RATE,
  right,
  rms,
  tone,
} from "../support/signals.ts";

const path = (name) => `${ROOT}examples/${name}.ts`;

/** Runs an example, and gives its output with what the sink played, from its first sound on. */
async function hear(recorder, name, args = []) {
  const from = recorder.frames;
  const result = await run(path(name), args);
  const stereo = (await recorder.all()).subarray(2 * from);
  const audible = (sample) => Math.abs(sample) > 1e-3;
  const sound = stereo.subarray(stereo.findIndex(audible) & ~1, stereo.findLastIndex(audible) & ~1);
  const part = (side, from, to) =>
    side(sound).subarray(from * sound.length / 2, to * sound.length / 2);
  return { ...result, seconds: sound.length / 2 / RATE, part };
}

/** The median over short stretches, which a gap on a busy machine does not upset. */
function median(samples, measure) {
  const values = Array.from(
    { length: Math.floor(samples.length / 2400) },
    (_, i) => measure(samples.subarray(2400 * i, 2400 * (i + 1))) || 0,
  );
  return values.sort((a, b) => a - b)[values.length >> 1];
}
const levelOf = (samples, hertz) => median(samples, (part) => fitTone(part, hertz).level);

realTimeTest("each example does what it says", async (t) => {
  await using pulse = await Pulse.start("a", "b");
  using folder = new Folder();

  await t.step("static_source", async () => {
    const child = start(path("openal/static_source"), [], { stdin: "piped" });
    const keys = child.stdin.getWriter();
    await keys.write(new TextEncoder().encode("p"));
    await pulse.a.heard();
    await keys.write(new TextEncoder().encode("hpsq"));
    await keys.close();
    assert.match((await finish(child)).stdout, /\nplaying\npaused\nplaying\nstopped\n$/);
    await pulse.a.all();
  });

  await t.step("fade_away", async () => {
    const { part, seconds } = await hear(pulse.a, "openal/fade_away");
    above(seconds, 1.5);
    below(rms(part(left, 0.8, 1)), rms(part(left, 0, 0.2)) / 5);
  });

  await t.step("several_sources", async () => {
    const { part } = await hear(pulse.a, "openal/several_sources");
    const balance = (hertz) => levelOf(part(right, 0, 1), hertz) / levelOf(part(left, 0, 1), hertz);
    below(balance(400), 0.5);
    near(balance(500), 1, 0.1);
    above(balance(600), 2);
  });

  await t.step("drum_machine", async () => {
    const { part } = await hear(pulse.a, "drum_machine", ["2"]);
    const heard = part(left, 0, 1);
    above(rms(heard.subarray(0, 2400)), 0.2);
    // The second bar is the first, to the frame. A bar's last snare rings into the next.
    sameSamples(heard.subarray(102_000, 180_000), heard.subarray(6000, 84_000), 1e-6);
  });

  await t.step("moving_scene", async () => {
    const { part } = await hear(pulse.a, "moving_scene");
    const [coming, going] = [part(left, 0.15, 0.3), part(right, 0.7, 0.85)];
    near(median(coming, frequency), 110 * 343.3 / (343.3 - 19.2), 1);
    near(median(going, frequency), 110 * 343.3 / (343.3 + 19.2), 1);
    above(rms(coming), 3 * rms(part(right, 0.15, 0.3)));
    above(rms(going), 3 * rms(part(left, 0.7, 0.85)));
  });

  await t.step("filter_sweep", async () => {
    const { part } = await hear(pulse.a, "filter_sweep");
    above(frequency(part(left, 0.48, 0.54)), 10 * frequency(part(left, 0.95, 0.98)));
  });

  await t.step("own_effect", async () => {
    const { part } = await hear(pulse.a, "own_effect");
    const quietest = (samples) =>
      Math.min(
        ...Array.from({ length: 40 }, (_, i) => peak(samples.subarray(240 * i, 240 * (i + 1)))),
      );
    below(quietest(part(left, 0.85, 1)), 0.02 * peak(part(left, 0.85, 1)));
    above(quietest(part(left, 0.03, 0.2)), 0.7 * peak(part(left, 0, 0.2)));
  });

  await t.step("spectrum", async () => {
    const { stdout } = await hear(pulse.a, "spectrum", [folder.wav(tone(1000, RATE))]);
    assert.match(stdout, /\r40 Hz {26,29}\S*▇\S* +20 kHz/);
  });

  await t.step("microphone_echo", async () => {
    const { engine } = pulse.engine(), output_device_id = await deviceId(engine, "b");
    const hearing = hear(pulse.a, "microphone_echo", ["3", output_device_id]);
    await until(async () =>
      (await pulse.pactl("list", "short", "source-outputs")).split("\n").length > 2
    );
    await pulse.b.next(0.5);
    await engine.play(folder.wav(tone(1000, 4800)), { output_device_id });
    const heard = (await hearing).part(left, 0, 1);
    near(peak(heard.subarray(15_400, 18_000)) / peak(heard.subarray(1000, 3600)), 0.5, 0.02);
  });

  await t.step("choose_device", async () => {
    const from = pulse.a.frames;
    const { stdout, part } = await hear(pulse.b, "openal/choose_device", ["1"]);
    assert.match(stdout, /^OpenAL Soft 1\.\d+.*\n0 {2}Sink A\n1 {2}Sink B\nPlaying on Sink B\n$/);
    above(levelOf(part(left, 0, 1), 440), 0.1);
    assert.equal(peak(pulse.a.samples(from)), 0);
  });

  await t.step("shared_buffer", async () => {
    const { part } = await hear(pulse.a, "openal/shared_buffer");
    for (const hertz of [440, 550, 660]) above(levelOf(part(left, 0, 0.6), hertz), 0.1);
  });

  await t.step("load_file", async () => {
    const files = [
      folder.at("gone"),
      folder.write("text", "hello"),
      folder.wav(tone(700, RATE / 2)),
    ];
    const { code, stderr, part } = await hear(pulse.a, "openal/load_file", files);
    assert.equal(stderr, `${files[0]}: no such file\n${files[1]}: not audio\n`);
    assert.equal(code, 1);
    above(levelOf(part(left, 0, 1), 700), 0.2);
  });

  await t.step("doppler", async () => {
    const { part } = await hear(pulse.a, "openal/doppler");
    near(median(part(left, 0, 0.25), frequency), 440 * 343.3 / (343.3 - 30), 4);
    near(median(part(right, 0.75, 1), frequency), 440 * 343.3 / (343.3 + 30), 4);
  });

  await t.step("hrtf_orbit", async () => {
    const { stdout, part } = await hear(pulse.a, "openal/hrtf_orbit", [folder.wav(noise(RATE))]);
    assert.equal(stdout, "HRTF is on\n");
    above(rms(part(right, 0.15, 0.35)), 2 * rms(part(left, 0.15, 0.35)));
    above(rms(part(left, 0.65, 0.85)), 2 * rms(part(right, 0.65, 0.85)));
  });

  await t.step("play_file", async () => {
    const { code, part } = await hear(pulse.a, "play_file", [folder.wav(tone(700, RATE))]);
    assert.equal(code, 0);
    near(levelOf(part(left, 0.55, 1), 700), 0.5, 0.01);
    below(rms(part(left, 0, 0.1)), 0.1);
  });

  await t.step("custom_decoder", async () => {
    const { part } = await hear(pulse.a, "custom_decoder");
    near(median(part(left, 0, 0.2), frequency), 440, 2);
    near(median(part(left, 0.8, 1), frequency), 880, 2);
  });
});
