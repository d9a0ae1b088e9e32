import {
  AL,
  Buffer,
  Context,
  Device,
  EffectSlot,
  Filter,
  formatOf,
  loadBuffer,
  open,
  OpenALError,
  SndfileError,
  Source,
  version,
} from "../../ffi/openal/mod.ts";
import { searchPaths } from "../../ffi/native/library.ts";
import { OPENAL } from "../../ffi/openal/library.ts";
import { SNDFILE } from "../../ffi/sndfile/library.ts";
import { above, assert, near } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { fitTone, interleave, left, peak, RATE, right, rms, tone } from "../support/signals.ts";

const MONO = { channels: 1, sampleRate: RATE };

function render(session, frames = 4800) {
  const stereo = new Float32Array(2 * frames);
  session.device.render(stereo);
  return stereo;
}

const throwsCode = (action, code) =>
  assert.throws(
    action,
    (error) => error instanceof OpenALError && error.code === code,
    String(action),
  );

Deno.test("a source plays its buffer from where it is, and goes through its states", () => {
  using session = open({ loopback: true });
  const buffer = new Buffer(session.context).fill(tone(1000, RATE), MONO);
  const source = new Source(session.context, buffer);
  assert.deepEqual([source.state, buffer.duration], ["initial", 1]);
  source.position = [1, 0, 0];
  source.play();
  const output = render(session);
  above(rms(right(output)), 4 * rms(left(output)));
  above(fitTone(right(output).subarray(480), 1000).snr, 60);
  source.pause();
  assert.equal(source.state, "paused");
  near(source.offset, 0.1, 1e-3);
  source.play();
  render(session, RATE);
  assert.equal(source.state, "stopped");
});

Deno.test("two contexts can be used in turn without touching each other", () => {
  using loud = open({ loopback: true });
  using quiet = open({ loopback: true });
  const source = new Source(loud.context, new Buffer(loud.context).fill(tone(440, RATE), MONO));
  quiet.context.listener.gain = 0;
  source.play();
  above(peak(render(loud)), 0.2);
  assert.equal(peak(render(quiet)), 0);
  throwsCode(() => source.attach(new Buffer(quiet.context)), "AL_INVALID_NAME");
});

Deno.test("a wrong value throws, with OpenAL's name for the error", () => {
  using session = open({ loopback: true });
  const buffer = new Buffer(session.context).fill(tone(440, 100), MONO);
  const source = new Source(session.context, buffer);
  throwsCode(() => source.gain = -1, "AL_INVALID_VALUE");
  throwsCode(() => source.position = [NaN, 0, 0], "AL_INVALID_VALUE");
  throwsCode(() => source.setFloat(12345, 1), "AL_INVALID_ENUM");
  throwsCode(() => buffer.dispose(), "AL_INVALID_OPERATION");
  throwsCode(() => new Buffer(session.context).fill(tone(440, 100), MONO, 101), "AL_INVALID_VALUE");
  throwsCode(() => session.device.render(new Float32Array(10), 6), "ALC_INVALID_VALUE");
  throwsCode(() => new EffectSlot(session.context, { type: 999 }), "AL_INVALID_VALUE");
  throwsCode(() => formatOf(3, "int16"), "AL_INVALID_ENUM");
  assert.equal(formatOf(2, "int16"), AL.FORMAT_STEREO16);
  assert.equal(source.gain, 1);
});

Deno.test("closing a device disposes all that was made on it, and any later use throws", () => {
  const device = Device.loopback();
  const context = Context.create(device);
  const buffer = new Buffer(context).fill(tone(440, 100), MONO);
  const source = new Source(context, buffer);
  const filter = new Filter(context);
  source.setSend(0, new EffectSlot(context, { type: AL.EFFECT_REVERB }), filter);
  source.play();
  device.dispose();
  for (
    const use of [
      () => source.play(),
      () => source.state,
      () => buffer.fill(tone(440, 100), MONO),
      () => filter.set(1),
      () => context.listener.position,
      () => new Source(context),
      () => Context.create(device),
      () => device.render(new Float32Array(2)),
      () => device.name,
    ]
  ) throwsCode(use, "DISPOSED");
  for (const each of [source, buffer, context, device]) each.dispose();
});

Deno.test("loadBuffer decodes a file, in mono if asked, and names one that is not audio", async () => {
  using folder = new Folder();
  using session = open({ loopback: true });
  const input = folder.wav(interleave(tone(440, 4800), tone(660, 4800)), { channels: 2 });
  const path = folder.encode(input, "a.flac");
  const [stereo, mono] = [
    await loadBuffer(session.context, path),
    await loadBuffer(session.context, path, { mono: true }),
  ];
  assert.deepEqual([stereo.channels, stereo.frames, mono.channels, mono.frames], [
    2,
    4800,
    1,
    4800,
  ]);
  await assert.rejects(
    loadBuffer(session.context, folder.write("notes.wav", "hello")),
    (error) => error instanceof SndfileError && error.message.includes("notes.wav"),
  );
});

Deno.test("the version is that of OpenAL Soft", () => {
  assert.match(version(), /^1\.(19|[2-9]\d)\.\d+$/);
});

Deno.test("on macOS and Windows, OpenAL Soft is sought before any other OpenAL", () => {
  const mac = searchPaths(OPENAL, "darwin");
  assert.equal(mac[0], "/opt/homebrew/opt/openal-soft/lib/libopenal.1.dylib");
  assert.ok(mac.every((path) => !path.includes("framework")));
  assert.equal(searchPaths(OPENAL, "windows")[0], "soft_oal.dll");
  assert.ok(
    searchPaths(SNDFILE, "darwin").includes("/usr/local/opt/libsndfile/lib/libsndfile.1.dylib"),
  );
});
