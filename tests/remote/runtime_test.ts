import * as fc from "npm:fast-check@^5.0.1";
import { LIMITS } from "../../mod.ts";
import { needs } from "../../scripts/lib/testing/needs.ts";
import { linesOf } from "../../src/remote/wire/lines.ts";
import { above, assert, near, sameSamples, until } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { CLI, NO_DEVICE, sonal, start } from "../support/process.ts";
import { Pulse, realTimeTest } from "../support/pulse.ts";
import { numbered, peak, RATE, steady, trim } from "../support/signals.ts";

const encode = (text) => new TextEncoder().encode(text);

/** A client of the real process that knows nothing but the protocol. */
class Client {
  lines = [];
  #id = 0;

  constructor(options) {
    this.child = start(CLI, ["runtime"], { stdin: "piped", ...options });
    this.writer = this.child.stdin.getWriter();
    this.reading = (async () => {
      for await (const { text } of linesOf(this.child.stdout, Infinity)) {
        this.lines.push(JSON.parse(text));
      }
    })();
  }

  async ask(method, params) {
    const id = ++this.#id;
    this.writer.write(encode(JSON.stringify({ id, method, params }) + "\n"));
    const { result, error } = await until(() => this.lines.find((line) => line.id === id));
    return error ? error.code : result;
  }

  event(name, handle) {
    return until(() =>
      this.lines.find(({ event, data }) => event === name && data.handle === handle)?.data
    );
  }

  async [Symbol.asyncDispose]() {
    await this.writer.close().catch(() => {});
    await Promise.all([this.reading, this.child.stderr.cancel()]);
    assert.equal((await this.child.status).code, 0);
  }
}

realTimeTest("a handle is loaded, played, steered and released", async () => {
  await using pulse = await Pulse.start("a", "b");
  await using client = new Client({ cwd: pulse.folder.path });
  const input = numbered(RATE / 2);
  pulse.folder.wav(input, { channels: 2 }, "a.wav");
  const { handle, duration_ms } = await client.ask("load_asset", { asset_ref: "file:///./a.wav" });
  assert.equal(duration_ms, 500);
  assert.equal(await client.ask("seek", { handle, position_ms: 250 }), null);
  assert.equal(await client.ask("play", { handle, volume: null, output_device_id: null }), null);
  assert.deepEqual(await client.event("playback_ended", handle), { handle, reason: "completed" });
  sameSamples(trim(await pulse.a.all()), input.subarray(RATE / 2));
  assert.equal(await client.ask("get_position", { handle }), "playback_not_found");

  const devices = await client.ask("list_devices");
  assert.deepEqual(Object.keys(devices[1]), [
    "device_id",
    "name",
    "is_default",
    "kind",
    "channels",
    "sample_rates",
  ]);
  assert.equal(await client.ask("set_device", { device_id: devices[1].device_id }), null);
  const loop = {
    handle:
      (await client.ask("load_asset", { asset_ref: pulse.folder.wav(steady(0.4, RATE)) })).handle,
  };
  // Sent together: the second must not overtake the first.
  await Promise.all([
    client.ask("play", { ...loop, loop: true }),
    client.ask("set_volume", { ...loop, level: 0.5 }),
  ]);
  await pulse.b.next(0.4);
  near(peak(await pulse.b.next(0.1)), 0.2, 1e-6);
  above((await client.ask("get_position", loop)).position_ms, 0);
  assert.deepEqual(await client.ask("get_duration", loop), { duration_ms: 1000 });
  assert.equal((await client.ask("get_health")).active_handles, 1);
  assert.equal(await client.ask("stop", { ...loop, fade_out_ms: 20 }), null);
  assert.equal((await client.event("playback_ended", loop.handle)).reason, "stopped");
  assert.equal(await client.ask("shutdown"), null);
  await client.child.status;
});

Deno.test("synthesize holds up no other request, and gives a handle that plays", async () => {
  needs("model");
  await using pulse = await Pulse.start("a");
  await using client = new Client();
  const speaking = client.ask("synthesize", {
    engine: "kokoro",
    voice: "af_heart",
    text: "Hello.",
  });
  assert.equal((await client.ask("get_model_status")).inference_count, 0);
  const { handle, duration_ms, ...format } = await speaking;
  assert.deepEqual(format, { sample_rate: 24000, channels: 1 });
  assert.deepEqual(await client.event("synthesis_started", handle), {
    handle,
    engine: "kokoro",
    voice: "af_heart",
  });
  assert.equal((await client.event("synthesis_completed", handle)).duration_ms, duration_ms);
  assert.equal(await client.ask("seek", { handle, position_ms: 5 }), "seek_unsupported");
  await client.ask("play", { handle });
  await client.event("playback_ended", handle);
  above(peak(await pulse.a.all()), 0.1);
  assert.deepEqual([
    (await client.ask("validate_assets")).valid,
    (await client.ask("get_health")).model_loaded,
  ], [true, true]);
});

Deno.test("a bad line gets an error, and the loop goes on to the end of its input", async () => {
  using folder = new Folder();
  const lines = [
    ["\ufeff" + '{"id":1,"method":"version"}\r', 1, "ndjson-stdio-v1"],
    ["nonsense", null, "invalid_params"],
    ["[]", null, "invalid_params"],
    ['{"id":2,"method":', 2, "invalid_params"],
    ['{"id":"x","method":"version"}', null, "invalid_params"],
    [`{"id":3,"method":"version","pad":"${"x".repeat(LIMITS.line_bytes)}"}`, 3, "invalid_params"],
    ['{"id":4,"method":"constructor"}', 4, "method_not_found"],
    ['{"id":5,"method":"play"}', 5, "invalid_params"],
    ['{"id":6,"method":"stop","params":{"handle":"h"}}', 6, "playback_not_found"],
    [
      JSON.stringify({ id: 7, method: "load_asset", params: { asset_ref: folder.at("none") } }),
      7,
      "invalid_source",
    ],
    ['{"id":8,"method":"synthesize","params":{"text":""}}', 8, "synthesis_validation_failed"],
    ['{"id":9,"method":"get_capabilities"}', 9, "ndjson-stdio-v1"],
  ];
  const { code, stdout } = await sonal(["runtime"], {
    input: encode(lines.map(([line]) => line).join("\n\n")),
    env: NO_DEVICE,
  });
  const answers = stdout.trim().split("\n").map(JSON.parse).map((
    { id, result, error },
  ) => [id, error?.code ?? result.protocol]);
  assert.deepEqual([code, answers.sort()], [0, lines.map((line) => line.slice(1)).sort()]);
});

Deno.test("lines are the same however the bytes are cut, and only overlong ones are marked", () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.stringMatching(/^[a-zé€]{1,12}$/)),
      fc.integer({ min: 1, max: 30 }),
      async (lines, size) => {
        const bytes = encode(lines.join("\n"));
        const chunks = Array.from(
          { length: Math.ceil(bytes.length / size) },
          (_, i) => bytes.subarray(i * size, (i + 1) * size),
        );
        assert.deepEqual(
          await Array.fromAsync(linesOf(chunks, 10), ({ text, cut }) => cut || text),
          lines.map((line) => encode(line).length > 10 || line),
        );
      },
    ),
    { seed: 6 },
  ));
