// A user's `say`, `mcp` and `ctl` join the running server.
import { needs } from "../../scripts/lib/testing/needs.ts";
import { above, assert, below, until } from "../support/assert.ts";
import { bytesOf, Folder } from "../support/files.ts";
import { mcpClient } from "../support/mcp.ts";
import { CLI, finish, NO_DEVICE, sonal, start } from "../support/process.ts";
import { Pulse } from "../support/pulse.ts";
import { Served } from "../support/served.ts";
import { left, peak, RATE, tone } from "../support/signals.ts";

const SILENT = { ...NO_DEVICE, ALSOFT_DRIVERS: "null" };
const LONG = "This goes on for a while. ".repeat(50);
/** A process with this setting cannot speak by itself. */
const NO_MODEL = { SONAL_MODEL_PATH: "/nonexistent" };
const socketFolder = () => `${Deno.env.get("XDG_RUNTIME_DIR")}/sonal`;
const playbacksOf = async (served) => (await served.api("engine/list_playbacks", {})).playbacks;

Deno.test("ctl needs no port and no token, and the socket is closed to other users", async () => {
  using folder = new Folder();
  const song = folder.wav(tone(440, 30 * RATE), {}, "song.wav");
  Deno.mkdirSync(socketFolder(), { recursive: true });
  Deno.chmodSync(socketFolder(), 0o777);
  await (await Served.start(folder, [], SILENT)).stop("SIGKILL");
  await using first = await Served.start(folder, ["--token", "key"], SILENT);
  await using second = await Served.start(folder, [], SILENT);
  const modeOf = (path) => Deno.statSync(path).mode & 0o777;
  assert.deepEqual([socketFolder(), `${socketFolder()}/server.sock`].map(modeOf), [0o700, 0o600]);

  assert.match((await sonal(["ctl", "play", song])).stdout, /^Playing "song\.wav"/);
  assert.equal((await second.api("state")).media, null);
  assert.match((await sonal(["ctl", "wake", "06:45", song])).stderr, /--allow-dir/);
  await first.stop();
  assert.equal((await second.api("health")).status, "ok");
});

Deno.test("assistants share the server's mix, keep their own guards, and take their sounds with them", async () => {
  using folder = new Folder();
  const [mine, other] = ["mine/a.wav", "b.wav"].map((name) =>
    folder.wav(tone(440, 60 * RATE), {}, name)
  );
  const env = { ...SILENT, STILLPOINT_DATA_PATH: folder.at("own") };
  await using second = await mcpClient([], { env });
  await using alone = await mcpClient(["--alone"], { env });
  assert.deepEqual((await second.call("list_playbacks")).playbacks, []);
  await using served = await Served.start(
    folder,
    ["--allow-url", "--allow-dir", folder.path],
    SILENT,
  );
  await served.api("layers/add", { soundId: "bay" });
  {
    await using first = await mcpClient(["--allow-dir", "."], { env, cwd: folder.at("mine") });
    assert.match((await first.call("play", { source: other })).message, /--allow-dir/);
    assert.match(
      (await first.call("play_media", { source: "http://127.0.0.1:1/" })).message,
      /--allow-url/,
    );
    const stopped = await first.call("play", { source: "a.wav" });
    await first.call("play", { source: "a.wav" });
    await first.call("set_layer", { sound: "owl" });
    assert.equal((await first.call("play_media", { source: "./a.wav" })).media.source, mine);
    await second.call("stop", stopped);
    await second.call("set_layer", { sound: "clock" });
    assert.equal((await first.call("get_playback_state", stopped)).status, "stopped");
    assert.deepEqual((await alone.call("get_mix")).layers, []);
  }
  await until(async () => (await playbacksOf(served)).length === 2);
  await until(async () => {
    const { layers, others } = await served.api("state");
    return layers.length + others.length === 2;
  });
  const { layers, media, others } = await served.api("state");
  assert.deepEqual([layers.map(({ soundId }) => soundId), media, others], [
    ["bay", "clock"],
    null,
    [],
  ]);

  await served.stop("SIGKILL");
  assert.deepEqual((await second.call("set_layer", { sound: "owl" })).layers.length, 1);
});

Deno.test("say speaks with the server's model, waits, stops on Ctrl-C, and outlives the server", async () => {
  // On a busy machine, a long text rightly waits for a long head start.
  needs("model", "cores");
  await using pulse = await Pulse.start("a");
  await using served = await Served.start(pulse.folder);
  assert.deepEqual(await sonal(["say", "Done."], { env: NO_MODEL }), {
    code: 0,
    stdout: "",
    stderr: "",
  });
  assert.deepEqual([peak(pulse.a.samples()) > 0.1, await playbacksOf(served)], [true, []]);
  const refusals = [["--alone"], ["--voice", "af_hart"]].map((flags) =>
    sonal(["say", "Done.", ...flags], { env: NO_MODEL })
  );
  assert.match((await refusals[0]).stderr, /SONAL_MODEL_PATH/);
  assert.match((await refusals[1]).stderr, /Did you mean "af_heart"/);

  const interrupted = start(CLI, ["say", LONG], { env: NO_MODEL });
  await pulse.a.heard();
  interrupted.kill("SIGINT");
  assert.equal((await finish(interrupted)).code, 130);
  await until(async () => (await playbacksOf(served)).length === 0);

  // An input that stays open must not hold up other speech.
  const piped = start(CLI, ["say", "-"], { stdin: "piped" }), input = piped.stdin.getWriter();
  await input.write(bytesOf("Done.\n"));
  await until(async () => (await playbacksOf(served)).length === 1);
  assert.equal((await sonal(["say", "Done."], { env: NO_MODEL })).code, 0);
  await pulse.a.next(0.3);
  await input.write(bytesOf("One more sentence is here. And then the last.\n"));
  await pulse.a.heard();
  await served.stop();
  const from = pulse.a.frames;
  await input.close();
  assert.deepEqual(await finish(piped), { code: 0, stdout: "", stderr: "" });
  above(left(pulse.a.samples(from)).filter(Boolean).length / RATE, 0.6, "seconds spoken alone");
});

Deno.test("with no server, separate processes take turns", async () => {
  needs("model");
  await using pulse = await Pulse.start("a");
  await using mcp = await mcpClient();
  const text = "One, two, three, four, five, six, seven, eight, nine, ten.";
  const { playback_id } = await mcp.call("play", {
    source: { kind: "synthesis", text },
    options: { initial_pan: -1 },
  });
  assert.equal((await sonal(["say", "Done."])).code, 0);
  assert.equal((await mcp.call("get_playback_state", { playback_id })).status, "stopped");
  // The assistant is on the left alone, and `say` is the same on both sides.
  const frames = await pulse.a.all(),
    differs = (_, i) => i % 2 === 0 && frames[i] !== frames[i + 1];
  const sayBegins = frames.findIndex((sample, i) => i % 2 === 1 && sample !== 0);
  above(sayBegins, 0);
  below(frames.findLastIndex(differs), sayBegins);
});
