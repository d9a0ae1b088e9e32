// One suite for every backend that makes sound. Each rig gives what came out while it waited.
import { OpenALBackend, SidecarBackend, SonicEngine } from "../../mod.ts";
import { above, assert, below, fails, near, sameSamples, until } from "../support/assert.ts";
import { asset, chunk, memory, stream, wav } from "../support/files.ts";
import { CLI, RUN } from "../support/process.ts";
import { Pulse, realTimeTest } from "../support/pulse.ts";
import {
  click,
  frameNumbers,
  frequency,
  INAUDIBLE,
  join,
  left,
  numbered,
  peak,
  RATE,
  right,
  rms,
  steady,
  tone,
  trim,
} from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

function offlineRig() {
  const studio = new Studio();
  const parts = [];
  return {
    engine: studio.engine,
    folder: studio.folder,
    async listen(seconds) {
      parts.push(await studio.render(seconds));
      return parts.at(-1);
    },
    async settle() {
      await this.listen(0.1);
    },
    async takeAll() {
      return join(...parts.splice(0), await studio.rest());
    },
    [Symbol.asyncDispose]: () => studio[Symbol.asyncDispose](),
  };
}

async function deviceRig(makeBackend) {
  const pulse = await Pulse.start("a");
  const engine = new SonicEngine(makeBackend());
  let from = 0;
  return {
    engine,
    folder: pulse.folder,
    listen: (seconds) => pulse.a.next(seconds),
    settle: () => pulse.a.next(0.35),
    async takeAll() {
      await Promise.all(
        (await engine.list_playbacks()).map(({ playback_id }) => engine.ended(playback_id)),
      );
      const samples = (await pulse.a.all()).subarray(from);
      from += samples.length;
      return samples;
    },
    async [Symbol.asyncDispose]() {
      await engine.dispose();
      await pulse[Symbol.asyncDispose]();
    },
  };
}

/** What every backend does, even over a runtime that knows only ndjson-stdio-v1. */
const BASICS = {
  async "a file comes out sample for sample, and its ending is told once"(
    { engine, folder, takeAll },
  ) {
    const input = numbered(RATE / 4);
    const endings = [];
    const off = engine.on("playback_ended", (event) => endings.push(event));
    const playback_id = await engine.play(asset(folder.wav(input, { channels: 2 })));
    assert.equal((await engine.get_playback_state(playback_id)).duration_ms, 250);
    sameSamples(trim(await takeAll()), input);
    assert.equal(await engine.ended(playback_id), "completed");
    engine.handlePlaybackEnded(playback_id, "stopped");
    assert.deepEqual(endings, [{ playback_id, reason: "completed" }]);
    off();
  },

  async "volume, master volume, pan, pause, resume and stop are heard, with no click"(rig) {
    const { engine, folder } = rig;
    const id = await engine.play(asset(folder.wav(tone(400, RATE))), {
      loop: true,
      fade_in_ms: 20,
    });
    await engine.set_volume(id, 0.5);
    await engine.set_volume("master", 0.5);
    await engine.set_pan(id, -1);
    await rig.settle();
    const heard = await rig.listen(0.1);
    near(peak(left(heard)), 0.125, 1e-4);
    assert.equal(peak(right(heard)), 0);
    await engine.pause(id);
    await rig.settle();
    assert.equal(peak(await rig.listen(0.05)), 0);
    const { status, volume, pan, loop } = await engine.get_playback_state(id);
    assert.deepEqual([status, volume, pan, loop], ["paused", 0.5, -1, true]);
    await engine.resume(id);
    await engine.set_volume("master", 1);
    await rig.settle();
    near(peak(await rig.listen(0.05)), 0.25, 1e-4);
    await engine.stop(id);
    await engine.stop(id);
    below(click(left(await rig.takeAll()), 400), INAUDIBLE);
    assert.equal(await engine.ended(id), "stopped");
  },

  async "a start and a seek land where they were told to"(rig) {
    const { engine, folder } = rig;
    const id = await engine.play(asset(folder.wav(numbered(5 * RATE), { channels: 2 })), {
      start_ms: 1000,
    });
    await rig.settle();
    await engine.seek(id, 4700);
    near((await engine.get_playback_state(id)).position_ms, 4700, 100);
    const frames = frameNumbers(await rig.takeAll());
    assert.deepEqual([frames[0], frames.at(-1), frames.includes(4 * RATE)], [
      RATE,
      5 * RATE - 1,
      false,
    ]);
  },

  async "a replacement takes over, and a lease that is not renewed stops it"(rig) {
    const { engine, folder } = rig;
    const old = await engine.play(asset(folder.wav(steady(0.1, RATE))), { loop: true });
    const id = await engine.replace_playback(old, asset(folder.wav(steady(0.3, RATE))), {
      loop: true,
      crossfade_ms: 30,
      owner_lease_ms: 60_000,
    });
    await rig.settle();
    assert.equal(await engine.ended(old), "stopped");
    near(peak(await rig.listen(0.05)), 0.3, 1e-6);
    await engine.renew_lease(id, 20);
    await rig.takeAll();
    assert.equal(await engine.ended(id), "lease_expired");
    assert.equal(peak(await rig.listen(0.05)), 0);
    await fails(engine.renew_lease(id, 20), "lease_expired");
  },

  async "errors keep their codes"({ engine, folder }) {
    await fails(engine.play(asset(folder.at("none.wav"))), "invalid_source", "none.wav");
    await fails(engine.play(asset(folder.write("a.txt", "words"))), "unsupported_format");
    await fails(
      engine.play({ kind: "synthesis", text: "a", voice: "x" }),
      "synthesis_voice_not_found",
    );
    const error = await fails(
      engine.play(asset(folder.wav(steady(0, 9))), { output_device_id: "nope" }),
      "device_unavailable",
    );
    assert.equal(error.sonic.retryable, true);
    assert.deepEqual(await engine.list_playbacks(), []);
    assert.equal((await engine.get_devices())[0].is_default, true);
  },
};

const EXTRAS = {
  async "memory, stream and pcm sources join on the exact frame"({ engine, takeAll }) {
    const input = numbered(RATE);
    const third = (n) => input.slice(n * 32000, (n + 1) * 32000);
    // Larger than a line of the wire protocol may be.
    const padded = wav(third(0), { channels: 2, before: [chunk("JUNK", new Uint8Array(9 << 20))] });
    let after = await engine.play(memory(padded), { delay_start_ms: 700 });
    after = await engine.play(stream(wav(third(1), { channels: 2 })), { after });
    await engine.play({
      kind: "pcm",
      stream: ReadableStream.from([third(2)]),
      sample_rate: RATE,
      channels: 2,
    }, { after });
    sameSamples(trim(await takeAll()), input);
  },

  async "position, rate, buses and effects are heard"(rig) {
    const { engine, folder } = rig;
    await engine.set_bus("quiet", { volume: 0.5 });
    const id = await engine.play(asset(folder.wav(tone(400, RATE))), { loop: true, bus: "quiet" });
    await engine.set_rate(id, 2);
    await engine.set_spatial_position(id, 1, 0, 0);
    await engine.set_cone(id, null);
    await engine.set_effects(id, { low_pass_db: 3 });
    await rig.settle();
    const heard = await rig.listen(0.1);
    near(frequency(right(heard)), 800, 1);
    above(rms(right(heard)), 5 * rms(left(heard)));
    near(peak(heard), 0.22, 0.04);
    above((await engine.get_levels()).right, 0.1);
    await engine.stop_all();
    await rig.takeAll();
  },

  async "a user's decoder plays, and a failing stream ends with its cause"({ engine, takeAll }) {
    await engine.install_decoder(1, new URL("../../examples/tune_decoder.ts", import.meta.url));
    await engine.play(memory(new TextEncoder().encode("TUNE 600")));
    near(frequency(trim(left(await takeAll()))), 600, 2);
    const broken = new ReadableStream({ pull: () => Promise.reject(new Error("snapped")) });
    const off = engine.on("playback_ended", () => {});
    const id = await engine.play({ kind: "pcm", stream: broken, sample_rate: RATE, channels: 1 })
      .catch((error) => error);
    await takeAll();
    assert.match(
      (id.sonic ?? await until(async () => (await engine.get_playback_state(id)).error)).message,
      /snapped/,
    );
    off();
  },
};

/** Sonal's runtime under another name, so that the backend uses only the plain protocol. */
const plainRuntime = () =>
  new SidecarBackend({
    executablePath: "sh",
    args: [
      "-c",
      `"$@" | sed -u 's/"name":"sonal"/"name":"other"/'`,
      "sh",
      Deno.execPath(),
      ...RUN,
      "-A",
      CLI,
      "runtime",
    ],
  });

for (
  const [name, makeRig, cases] of [
    ["OfflineBackend", offlineRig, { ...BASICS, ...EXTRAS }],
    ["OpenALBackend", () => deviceRig(() => new OpenALBackend()), { ...BASICS, ...EXTRAS }],
    ["SidecarBackend", () => deviceRig(() => new SidecarBackend()), { ...BASICS, ...EXTRAS }],
    ["SidecarBackend with a plain runtime", () => deviceRig(plainRuntime), BASICS],
  ]
) {
  (makeRig === offlineRig ? Deno.test : realTimeTest)(name, async () => {
    await using rig = await makeRig();
    for (const [behaviour, check] of Object.entries(cases)) {
      await check(rig).catch((cause) =>
        Promise.reject(new Error(`${behaviour}: ${cause.message}`, { cause }))
      );
    }
  });
}
