// These use the real model, which the first run downloads.
import { SonicEngine } from "../../../mod.ts";
import { needs } from "../../../scripts/lib/testing/needs.ts";
import { findModel } from "../../../src/sources/speech/model/files.ts";
import { Kokoro } from "../../../src/sources/speech/model/kokoro.ts";
import { importPackages } from "../../../src/sources/speech/model/packages.ts";
import { phonemesOf } from "../../../src/sources/speech/model/phonemes.ts";
import {
  above,
  assert,
  below,
  fails,
  near,
  sameSamples,
  sleep,
  until,
} from "../../support/assert.ts";
import { asset, Folder, reference } from "../../support/files.ts";
import { CLI, finish, program, sonal, start } from "../../support/process.ts";
import { Pulse, realTimeTest } from "../../support/pulse.ts";
import {
  click,
  INAUDIBLE,
  join,
  left,
  peak,
  RATE,
  right,
  rms,
  steady,
  tone,
  trim,
} from "../../support/signals.ts";
import { Studio } from "../../support/studio.ts";

const speech = (text, fields = {}) => ({
  kind: "synthesis",
  engine: "kokoro",
  voice: "af_heart",
  text,
  ...fields,
});
const LONG = "This goes on. ".repeat(4) +
  "It goes on for a long while, and then for longer. ".repeat(2000);

/** The start and length, in seconds, of each silence between two sounds. */
function silences(mono, rate) {
  const found = [];
  for (let i = 0, last = -1; i < mono.length; i++) {
    if (mono[i] === 0) continue;
    if (last >= 0 && i - last > 0.05 * rate) found.push([last / rate, (i - last) / rate]);
    last = i;
  }
  return found;
}

Deno.test("speech, offline", async (t) => {
  needs("model");
  await using studio = new Studio({ sample_rate: 24000 });
  const { engine } = studio;
  const events = [];
  for (const name of ["synthesis_started", "synthesis_completed", "synthesis_failed"]) {
    engine.on(name, (data) => events.push({ name, ...data }));
  }
  const inferences = async () => (await engine.get_model_status()).inference_count;
  let hello;

  await t.step("voices are listed with no model, and preloading loads it", async () => {
    assert.deepEqual((await engine.list_voices())[0], {
      id: "af_heart",
      language: "en-us",
      gender: "female",
    });
    assert.equal((await engine.get_model_status()).loaded, false);
    const { load_time_ms } = await engine.preload_model();
    const { path, ...status } = await engine.get_model_status();
    assert.deepEqual(status, { loaded: true, load_time_ms, inference_count: 0 });
    const { valid, errors, warnings, asset_root } = await engine.validate_assets();
    assert.deepEqual([valid, errors, warnings, asset_root], [true, [], [], path]);
  });

  await t.step("a phrase sounds at once, at a speaking level, and tells its length", async () => {
    const id = await engine.play(speech("Hello there."));
    await fails(engine.seek(id, 10), "seek_unsupported");
    hello = left(await studio.rest());
    near(hello.length / 24000, 1.2, 0.4, "seconds");
    below(hello.findIndex((sample) => Math.abs(sample) > 0.01) / 24000, 0.1, "leading silence");
    near(rms(trim(hello)), 0.07, 0.04, "level");
    assert.equal(await engine.ended(id), "completed");
    const { duration_ms, bus } = await studio.state(id);
    assert.deepEqual([duration_ms, bus], [Math.round(hello.length / 24), "speech"]);
    assert.deepEqual(events.map(({ name, playback_id }) => [name, playback_id]), [[
      "synthesis_started",
      id,
    ], ["synthesis_completed", id]]);
    assert.equal(events[1].duration_ms, duration_ms);
  });

  await t.step(
    "a repeated phrase comes from the cache, and takes volume, pan, pause and loop",
    async () => {
      const id = await engine.play(speech("Hello there."), {
        initial_volume: 0.5,
        initial_pan: -1,
        loop: true,
      });
      const output = await studio.backend.render(2 * hello.length);
      sameSamples(left(output), join(hello, hello).map((sample) => sample / 2));
      assert.equal(peak(right(output)), 0);
      await engine.pause(id);
      assert.equal(peak((await studio.render(0.5)).subarray(1000)), 0);
      await engine.stop(id);
      const placed = await studio.playWhole(speech("Hello there."), { position: [1, 0, 0] });
      above(rms(right(placed)), 5 * rms(left(placed)));
      assert.equal(await inferences(), 1);
    },
  );

  await t.step(
    "utterances take turns in the order of their calls, and duck other buses",
    async () => {
      const music = await engine.play(studio.source(steady(0.4, 24000), { rate: 24000 }), {
        loop: true,
        initial_pan: 1,
      });
      const ids = await Promise.all(
        [1, 0.1, 0.5].map((initial_volume) =>
          engine.play(speech("Hello there."), { initial_volume, initial_pan: -1 })
        ),
      );
      assert.equal((await studio.state(ids[2])).waiting_for, "turn");
      await engine.stop(ids[1]);
      const output = await studio.backend.render(2 * hello.length);
      sameSamples(
        left(output),
        join(hello, hello.map((sample) => sample / 2)),
      );
      near(peak(right(output).subarray(4800)), 0.1, 0.002, "ducked music");
      near((await studio.render(1)).at(-1), 0.4, 1e-6, "music afterwards");
      near((await studio.state(ids[2])).played_ms, hello.length / 24, 1);
      await engine.stop(music);
      await studio.rest();
    },
  );

  await t.step("pieces join through silence, with a longer pause after a paragraph", async () => {
    const stream = ReadableStream.from(["Hello th", "ere.\n\nHello", " there."]);
    const output = left(await studio.playWhole({ kind: "synthesis", stream }));
    const [[at, length], ...others] = silences(output, 24000);
    assert.deepEqual(others, []);
    near(length, 0.7, 0.01);
    for (const edge of [at, at + length]) {
      below(
        peak(output.subarray((edge - 0.005) * 24000, (edge + 0.005) * 24000)),
        0.0005,
        "an edge",
      );
    }
  });

  await t.step("a pause in the text is a silence of just that length", async () => {
    const text = "Hello there. [pause:1.5s] Hello there.[pause:250ms]";
    const starts = [], stop = engine.on("synthesis_sentence", (data) => starts.push(data));
    const output = left(await studio.playWhole(speech(text)));
    stop();
    const [[at, length], ...others] = silences(output, 24000);
    assert.deepEqual(others, []);
    near(length, 1.5, 0.01);
    near(output.length / 24000, 2 * at + 1.75, 0.02);
    assert.deepEqual(starts.map(({ text, offset }) => [text, offset]), [
      ["Hello there.", 0],
      ["Hello there.", 26],
    ]);
    near(starts[1].start_ms, 1000 * (at + length), 10);
  });

  await t.step("an utterance with a delay joins the queue only when its time comes", async () => {
    const say = (options) => engine.play(speech("Hello there."), options);
    const [late] = [await say({ delay_start_ms: 5000, initial_volume: 0.25 }), await say()];
    await say({ delay_start_ms: 200, initial_volume: 0.5 });
    await engine.cancel_scheduled(late);
    assert.equal((await studio.state(late)).waiting_for, "delay");
    const scaled = (gain) => hello.map((sample) => gain * sample);
    const expected = join(
      hello,
      scaled(0.5),
      new Float32Array(120_000 - 2 * hello.length),
      scaled(0.25),
    );
    sameSamples(left(await studio.rest()), expected, 1e-6);
  });

  await t.step("voice and speed change the sound", async () => {
    const fast = left(await studio.playWhole(speech("Hello there.", { speed: 2 })));
    below(fast.length, 0.75 * hello.length);
    const crossings = (mono) => mono.filter((x, i) => x > 0.02 && mono[i - 1] <= 0.02).length;
    assert.notEqual(
      crossings(left(await studio.playWhole(speech("Hello there.", { voice: "bm_george" })))),
      crossings(hello),
    );
  });

  await t.step(
    "a stream that fails or has nothing to say ends its playback with the cause",
    async () => {
      for (
        const [chunks, code] of [[["..."], "synthesis_validation_failed"], [[5], "invalid_source"]]
      ) {
        const id = await engine.play({ kind: "synthesis", stream: ReadableStream.from(chunks) })
          .catch((error) => error);
        await studio.rest();
        assert.equal((id.sonic ?? (await studio.state(id)).error).code, code);
        assert.equal(events.at(-1).code, code);
      }
    },
  );

  await t.step(
    "a long text sounds before the rest is made, and a lease or a stop cancels the rest",
    async () => {
      const before = await inferences();
      const id = await engine.play(speech(LONG), { owner_lease_ms: 500 });
      above(rms(await studio.render(0.6)), 0.01);
      assert.equal(await engine.ended(id), "lease_expired");
      await studio.playWhole(speech("Next."));
      await sleep(500);
      below(await inferences() - before, 4);
    },
  );
});

Deno.test("every listed voice has its file, and nothing past the model's 510 tokens is cut", async () => {
  needs("model");
  await using engine = new SonicEngine();
  const loaded = await Kokoro.load(await importPackages(), await findModel());
  await loaded.release();
  // The real pronouncers and tokens, with a model that gives one sample for each token.
  const counts = [], styles = [];
  loaded.tts.model = ({ input_ids, style }) => {
    assert.ok(style.data.length === 256 && style.data.some(Boolean));
    counts.push(input_ids.dims[1]);
    styles.push(style.data);
    return { waveform: { data: steady(0.5, input_ids.dims[1]) } };
  };
  for (const voice of ["af_heart", "am_adam", "af_heart(3)+am_adam"]) {
    await loaded.speak("Hi.", voice, 1);
  }
  sameSamples(styles[2], styles[0].map((value, i) => 0.75 * value + 0.25 * styles[1][i]), 1e-6);
  for (const { id } of await engine.list_voices()) {
    above((await loaded.speak("Marina.", id, 1)).length, 7, id);
  }
  const one = (await loaded.speak("777777777", "af_heart", 1)).length - 2;
  above((await loaded.speak("777777777 ".repeat(29), "af_heart", 1)).length, 29 * one);
  below(Math.max(...counts), 512);
});

Deno.test("the voice chooses the language, and its text is never an option or markup to espeak-ng", async () => {
  needs("model");
  using folder = new Folder();
  const sounds = async (text, voice) => (await phonemesOf(text, voice)).replace(/[ˈˌ]/g, "");
  assert.deepEqual(
    await Promise.all(
      [["¿Cinco? 3,5.", "ef_dora"], ["Oui, week-end", "ff_siwis"], ["Ciao!", "if_sara"], [
        "कल।",
        "hf_alpha",
      ]].map((args) => sounds(...args)),
    ),
    ["¿θinko? tɾes koma θinko.", "wi, wiːkɛnd", "ʧao!", "kʌl."],
  );
  // To espeak-ng, double brackets hold phonemes, and this g would be a hard one.
  assert.equal(await sounds("[[gente]]", "ef_dora"), await sounds("gente", "ef_dora"));
  assert.match(
    await sounds(`--phonout=${folder.at("out")} -w ${folder.at("wav")} gente`, "ef_dora"),
    /x[eɛ]nte$/,
  );
  assert.match(await sounds("<speak>gente</speak>", "ef_dora"), /speak|spiːk/);
  assert.deepEqual(folder.names, []);
});

Deno.test("a homograph gets its sound from the words around it", async () => {
  needs("model");
  const { phonemize } = await importPackages();
  const sounds = {
    "She read it yesterday.": "ɹˈɛd",
    "I read it last night.": "ɹˈɛd",
    "Please read the file.": "ɹˈiːd",
    "Close the file.": "klˈoʊz",
    "The shop is close to home.": "klˈoʊs",
    "Record the call.": "ɹᵻkˈoːɹd",
    "It is a new record.": "ɹˈɛkɚd",
    "He lives there.": "lˈɪvz",
    "The site is live.": "lˈaɪv",
    "The object is red, and I object.": "ðɪ ˈɑːbdʒɛkt ɪz ɹˈɛd, ænd aɪ ɑːbdʒˈɛkt",
    "Wind the clock.": "wˈaɪnd",
  };
  for (const [text, sound] of Object.entries(sounds)) {
    const phonemes = await phonemesOf(text, "af_heart", phonemize);
    assert.ok(phonemes.includes(sound), `${text} is ${phonemes}`);
  }
});

Deno.test("without espeak-ng, English speaks and another language says how to install it", async () => {
  needs("model");
  using folder = new Folder();
  const options = { env: { PATH: folder.path } },
    say = (voice) => sonal(["say", "Sol.", "--voice", voice, "--out", folder.at("a.wav")], options);
  const [spanish, voices] = await Promise.all([say("ef_dora"), sonal(["voices"], options)]);
  assert.equal(spanish.code, 1);
  assert.match(spanish.stderr, /needs espeak-ng, which was not found.*apt install espeak-ng/);
  assert.match(voices.stdout, /af_heart .* ready\n[^]*ef_dora .* needs espeak-ng\n/);
  assert.equal((await say("af_heart")).code, 0);
});

Deno.test("an idle model gives its memory back, and comes back when it is wanted", async () => {
  needs("model");
  using folder = new Folder();
  const { stdout, stderr } = await program(
    folder,
    `
    const backend = new OfflineBackend();
    await using engine = new SonicEngine(backend);
    const say = async (text) => (await engine.play({ kind: "synthesis", text }), (await backend.render(9600)).some(Boolean));
    const held = () => Deno.memoryUsage().rss / 1e6, spoke = await say("Hi."), before = held();
    while ((await engine.get_model_status()).loaded || held() > before - 300) await new Promise((resolve) => setTimeout(resolve, 100));
    await engine.stop_all(0);
    console.log(JSON.stringify([spoke, await say("Again.")]));`,
    { env: { SONAL_MODEL_IDLE_SECONDS: "1" } },
  );
  assert.equal(stdout + stderr, "[true,true]\n");
});

Deno.test("two engines speak in one process, and one outlives the other", async () => {
  needs("model");
  await using first = new Studio();
  const second = new Studio();
  await first.engine.preload_model();
  await second.engine.preload_model();
  await Promise.all(
    [first, second].map(async (studio) => above(peak(await studio.playWhole(speech("One."))), 0.1)),
  );
  await second[Symbol.asyncDispose]();
  above(peak(await first.playWhole(speech("Two."))), 0.1);
});

realTimeTest("other sounds do not drop out while the model loads and works", async () => {
  needs("model");
  await using pulse = await Pulse.start("a");
  const { engine, events } = pulse.engine();
  await engine.set_bus("speech", { duck: null });
  await engine.play(asset(pulse.folder.wav(tone(400, RATE))), {
    loop: true,
    initial_pan: -1,
    fade_in_ms: 10,
  });
  const id = await engine.play(speech(LONG), { initial_pan: 1 });
  await until(async () => (await engine.get_playback_state(id)).position_ms > 1500);
  await engine.dispose();
  const output = await pulse.a.all();
  assert.deepEqual(events.underrun.filter(({ playback_id }) => playback_id !== id), []);
  below(click(left(output), 400), INAUDIBLE);
  above(peak(right(output)), 0.1);
});

Deno.test(
  "sonal say - speaks standard input before it has ended, and an interrupt ends it cleanly",
  async () => {
    needs("model");
    await using pulse = await Pulse.start("a");
    const child = start(CLI, ["say", "-"], { stdin: "piped" });
    const writer = child.stdin.getWriter();
    await writer.write(new TextEncoder().encode("Ready.\n"));
    await pulse.a.heard();
    await writer.write(new TextEncoder().encode(LONG.slice(0, 2000)));
    await sleep(500);
    child.kill("SIGINT");
    const { code, stdout } = await finish(child);
    assert.deepEqual([code, stdout], [130, ""]);
    await writer.close().catch(() => {});
  },
);

Deno.test("sonal say renders a UTF-16 file with no network, and sonal voices lists the voices", async () => {
  needs("model");
  using folder = new Folder();
  const input = new Uint8Array(Uint16Array.from("\ufeffCafé.", (c) => c.charCodeAt(0)).buffer);
  const env = { SONAL_MODEL_PATH: (await findModel()).path };
  const permissions = ["-A", "--deny-net", "--cached-only"];
  const { code, stderr } = await sonal(["say", "-", "--out", folder.at("a.wav")], {
    input,
    env,
    permissions,
  });
  assert.equal(code, 0, stderr);
  near(reference(folder.at("a.wav")).length / 2 / RATE, 1, 0.4);
  assert.equal(JSON.parse((await sonal(["voices", "--json"])).stdout).length, 41);
  const wrong = await sonal(["say", "hi", "--voice", "bf_ema", "--out", folder.at("b.wav")]);
  assert.deepEqual(wrong, {
    code: 1,
    stdout: "",
    stderr: 'sonal: There is no voice "bf_ema". Did you mean "bf_emma"?\n',
  });
});
