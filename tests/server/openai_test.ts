import OpenAI from "npm:openai@^7.79.0";
import { LIMITS } from "../../mod.ts";
import { needs } from "../../scripts/lib/testing/needs.ts";
import { above, assert, below, near, sameSamples, sleep, until } from "../support/assert.ts";
import { Folder, reference } from "../support/files.ts";
import { NO_DEVICE } from "../support/process.ts";
import { Pulse } from "../support/pulse.ts";
import { Served } from "../support/served.ts";
import { peak, rms } from "../support/signals.ts";

const clientOf = ({ url }, apiKey = "key") =>
  new OpenAI({ baseURL: `${url}/v1`, apiKey, maxRetries: 0 });
const HELLO = { model: "tts-1", voice: "alloy", input: "Hello there." };

Deno.test("OpenAI's client gets errors in its own shape, and the lists", async () => {
  using folder = new Folder();
  await using served = await Served.start(folder, ["--token", "key"], NO_DEVICE);
  const client = clientOf(served), failure = (call) => call.then(assert.fail, (error) => error);
  const wrong = {
    voice: "nobody",
    speed: 5,
    response_format: "wma",
    input: "a".repeat(LIMITS.synthesize_characters + 1),
  };
  for (const [field, value] of [...Object.entries(wrong), ["input", undefined], ["input", "..."]]) {
    const error = await failure(client.audio.speech.create({ ...HELLO, [field]: value }));
    assert.ok(error instanceof OpenAI.BadRequestError, error.message);
    assert.deepEqual([error.param, error.type], [field, "invalid_request_error"]);
  }
  const locked = await failure(clientOf(served, "guess").audio.speech.create(HELLO));
  assert.deepEqual([locked.constructor, locked.code], [
    OpenAI.AuthenticationError,
    "invalid_api_key",
  ]);
  const noModel = await failure(client.audio.speech.create(HELLO));
  assert.deepEqual([noModel.status, noModel.type], [500, "server_error"]);
  assert.match(noModel.message, /SONAL_MODEL_PATH/);
  assert.ok((await client.models.list()).data.some(({ id }) => id === "kokoro"));
  assert.ok((await client.get("/audio/voices")).voices.includes("af_heart"));
});

Deno.test("OpenAI's client gets speech in every format, as it is made, and none is played", async (t) => {
  needs("model");
  await using pulse = await Pulse.start("a");
  await using served = await Served.start(pulse.folder);
  const create = (fields) => clientOf(served).audio.speech.create({ ...HELLO, ...fields });
  const pcm = async (fields) => {
    const bytes = await (await create({ response_format: "pcm", ...fields })).arrayBuffer();
    return Float32Array.from(new Int16Array(bytes), (sample) => sample / 32768);
  };
  const inferences = async () => (await served.api("engine/get_model_status", {})).inference_count;
  const plain = await pcm();
  near(plain.length / 24_000, 1.3, 0.5);

  await t.step("each format decodes to the same speech", async () => {
    for (const format of [undefined, "opus", "aac", "flac", "wav"]) {
      const bytes = await (await create({ response_format: format })).bytes();
      const path = pulse.folder.write(`a.${format ?? "mp3"}`, bytes);
      const decoded = reference(path, "-ar", "24000", "-ac", "1");
      if (/flac|wav/.test(format)) sameSamples(decoded, plain, 1e-4);
      near(decoded.length, plain.length, 3000, format);
      near(rms(decoded), rms(plain), 0.15 * rms(plain), format);
    }
  });

  await t.step("voices, blends and speeds", async () => {
    sameSamples(await pcm({ voice: "af_alloy" }), plain);
    assert.notDeepEqual(await pcm({ voice: "alloy(2)+am_adam" }), plain);
    near((await pcm({ speed: 4 })).length / (await pcm({ speed: 2 })).length, 0.5, 0.03);
    above((await pcm({ speed: 0.25 })).length, 3 * plain.length);
  });

  await t.step("events carry the same sound", async () => {
    const text = await (await create({ response_format: "pcm", stream_format: "sse" })).text();
    const events = text.trim().split("\n\n").map((line) => JSON.parse(line.slice(6)));
    assert.equal(events.pop().type, "speech.audio.done");
    assert.equal(events.map(({ audio }) => atob(audio)).join("").length, 2 * plain.length);
  });

  await t.step("a long text comes at once, and a client that leaves stops the work", async () => {
    const input = Array.from({ length: 2000 }, (_, i) => `Number ${i} is next.`).join(" ");
    const before = await inferences(), reader = (await create({ input })).body.getReader();
    above((await reader.read()).value.length, 0);
    await reader.cancel();
    await pcm({ input: "Next." });
    const after = await inferences();
    await sleep(3000);
    await until(async () => (await pcm({ input: "Last." })).length > 0);
    assert.equal(await inferences(), after + 1);
    below(after - before, 5);
  });
  assert.equal(peak(await pulse.a.all()), 0);
});
