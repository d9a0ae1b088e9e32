import { assert, near, until } from "../support/assert.ts";
import { book } from "../support/books.ts";
import { Bus } from "../support/bus.ts";
import { Folder } from "../support/files.ts";
import { CLI, finish, NO_DEVICE, run, start } from "../support/process.ts";
import { Pulse } from "../support/pulse.ts";
import { Served } from "../support/served.ts";
import { peak, tone } from "../support/signals.ts";
import { Terminal } from "../support/terminal.ts";

/** OpenAL's null driver is a device that needs no sound server. */
const SILENT = { ...NO_DEVICE, ALSOFT_DRIVERS: "null" };

const song = (folder, name, seconds = 120) =>
  folder.wav(tone(440, seconds * 8000, { rate: 8000 }), { rate: 8000 }, name);

const hears = (pulse, level) =>
  until(async () => Math.abs(peak(await pulse.a.next(0.1)) - level) < 0.005, `a level of ${level}`);

/** Starts Sonal with no terminal, and kills it if the test ends first. */
function started(folder, args, env) {
  const child = start(CLI, args, { env: { STILLPOINT_DATA_PATH: folder.at("data"), ...env } });
  const ended = finish(child);
  let isOver = false;
  ended.then(() => isOver = true);
  return {
    pid: child.pid,
    ended,
    async [Symbol.asyncDispose]() {
      if (!isOver) child.kill("SIGKILL");
      await ended;
    },
  };
}

Deno.test("playerctl controls play at a terminal, and follows its keys", async () => {
  await using pulse = await Pulse.start("a");
  await using bus = await Bus.start();
  const { folder } = pulse, second = song(folder, "second.wav");
  const tags = ["-metadata", "title=Rain\x1b 雨", "-metadata", "artist=Cloud"];
  const first = folder.encode(second, "first.flac", ...tags);
  const followed = bus.follow("{{status}}|{{artist}}|{{title}}|{{mpris:length}}|{{volume}}");
  const follows = (line) => until(() => followed.at(-1) === line, line);
  using terminal = new Terminal(folder, ["play", first, second], bus.env);
  await follows("Playing|Cloud|Rain\ufffd 雨|120000000|1.0");
  const signals = await bus.signals();

  await bus.playerctl("volume", "0.5");
  await hears(pulse, 0.25);
  terminal.press("Down");
  await follows("Playing|Cloud|Rain\ufffd 雨|120000000|0.45000000000000001");
  await bus.playerctl("volume", "7");
  await terminal.shows(/volume 100%/);

  await bus.playerctl("play-pause");
  await hears(pulse, 0);
  await bus.playerctl("position", "60");
  await bus.playerctl("position", "15-");
  near(Number(await bus.playerctl("position")), 45, 0.01);
  terminal.press("Right");
  const seeks = () => signals.flatMap((line) => /Seeked \(int64 (\d+)/.exec(line)?.[1] ?? []);
  await until(() => seeks().length === 3);
  assert.deepEqual(seeks().map((text) => Math.round(text / 1e5)), [600, 450, 500]);
  await bus.call("SetPosition", "/another/track", "1000000");
  await bus.playerctl("position", "500");
  near(Number(await bus.playerctl("position")), 50, 0.01);
  await bus.playerctl("play");
  await hears(pulse, 0.5);

  const set = (name, value) =>
    bus.gdbus(
      "call",
      "-m",
      "org.freedesktop.DBus.Properties.Set",
      "org.mpris.MediaPlayer2.Player",
      name,
      value,
    );
  assert.equal(await set("Rate", "<1.5>"), "()");
  await terminal.shows(/2:00 {2}1\.5×/);
  await until(() => signals.some((line) => line.includes("{'Rate': <1.5>}")));
  assert.match(await set("Volume", "<nan>"), /InvalidArgs: Volume must be a number/);
  assert.match(await set("CanSeek", "<1.0>"), /PropertyReadOnly/);
  assert.match(await bus.call("OpenUri", `file://${second}`), /NotSupported/);
  assert.match(await bus.call("toString"), /UnknownMethod/);
  assert.match(await bus.gdbus("introspect"), /readonly s Identity = 'Sonal'/);

  await bus.playerctl("next");
  await follows("Playing||second.wav|120000000|1.0");
  await bus.playerctl("stop");
  await terminal.shows(/^Stopped/);
  await hears(pulse, 0);
  await bus.playerctl("previous");
  await follows("Playing|Cloud|Rain\ufffd 雨|120000000|1.0");
  terminal.press("q");
  await terminal.shows(/^exit 0 restored$/m);
  await bus.shows("", "--list-all");
});

Deno.test("each player has a name of its own, and a stop ends one that has no terminal", async () => {
  await using bus = await Bus.start("abstract");
  const { folder } = bus, env = { ...SILENT, ...bus.env };
  await using first = started(folder, ["play", song(folder, "a.wav"), song(folder, "b.wav")], env);
  await bus.shows("a.wav", "metadata", "title");
  await using second = started(folder, ["play", song(folder, "c.wav")], env);
  const name = `--player=sonal.instance${second.pid}`;
  await bus.shows("c.wav", name, "metadata", "title");
  await bus.call("Seek", "500000000");
  await bus.playerctl(name, "pause");
  const both = await bus.playerctl("-a", "metadata", "--format", "{{title}} {{status}}");
  assert.deepEqual(both.split("\n").sort(), ["b.wav Playing", "c.wav Paused"]);
  await bus.playerctl("--all-players", "stop");
  assert.deepEqual([(await first.ended).code, (await second.ended).code], [0, 0]);
});

Deno.test("a bus that hangs, dies or is missing does no harm, and the player exits by itself", async () => {
  await using frozen = await Bus.start();
  await using dying = await Bus.start();
  const { folder } = frozen, short = song(folder, "short.wav", 1), long = song(folder, "long.wav");
  frozen.daemon.kill("SIGSTOP");
  const addresses = [
    frozen.env.DBUS_SESSION_BUS_ADDRESS,
    `unix:path=${folder.at("none")}`,
    "unix:path=%",
  ];
  await Promise.all(addresses.map(async (DBUS_SESSION_BUS_ADDRESS) => {
    await using player = started(folder, ["play", short], { ...SILENT, DBUS_SESSION_BUS_ADDRESS });
    assert.deepEqual(await player.ended, {
      code: 0,
      stdout: "",
      stderr: "Playing short.wav (0:01)\n",
    });
  }));

  await using playing = started(folder, ["play", long, short], { ...SILENT, ...dying.env });
  await dying.shows("Playing", "status");
  await using paused = started(folder, ["play", long], { ...SILENT, ...dying.env });
  const name = `--player=sonal.instance${paused.pid}`;
  await dying.shows("Playing", name, "status");
  await dying.playerctl(name, "pause");
  await dying.call("Seek", "-500000000");
  await dying.call("Seek", "117000000");
  dying.daemon.kill("SIGKILL");
  assert.equal((await paused.ended).code, 0);
  const { code, stderr } = await playing.ended;
  assert.deepEqual([code, stderr], [0, "Playing long.wav (2:00)\nPlaying short.wav (0:01)\n"]);
});

Deno.test("the code for the bus is loaded only if there is one, and after the sound has begun", async () => {
  await using bus = await Bus.start();
  using runtime = new Folder();
  Deno.symlinkSync(bus.folder.at("a bus"), runtime.at("bus"));
  const probe = bus.folder.write(
    "probe.ts",
    `import { createRequire } from "node:module";
    const connect = Deno.connect;
    Deno.connect = (to) => (to.path?.endsWith("/bus") && console.error("Connecting"), connect(to));
    await (await import("${CLI}")).main(Deno.args);
    console.error(Object.keys(createRequire(import.meta.url).cache).some((path) => path.includes("dbus")));
    Deno.exit(0);`,
  );
  const play = async (XDG_RUNTIME_DIR) => {
    const env = { ...SILENT, DBUS_SESSION_BUS_ADDRESS: "", XDG_RUNTIME_DIR };
    return (await run(probe, ["play", song(bus.folder, "a.wav", 2)], { env })).stderr;
  };
  assert.equal(await play(runtime.path), "Playing a.wav (0:02)\nConnecting\ntrue\n");
  assert.equal(await play(bus.folder.path), "Playing a.wav (0:02)\nConnecting\nfalse\n");
});

Deno.test("playerctl controls serve, within its guards, and play brings back the last mix", async () => {
  await using bus = await Bus.start();
  const { folder } = bus, tale = book(folder, "books/tale.flac", [0, 30], 60);
  const flags = ["--allow-dir", folder.at("books")];
  await using served = await Served.start(folder, flags, { ...NO_DEVICE, ...bus.env });
  const now = ["metadata", "--format", "{{status}}|{{artist}}|{{title}}"];
  await bus.shows("Stopped", "status");
  await served.api("layers/add", { soundId: "heavy-rain" });
  await bus.shows("Playing||Heavy Rain", ...now);
  assert.match(
    await bus.call("OpenUri", `file://${song(folder, "private.wav", 1)}`),
    /--allow-dir/,
  );
  await bus.call("OpenUri", `file://${tale}`);
  await bus.shows("Playing|Heavy Rain|tale.flac", ...now);

  for (const words of ["pause", "next", "volume 0.4"]) await bus.playerctl(...words.split(" "));
  const { paused, media, masterVolume } = await served.api("state");
  assert.deepEqual([paused, media.positionMs, masterVolume], [true, 30_000, 0.4]);
  await until(async () => (await served.api("last-mix")).media);
  await bus.playerctl("stop");
  await bus.shows("Stopped", "status");
  await bus.playerctl("play");
  await bus.shows("Playing|Heavy Rain|tale.flac", ...now);
});

Deno.test("playerctl pauses mix, and stops one that has no terminal", async () => {
  await using bus = await Bus.start();
  await using mix = started(bus.folder, ["mix", "ocean", "brook"], { ...SILENT, ...bus.env });
  await bus.shows("Ocean, Brook", "metadata", "title");
  await bus.playerctl("play-pause");
  await bus.shows("Paused", "status");
  await bus.playerctl("stop");
  assert.equal((await mix.ended).code, 0);
});
