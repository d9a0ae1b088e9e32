import { Client } from "@modelcontextprotocol/sdk/client";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { needs } from "../../scripts/lib/testing/needs.ts";
import { SonicClient } from "../../src/client/mod.ts";
import { above, assert, below, fails, near, until } from "../support/assert.ts";
import { asset, Folder } from "../support/files.ts";
import { mcpClient } from "../support/mcp.ts";
import { CLI, finish, NO_DEVICE, ROOT, sonal, start } from "../support/process.ts";
import { Pulse, realTimeTest } from "../support/pulse.ts";
import { Server } from "../support/server.ts";
import { left, peak, RATE, right, rms, steady, tone } from "../support/signals.ts";

const OK = { ok: true };

realTimeTest("each of the thirteen tools is heard at the device", async () => {
  await using pulse = await Pulse.start("a", "b");
  await using mcp = await mcpClient();
  const heard = async (sink = pulse.a) => (await sink.next(0.45)).subarray(-4800);
  const source = asset(pulse.folder.wav(tone(400, 5 * RATE)));
  const { playback_id } = await mcp.call("play", {
    source,
    options: { loop: true, owner_lease_ms: 60_000 },
  });
  assert.deepEqual(await mcp.call("set_volume", { target: playback_id, level: 0.5 }), OK);
  assert.deepEqual(await mcp.call("set_pan", { target: playback_id, value: 1, ramp_ms: null }), OK);
  const panned = await heard();
  assert.deepEqual([peak(left(panned)), peak(right(panned))], [0, 0.25]);
  assert.deepEqual(await mcp.call("pause", { playback_id }), OK);
  assert.deepEqual(await mcp.call("seek", { playback_id, position_ms: 3000 }), OK);
  assert.equal(peak(await heard()), 0);
  const { status, position_ms } = await mcp.call("get_playback_state", { playback_id });
  assert.deepEqual([status, position_ms], ["paused", 3000]);
  assert.deepEqual(await mcp.call("resume", { playback_id }), OK);
  assert.deepEqual(await mcp.call("renew_lease", { playback_id, lease_ms: 50_000 }), OK);
  assert.deepEqual(
    await mcp.call("set_spatial_position", { target: playback_id, x: -1, y: 0, z: 0 }),
    OK,
  );
  const { devices } = await mcp.call("get_devices");
  assert.deepEqual(await mcp.call("set_output_device", { device_id: devices[1].device_id }), OK);
  const placed = await heard(pulse.b);
  above(rms(left(placed)), 5 * rms(right(placed)));
  const next = await mcp.call("replace_playback", {
    target_playback_id: playback_id,
    source: asset(pulse.folder.wav(steady(0.1, 5 * RATE))),
  });
  near(peak(await heard(pulse.b)), 0.1, 1e-6);
  assert.deepEqual((await mcp.call("list_playbacks")).playbacks.map((state) => state.playback_id), [
    next.playback_id,
  ]);
  assert.deepEqual(await mcp.call("stop", next), OK);
  assert.equal(peak(await heard(pulse.b)), 0);
});

realTimeTest("say can wait, with progress, and a cancelled one falls silent", async () => {
  // On a busy machine, a long text rightly waits for a long head start.
  needs("model", "cores");
  await using pulse = await Pulse.start("a");
  await using mcp = await mcpClient();
  const progress = [];
  const { reason } = await mcp.call("say", { text: "Good morning.", wait: true }, {
    onprogress: (update) => progress.push(update.progress),
  });
  assert.deepEqual([reason, progress[0]], ["completed", 1]);
  above(peak(pulse.a.samples()), 0.1);

  const abort = new AbortController();
  const text = "Good morning.\n\n".repeat(50);
  const long = mcp.call("say", { text, wait: true }, { signal: abort.signal });
  await pulse.a.next(0.3);
  await pulse.a.heard();
  abort.abort();
  await assert.rejects(long);
  await until(async () => (await mcp.call("list_playbacks")).playbacks.length === 0);
  assert.equal(peak((await pulse.a.next(1.5)).subarray(RATE)), 0);
});

realTimeTest("when the client goes away, the sound fades and the process exits", async () => {
  await using pulse = await Pulse.start("a");
  const child = start(CLI, ["mcp"], { stdin: "piped" });
  const params = {
    name: "play",
    arguments: { source: asset(pulse.folder.wav(steady(0.4, RATE))), options: { loop: true } },
  };
  const writer = child.stdin.getWriter();
  await writer.write(
    new TextEncoder().encode(
      JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params }) + "\n",
    ),
  );
  await pulse.a.heard();
  await writer.close();
  const { code, stderr } = await finish(child);
  assert.deepEqual([code, stderr], [0, ""]);
  below((await pulse.a.all()).findLast(Boolean), 0.001);
});

Deno.test("with no device the tools are listed and described, and errors say what to do", async () => {
  using folder = new Folder();
  await using mcp = await mcpClient([], { env: { ...NO_DEVICE, SONAL_MODEL_PATH: folder.path } });
  const tool = (name) => mcp.tools.find((tool) => tool.name === name);
  below(JSON.stringify(mcp.tools).length, 18_000, "the size of the list");
  assert.ok(
    mcp.tools.every(({ description, outputSchema }) =>
      description && outputSchema.type === "object"
    ),
  );
  assert.deepEqual(
    ["get_devices", "stop", "play"].map((name) => Object.values(tool(name).annotations)),
    [
      [true, false, true, false],
      [false, true, true, false],
      [false, true, false, false],
    ],
  );
  const { source, options } = tool("play").inputSchema.properties;
  assert.ok(source.anyOf.every(({ properties }) => !properties.stream && !properties.data));
  assert.deepEqual([options.properties.position.maxItems, options.properties.loop.description], [
    3,
    "Repeat until stopped.",
  ]);

  const failure = async (name, input, code, pattern) => {
    const error = await mcp.call(name, input);
    assert.equal(error.code, code, error.message);
    assert.match(error.message, pattern);
  };
  await failure(
    "play",
    { source: asset(folder.wav(steady(0, 9))) },
    "device_unavailable",
    /sonal doctor/,
  );
  await failure("say", { text: "Hi" }, "synthesis_model_missing", /SONAL_MODEL_PATH/);
  await failure("say", { text: "Hi", volume: 7 }, "invalid_params", /volume must be.*7/);
  await failure(
    "set_volume",
    { target: "master", volume: 1 },
    "invalid_params",
    /takes: target, level/,
  );
  await failure("stop", { playback_id: "x" }, "playback_not_found", /"x"/);
  await failure("play", { source: asset("/dev/null") }, "invalid_source", /not an ordinary file/);
  await assert.rejects(mcp.call("install_decoder"), /no tool/);
  assert.equal((await mcp.call("list_voices")).voices.length, 41);

  const client = new SonicClient({
    call: (name, input) => mcp.client.callTool({ name, arguments: input }),
  });
  assert.deepEqual([await client.get_devices(), await client.stop_all()], [[], undefined]);
  await fails(client.pause("x"), "playback_not_found");
});

Deno.test("--allow-dir confines files, links included, and URLs need --allow-url", async () => {
  using folder = new Folder();
  const sound = (name) => folder.wav(steady(0, 9), {}, name);
  const [inside, other, outside] = ["in/a.wav", "more/a.wav", "in-secret/a.wav"].map(sound);
  Deno.symlinkSync(outside, folder.at("in/link.wav"));
  Deno.symlinkSync(folder.at("in-secret"), folder.at("in/door"));
  Deno.symlinkSync(folder.at("in-secret/none.wav"), folder.at("in/dangling.wav"));
  Deno.symlinkSync(folder.at("more"), folder.at("alias"));
  await using server = new Server(() => new Response(Deno.readFileSync(inside)));
  await using mcp = await mcpClient([
    "--allow-dir",
    folder.at("in"),
    "--allow-dir",
    folder.at("alias"),
  ], { env: NO_DEVICE });
  const play = (reference, client = mcp) => client.call("play", { source: asset(reference) });

  // Failing for want of a device shows that the file was opened.
  for (const path of [inside, other, `file://${inside}`]) {
    assert.equal((await play(path)).code, "device_unavailable");
  }
  const refused = [
    "in/link.wav",
    "in/door/a.wav",
    "in/door/none.wav",
    "in/dangling.wav",
    "in/../in-secret/a.wav",
    "none.wav",
  ];
  for (
    const path of [
      outside,
      `file://${outside}`,
      ...refused.map((name) => folder.at(name)),
      server.url(),
    ]
  ) {
    assert.equal((await play(path)).code, "permission_denied", path);
  }
  assert.match((await play(folder.at("in/none.wav"))).message, /was not found/);
  for (
    const content of [
      "password=hunter2",
      "RIFF....WAVEhunter2",
      "#EXTM3U\nhunter2",
      "\0\x01hunter2",
    ]
  ) {
    assert.doesNotMatch((await play(folder.write("in/b.wav", content))).message, /hunt/);
  }
  assert.equal(server.requests.length, 0);

  await using open = await mcpClient(["--allow-url"], { env: NO_DEVICE });
  assert.equal((await play(server.url(), open)).code, "device_unavailable");
  above(server.requests.length, 0);
});

Deno.test("whatever an application or a native library prints stays off stdout", async () => {
  using folder = new Folder();
  const script = folder.write(
    "noisy.ts",
    `
    import { NullBackend, SonicEngine } from "${ROOT}mod.ts";
    import { serveMcp } from "${ROOT}server/mcp/mod.ts";
    const libc = Deno.dlopen("libc.so.6", { write: { parameters: ["i32", "buffer", "usize"], result: "isize" } });
    const engine = new SonicEngine(new NullBackend());
    engine.on("playback_ended", () => {
      console.log("console");
      Deno.stdout.writeSync(new TextEncoder().encode("deno\\n"));
      libc.symbols.write(1, new TextEncoder().encode("c\\n"), 2n);
    });
    await serveMcp({ engine });`,
  );
  await using mcp = await mcpClient([], { script: [script] });
  assert.deepEqual(await mcp.call("stop", await mcp.call("say", { text: "Hi" })), OK);
});

Deno.test("a SONIC_RUNTIME_PATH that does not exist is reported by name", async () => {
  await using mcp = await mcpClient([], { env: { SONIC_RUNTIME_PATH: "/no/runtime" } });
  assert.match((await mcp.call("get_devices")).message, /"\/no\/runtime" was not found/);
});

Deno.test("a line that is not JSON-RPC gets the standard error, and the next is served", async () => {
  const input = new TextEncoder().encode('{oops\n[1]\n{"jsonrpc":"2.0","id":1,"method":"ping"}\n');
  const { code, stdout } = await sonal(["mcp"], { input, env: NO_DEVICE });
  const answers = stdout.trim().split("\n").map((line) => JSON.parse(line));
  assert.deepEqual([code, ...answers.map(({ id, error }) => error?.code ?? id)], [
    0,
    -32700,
    -32600,
    1,
  ]);
});

Deno.test("the printed set-up and the script both work from any folder, with next to no environment", async () => {
  needs("model", "device");
  await using pulse = await Pulse.start("a");
  const song = pulse.folder.encode(pulse.folder.wav(steady(0.1, 48000)), "song.m4a");
  // The model is fetched here, since a download may depend on a proxy's settings.
  await sonal(["say", "Sol.", "--voice", "ef_dora", "--out", pulse.folder.at("sol.wav")]);
  const { sonal: printed } = JSON.parse((await sonal(["mcp", "--print-config"])).stdout).mcpServers;
  const kept = Object.fromEntries(Object.entries(printed.env).filter(([name]) => name !== "PATH"));
  for (
    const setup of [printed, {
      command: `${ROOT}scripts/sonal`,
      args: ["mcp"],
      env: { ...kept, PATH: "/nonexistent" },
    }]
  ) {
    const client = new Client({ name: "test", version: "1" });
    await client.connect(new StdioClientTransport({ ...setup, cwd: "/" }));
    const calls = [["play", {
      source: asset(song),
      options: { effects: { reverb: "room" }, distance: { max: 9 } },
    }], ["say", { text: "Sol.", voice: "ef_dora", wait: true }]];
    const answers = await Promise.all(
      calls.map(([name, input]) => client.callTool({ name, arguments: input })),
    ).finally(() => client.close());
    for (const { isError, content } of answers) assert.ok(!isError, content[0].text);
  }
});
