import { above, assert, below, near, sameSamples, until } from "../support/assert.ts";
import { Folder, reference, wav } from "../support/files.ts";
import { CLI, finish, NO_DEVICE, ROOT, RUN, sonal, start } from "../support/process.ts";
import {
  correlation,
  join,
  left,
  noise,
  peak,
  RATE,
  right,
  steady,
  tone,
} from "../support/signals.ts";

/** Runs `sonal play --out`, and gives the samples too. */
async function render(folder, args, options = {}) {
  const result = await sonal(["play", ...args, "--out", "out.wav"], {
    cwd: folder.path,
    env: NO_DEVICE,
    ...options,
  });
  const stereo = folder.names.includes("out.wav") ? reference(folder.at("out.wav")) : null;
  if (stereo) Deno.removeSync(folder.at("out.wav"));
  return { ...result, stereo };
}

Deno.test("help and the version go to stdout, and the version is that of deno.json", async () => {
  const { version } = JSON.parse(Deno.readTextFileSync(`${ROOT}deno.json`));
  assert.deepEqual(await sonal(["--version"]), {
    code: 0,
    stdout: `sonal ${version}\n`,
    stderr: "",
  });
  assert.match((await sonal(["--help"])).stdout, /play .*devices .*doctor .*Examples:/s);
  assert.match(
    (await sonal(["play", "-h"], { permissions: [] })).stdout,
    /--crossfade TIME.*Examples:/s,
  );
});

Deno.test("wrong usage exits 2 with one line that names the fault", async () => {
  for (
    const [args, part] of [
      [["plya"], '"plya"'],
      [["play"], "--demo"],
      [["play", "a", "--volum", "1"], '"--volum"'],
      [["play", "a", "--volume", "50"], 'from 0 to 1, but it is "50"'],
      [["play", "a", "--start", "soon"], '"soon"'],
      [["play", "a", "--out"], "--out needs a value"],
      [["play", "a", "--out", "a.xyz"], '"a.xyz"'],
      [["play", "a", "--out", "a.opus", "--sample-rate", "44100"], "44100"],
      [["play", "a", "--loop", "--out", "a.wav"], "--duration"],
    ]
  ) {
    const { code, stdout, stderr } = await sonal(args);
    assert.deepEqual([code, stdout], [2, ""]);
    assert.match(stderr, /^sonal: .*\n$/);
    assert.ok(stderr.includes(part), stderr);
  }
});

Deno.test("with no device, play exits 1 with one line that points to --out", async () => {
  const { code, stderr } = await sonal(["play", "--demo"], { env: NO_DEVICE });
  assert.equal(code, 1);
  assert.match(stderr, /^sonal: No sound output device was found\..*--out.*\n$/);
});

Deno.test("doctor names what is there, and how to get what is not", async () => {
  const healthy = await sonal(["doctor", "--json"], { env: NO_DEVICE });
  const { openal, sndfile, extensions, devices } = JSON.parse(healthy.stdout);
  assert.deepEqual([healthy.code, healthy.stderr, openal.ok, sndfile.ok, devices.ok], [
    0,
    "",
    true,
    true,
    false,
  ]);
  assert.ok(extensions.present.includes("ALC_SOFT_loopback"));
  const broken = await sonal(["doctor"], {
    env: { SONAL_OPENAL_PATH: "/nonexistent.so", PATH: "" },
  });
  assert.equal(broken.code, 1);
  assert.match(
    broken.stdout,
    /openal +missing.*nonexistent\.so.*install.*ffmpeg +missing.*install ffmpeg/s,
  );
});

Deno.test("files, a folder and a playlist play in order with no gap", async () => {
  using folder = new Folder();
  const parts = [1, 2, 3].map((seed) => noise(10_001, seed, 1));
  folder.wav(parts[0], {}, "album/2 café.wav");
  folder.encode(folder.wav(parts[1]), "album/10 #%.FLAC");
  folder.wav(parts[2], {}, "album/disc 2/-1.wav");
  folder.write("album/cover.jpg", "not sound");
  folder.write(
    "lists/a.m3u",
    Uint8Array.from(
      "..\\album\\2 café.wav\r\n../album/10 #%.FLAC\r\n../album/disc 2",
      (c) => c.charCodeAt(0),
    ),
  );
  for (
    const args of [["album/2 café.wav", "album/10 #%.FLAC", "album/disc 2/-1.wav"], ["album"], [
      "lists/a.m3u",
    ]]
  ) {
    const { code, stereo } = await render(folder, args);
    assert.equal(code, 0);
    sameSamples(left(stereo), join(...parts));
  }
});

Deno.test("--shuffle plays each file once, in another order", async () => {
  using folder = new Folder();
  const inOrder = Array.from({ length: 16 }, (_, i) => i + 1);
  for (const number of inOrder) folder.wav(steady(number / 32, 100), {}, `all/${number}.wav`);
  const heard = [...left((await render(folder, ["all", "--shuffle"])).stereo)].filter((_, i) =>
    i % 100 === 0
  ).map((level) => level * 32);
  assert.notDeepEqual(heard, inOrder);
  assert.deepEqual(heard.sort((a, b) => a - b), inOrder);
});

Deno.test("a bad file is reported and skipped, and the exit status says so", async () => {
  using folder = new Folder();
  const sound = noise(4800);
  const good = folder.wav(sound);
  folder.write("empty.wav", "");
  const { code, stderr, stereo } = await render(folder, [
    good,
    "gone\x1b[2J.wav",
    "empty.wav",
    good,
  ]);
  assert.equal(code, 1);
  assert.match(
    stderr,
    /^sonal: "gone\\u001b\[2J.wav" was not found.\nsonal: "empty.wav" is empty.\n(Rendered.*\n)*Wrote /,
  );
  sameSamples(left(stereo), join(sound, sound));
  assert.equal((await render(folder, ["empty.wav"])).stereo, null);
});

Deno.test("the flags shape the sound as they say", async () => {
  using folder = new Folder();
  const sound = noise(RATE);
  const [path, flat] = [folder.wav(sound), folder.wav(steady(0.5, RATE))];
  const play = async (...args) => (await render(folder, args)).stereo;
  const shaped = await play(path, "--volume", "0.5", "--pan", "-1", "--start", "250ms");
  sameSamples(left(shaped), sound.subarray(RATE / 4).map((x) => x / 2));
  assert.equal(peak(right(shaped)), 0);
  const looped = left(await play(path, "--loop", "--duration", "2.5"));
  assert.equal(looped.length, 2.5 * RATE);
  sameSamples(looped.subarray(0, 2 * RATE), join(sound, sound));
  const faded = left(await play(flat, "--fade-in", "0.5", "--fade-out", "0.5"));
  for (const at of [0.25, 0.75]) near(faded[at * RATE], 0.25, 0.001);
  assert.equal((await play(path, flat, "--crossfade", "0.25")).length / 2, 1.75 * RATE);
  near((await play(path, "--rate-factor", "2")).length / 2, RATE / 2, 64);
  sameSamples(left((await render(folder, ["-"], { input: wav(sound) })).stereo), sound);
});

Deno.test("--out writes each format, at the input's length", async () => {
  using folder = new Folder();
  const sound = tone(440, RATE, { phase: 0 });
  const path = folder.wav(sound);
  for (
    const [name, magic, ...args] of [
      ["a.wav", "RIFF", "--bits", "16"],
      ["a.flac", "fLaC"],
      ["a.ogg", "vorbis"],
      ["a.opus", "OpusHead"],
      ["a.MP3", "LAME"],
    ]
  ) {
    assert.equal((await sonal(["play", path, "--out", folder.at(name), ...args])).code, 0);
    assert.ok(Deno.readTextFileSync(folder.at(name)).slice(0, 400).includes(magic), name);
    const output = left(reference(folder.at(name)));
    near(output.length, RATE, name.endsWith("ogg") ? 1024 : 0, name);
    above(correlation(output, sound), 0.995, name);
  }
});

Deno.test("--out never overwrites an input, by whatever name", async () => {
  using folder = new Folder();
  const path = folder.wav(noise(100), {}, "in/a.wav");
  Deno.symlinkSync(path, folder.at("link.wav"));
  const before = Deno.readFileSync(path);
  for (
    const [input, out] of [[path, path], [path, "link.wav"], ["in", path], [
      folder.write("a.m3u", path),
      path,
    ]]
  ) {
    const { code, stderr } = await sonal(["play", input, "--out", out], { cwd: folder.path });
    assert.equal(code, 2);
    assert.match(stderr, /is one of the inputs/);
  }
  assert.deepEqual(Deno.readFileSync(path), before);
});

Deno.test("a long --out shows progress, and when interrupted leaves the old file and nothing else", async () => {
  using folder = new Folder();
  const out = folder.write("out.opus", "precious");
  const child = start(CLI, [
    "play",
    folder.wav(noise(RATE)),
    "--loop",
    "--duration",
    "500h",
    "--out",
    out,
  ]);
  const reader = child.stderr.getReader();
  assert.match(
    new TextDecoder().decode((await reader.read()).value),
    /^Rendered \d+:\d\d.* \(0%\)\n/,
  );
  reader.releaseLock();
  await until(() => folder.names.length === 3);
  child.kill("SIGINT");
  assert.equal((await finish(child)).code, 130);
  assert.deepEqual(folder.names, ["0.wav", "out.opus"]);
  assert.equal(Deno.readTextFileSync(out), "precious");
});

Deno.test("the demo is a chime that starts and ends in silence", async () => {
  using folder = new Folder();
  const { stereo } = await render(folder, ["--demo"]);
  near(peak(stereo), 0.3, 0.2);
  below(Math.max(peak(stereo.subarray(0, 2)), peak(stereo.subarray(-20))), 1e-3);
});

Deno.test("a disk that fills up is reported for every format, and the old file stays", async () => {
  using folder = new Folder();
  const input = folder.wav(noise(20 * RATE), {}, "in.wav");
  // Once with no limit, since Deno's own caches are written under it too.
  await sonal(["play", input, "--duration", "1", "--out", folder.at("out.ogg")]);
  for (const name of ["out.wav", "out.flac", "out.ogg", "out.opus", "out.mp3"]) {
    const out = folder.write(name, "old");
    const limited = ["-c", 'trap "" XFSZ; ulimit -f 64; exec "$@"', "sh", Deno.execPath()];
    const { code, stderr } = await finish(
      new Deno.Command("sh", {
        args: [...limited, ...RUN, "-A", "--no-code-cache", CLI, "play", input, "--out", out],
        stdout: "piped",
        stderr: "piped",
      }).spawn(),
    );
    assert.match(stderr, /Could not write .*out\./, name);
    assert.deepEqual([code, Deno.readTextFileSync(out)], [1, "old"]);
  }
  assert.equal(folder.names.length, 6);
});
