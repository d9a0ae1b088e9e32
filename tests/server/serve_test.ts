import { Client } from "@modelcontextprotocol/sdk/client";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { httpTransport, SonicClient } from "../../src/client/mod.ts";
import { RateConverter } from "../../src/dsp/rate_converter.ts";
import { linesOf } from "../../src/remote/wire/lines.ts";
import { above, assert, below, fails, near, sleep, until } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { NO_DEVICE, sonal } from "../support/process.ts";
import { Pulse, realTimeTest } from "../support/pulse.ts";
import { freePort, Served } from "../support/served.ts";
import {
  fitTone,
  frequency,
  interleave,
  join,
  left,
  peak,
  RATE,
  tone,
} from "../support/signals.ts";
import { Terminal } from "../support/terminal.ts";

/** 400 Hz in the left ear. */
const TONE = { soundId: "binaural:401:2", volume: 1 };

function spawn(program, ...args) {
  const child = new Deno.Command(program, { args, stdin: "null", stdout: "null", stderr: "null" })
    .spawn();
  let ended;
  const stop = () => ended ??= (child.kill("SIGKILL"), child.status);
  return { stop, [Symbol.asyncDispose]: stop };
}

Deno.test("500 event clients each get the final state of a burst of changes", async () => {
  using folder = new Folder();
  await using served = await Served.start(folder, [], NO_DEVICE);
  const responses = await Promise.all(
    Array.from({ length: 500 }, () => fetch(`${served.url}/api/events`)),
  );
  const finals = responses.map(async ({ body }) => {
    for await (const { text } of linesOf(body, Infinity)) {
      if (JSON.parse(text.slice(5)).masterVolume === 0.5) return true;
    }
  });
  for (let step = 1; step <= 50; step++) await served.api("volume/master", { level: step / 100 });
  assert.equal((await Promise.all(finals)).filter(Boolean).length, 500);
});

Deno.test(
  "with no sound device it says so, and the stream carries silence and then an unbroken mix",
  async () => {
    using folder = new Folder();
    await using served = await Served.start(folder, [], NO_DEVICE);
    assert.match(served.log[0], /No sound device.*Listen in this browser/);
    const args = ["-v", "error", "-i", `${served.url}/api/stream`, "-t", "6", "-f", "f32le", "-"];
    const listeners = [0, 1].map(() => new Deno.Command("ffmpeg", { args }).output());
    await sleep(1000);
    await served.api("layers/add", TONE);
    for (const { stdout } of await Promise.all(listeners)) {
      const heard = left(new Float32Array(stdout.slice().buffer));
      assert.equal(peak(heard.subarray(0, RATE)), 0);
      const { level, snr } = fitTone(heard.subarray(-1.5 * RATE), 400);
      near(level, 0.054, 0.005);
      above(snr, 40);
    }
  },
);

Deno.test("blocks at another rate are converted with no seam", () => {
  const input = tone(1000, 44100, { rate: 44100 });
  const converter = new RateConverter(RATE);
  const blocks = Array.from({ length: 86 }, (_, i) => input.subarray(512 * i, 512 * (i + 1)));
  const output = left(
    join(...blocks.map((block) => converter.convert(interleave(block, block), 44100))),
  );
  near(output.length, 86 * 512 * RATE / 44100, 50);
  above(fitTone(output.subarray(100), 1000).snr, 90);
});

realTimeTest("a signal fades the mix out, and --resume brings it back with its timer", async () => {
  await using pulse = await Pulse.start("a");
  await using first = await Served.start(pulse.folder);
  await first.api("layers/add", TONE);
  const { endsAt } = await first.api("timer", { durationMs: 600_000 });
  const open = await fetch(`${first.url}/api/events`);
  const busy = await sonal(["serve", "--port", first.link.port]);
  assert.deepEqual([busy.code, busy.stderr], [
    1,
    `sonal: Port ${first.link.port} is in use. Choose another with --port.\n`,
  ]);
  await pulse.a.heard();
  assert.equal(await first.stop("SIGINT"), 0);
  await open.text();
  const heard = left(await pulse.a.all());
  const end = heard.findLastIndex(Boolean);
  below(peak(heard.subarray(end - 0.1 * RATE)), 0.3 * peak(heard), "the last tenth of a second");

  await using second = await Served.start(pulse.folder, ["--resume"]);
  await pulse.a.heard();
  const { layers, timer } = await second.api("state");
  assert.equal(layers[0].soundId, TONE.soundId);
  near(Date.parse(timer.endsAt), Date.parse(endsAt), 3000);
});

Deno.test("sonal ctl, the client and MCP share one mix, behind a token", async () => {
  using folder = new Folder();
  await using served = await Served.start(folder, ["--token", "key"], NO_DEVICE);
  const env = { SONAL_URL: served.url, SONAL_TOKEN: "key" };
  const ctl = (line, more = {}) => sonal(["ctl", ...line.split(" ")], { env: { ...env, ...more } });
  for (
    const [line, said] of [
      ["preset seaside", /^Playing "Seaside"\.$/],
      ["remove bay", /bay/i],
      ["add brook=0.3", /brook.*30%/i],
      ["volume brook up:0.1", /brook.*40%/i],
      ["volume 0.7", /70%/],
      ["timer 45", /^The timer ends in 45 seconds, at \d\d:\d\d/],
      ["timer 1h", /^The timer ends in 1 hour, at /],
      ["toggle", /paused/i],
    ]
  ) {
    const { code, stdout, stderr } = await ctl(line);
    assert.deepEqual([code, stderr], [0, ""], line);
    assert.match(stdout.trimEnd(), said);
  }
  assert.match(
    (await ctl("status")).stdout,
    /paused\nvolume +70%\n.*\ntimer +59:\d\d\n.*ocean 80%\n.*\n.*brook 40%\n$/,
  );
  assert.match((await ctl("add rivr")).stderr, /Did you mean "river"/);
  assert.match((await ctl("stop", { SONAL_TOKEN: "" })).stderr, /needs its token.*SONAL_TOKEN/);
  assert.equal((await ctl("volume loud")).code, 2);

  const client = new SonicClient(httpTransport(served.url, { token: "key" }));
  assert.equal(
    (await client.list_playbacks()).filter(({ status }) => status === "paused").length,
    3,
  );
  await fails(client.seek("x", 0), "playback_not_found");

  const mcp = new Client({ name: "test", version: "1" });
  await mcp.connect(
    new StreamableHTTPClientTransport(new URL(`${served.url}/mcp`), {
      requestInit: { headers: { authorization: "Bearer key" } },
    }),
  );
  const { structuredContent } = await mcp.callTool({
    name: "set_layer",
    arguments: { sound: "bell" },
  });
  assert.deepEqual(structuredContent.layers.map(({ soundId }) => soundId), [
    "ocean",
    "gentle-wind",
    "brook",
    "bell",
  ]);
  const source = { kind: "asset", asset_ref: folder.write("secret.wav", "x") };
  assert.match(
    (await mcp.callTool({ name: "play", arguments: { source } })).content[0].text,
    /permission_denied/,
  );
  await sleep(1500);
  await mcp.callTool({ name: "stop_all" });
  await sleep(1500);
  const kept = await (await fetch(`${served.url}/api/last-mix?token=key`)).json();
  assert.equal(kept.layers.length, 4);
  await mcp.close();
  await served.stop();
  assert.match((await ctl("status")).stderr, /No server answers/);
});

Deno.test("beyond loopback a token is made, and only a terminal is shown its link and QR code", async () => {
  using folder = new Folder();
  await using served = await Served.start(folder, ["--host", "0.0.0.0"], NO_DEVICE);
  const file = folder.at("data/link.txt"), link = new URL(Deno.readTextFileSync(file));
  const status = async (query) =>
    (await fetch(`${served.url}/api/state${query}`, { method: "HEAD" })).status;
  assert.deepEqual([await status(""), await status(link.search), link.search.length], [
    401,
    200,
    29,
  ]);
  await served.stop();
  assert.equal(Deno.statSync(file).mode & 0o077, 0);
  assert.ok(served.log.some((line) => line.includes(file)));
  assert.ok(!served.log.join().includes(link.searchParams.get("token")));

  using terminal = new Terminal(folder, ["serve", "--port", "0", "--host", "0.0.0.0"], {
    ...NO_DEVICE,
    STILLPOINT_DATA_PATH: folder.at("data"),
  });
  await terminal.shows(/[▀▄█]{5}/);
  assert.match(terminal.screen("-J", "-S", "-"), /Sonal is at \S+\?token=[\w-]{22}\s/);
});

Deno.test(
  "the mix reaches a real snapclient, and again after the snapserver restarts",
  async () => {
    await using pulse = await Pulse.start("a");
    const [source, clients] = [freePort(), freePort()];
    const config = pulse.folder.write(
      "snapserver.conf",
      [
        "[server]",
        `datadir = ${pulse.folder.path}`,
        "[http]",
        "enabled = false",
        "[tcp]",
        "enabled = false",
        "[stream]",
        "bind_to_address = 127.0.0.1",
        `port = ${clients}`,
        "buffer = 500",
        `source = tcp://127.0.0.1:${source}?name=Sonal`,
      ].join("\n"),
    );
    await using _ = spawn(
      "snapclient",
      "-h",
      "127.0.0.1",
      "-p",
      `${clients}`,
      "--player",
      `file:filename=${pulse.folder.at("room.raw")}`,
    );
    await using served = await Served.start(pulse.folder, [
      "--resume",
      "--snapcast",
      `127.0.0.1:${source}`,
    ]);
    await served.api("layers/add", TONE);
    await until(async () =>
      /Snapcast.*keeps trying/.test((await served.api("state")).error?.message)
    );

    /** The last half second that the room has played. */
    const room = () => {
      const bytes = Deno.readFileSync(pulse.folder.at("room.raw"));
      return left(
        Float32Array.from(
          new Int16Array(bytes.buffer, 0, bytes.length >> 2 << 1).subarray(-RATE),
          (sample) => sample / 32768,
        ),
      );
    };
    for (const hertz of [400, 600]) {
      await using _ = spawn("snapserver", "-c", config);
      await served.api("mix", { layers: [{ soundId: `binaural:${hertz + 1}:2`, volume: 1 }] });
      await until(() =>
        pulse.folder.names.includes("room.raw") && Math.abs(frequency(room()) - hertz) < 0.5 &&
        peak(room()) > 0.04
      );
    }
    assert.equal(peak(pulse.a.samples()), 0);
  },
);

Deno.test("a body of no stated length is taken, with nothing printed", async () => {
  using folder = new Folder();
  await using served = await Served.start(folder, [], NO_DEVICE);
  const post = async (...texts) => {
    const body = ReadableStream.from(texts).pipeThrough(new TextEncoderStream());
    const response = await fetch(`${served.url}/api/volume/master`, { method: "POST", body });
    await response.body.cancel();
    return response.status;
  };
  assert.equal(await post('{"level"', ":0.25}"), 200);
  assert.equal((await served.api("state")).masterVolume, 0.25);
  await served.stop();
  assert.deepEqual(served.log.filter((line) => !/^(sonal: |Sonal is at)/.test(line)), []);
});
