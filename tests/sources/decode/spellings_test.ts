// The other ways in which real files say the same things.
import { MonoMix } from "../../../src/devices/mono_mix.ts";
import { loopOfTags } from "../../../src/sources/decode/inspect/vorbis_comment.ts";
import { parsePls } from "../../../src/sources/playlists/pls.ts";
import { assert, near, sameSamples } from "../../support/assert.ts";
import { asset, chunk, ffmpeg, Folder, reference, wav } from "../../support/files.ts";
import { id3 } from "../../support/id3.ts";
import { sonal } from "../../support/process.ts";
import { join, left, peak, pitchAt, RATE, tone } from "../../support/signals.ts";
import { Studio } from "../../support/studio.ts";

const twoTones = () => join(tone(300, RATE), tone(900, RATE));
const tagged = (...tags) => tags.flatMap((tag) => ["-metadata", tag]);

Deno.test("of several audio tracks the default plays, with its own tags", async () => {
  await using studio = new Studio();
  const { folder } = studio,
    inputs = [300, 900].flatMap((hertz) => ["-i", folder.wav(tone(hertz, RATE))]);
  for (const name of ["two.mka", "two.m4a"]) {
    const marks = ["-disposition:a:0", "0", "-disposition:a:1", "default"];
    ffmpeg(...inputs, "-map", "0", "-map", "1", "-c:a", "alac", ...marks, folder.at(name));
    near(pitchAt(await studio.playWhole(folder.at(name)), 0.3), 900, 2, name);
  }
});

Deno.test("loop points are frames or times, under any usual name, also in ID3", async () => {
  const loopOf = (tags) => loopOfTags(new Map(Object.entries(tags)), 1000);
  assert.deepEqual(
    [{ "LOOP-START": "1:02:03.5", LOOPLENGTH: "0:01" }, { LOOPPOINT: "7" }, { LOOP_END: "1.25" }, {
      LOOPSTART: "soon",
    }].map(loopOf),
    [{ start: 3_723_500, end: 3_724_500 }, { start: 7, end: null }, { start: 0, end: 1250 }, null],
  );
  await using studio = new Studio();
  const { folder, engine } = studio, plain = folder.wav(twoTones());
  const paths = [
    ...["opus", "flac", "mp3"].map((kind) =>
      folder.encode(plain, `a.${kind}`, ...tagged("LOOPSTART=0:01.000"))
    ),
    folder.write(
      "b.wav",
      wav(twoTones(), { after: [chunk("id3 ", id3(["TXXX", "LoopPoint\x0048000"]))] }),
    ),
  ];
  for (const path of paths) {
    const id = await engine.play(path, { loop: true });
    near(pitchAt(await studio.render(3), 2.4), 900, 2, path);
    await engine.stop(id, 0);
    await studio.rest();
  }
});

Deno.test("ReplayGain is read from Matroska's own tags, and from ID3 in AIFF", async () => {
  await using studio = new Studio();
  const { folder } = studio, plain = folder.wav(tone(440, RATE, { level: 0.4 }));
  const both = [
    ...tagged("REPLAYGAIN_GAIN=-12.04 dB"),
    "-metadata:s:a:0",
    "REPLAYGAIN_GAIN=-6.02 dB",
  ];
  const matroska = folder.encode(plain, "a.mka", "-c:a", "flac", ...both);
  const aiff = folder.encode(
    plain,
    "a.aiff",
    "-write_id3v2",
    "1",
    ...tagged("replaygain_track_gain=-6.02 dB"),
  );
  for (
    const [path, replay_gain, level] of [[matroska, "track", 0.2], [matroska, "album", 0.1], [
      aiff,
      "track",
      0.2,
    ]]
  ) {
    near(
      peak(await studio.playWhole(asset(path), { replay_gain })),
      level,
      0.005,
      `${path} ${replay_gain}`,
    );
  }
});

Deno.test("a disc's image plays its audio tracks at their gains, and none of its data", async () => {
  const samples = Int16Array.from(
    tone(441, 2 * 44_100, { rate: 44_100, level: 0.4 }),
    (x) => 32767 * x,
  );
  const stereo = Int16Array.from({ length: 2 * samples.length }, (_, i) => samples[i >> 1]);
  for (const [kind, sectorBytes] of [["BINARY", 2352], ["MOTOROLA", 2048]]) {
    await using studio = new Studio({ sample_rate: 44_100 });
    const bytes = new Uint8Array(stereo.buffer),
      data = (sectors) => new Uint8Array(sectors * sectorBytes).fill(0x7f);
    const sound = kind === "BINARY" ? bytes : bytes.map((_, i) => bytes[i ^ 1]);
    studio.folder.write("disc.bin", join(data(75), sound, data(80)));
    const sheet = studio.folder.write(
      "disc.cue",
      `REM REPLAYGAIN_ALBUM_GAIN -12.04 dB\nFILE "disc.bin" ${kind}
      TRACK 01 MODE1/${sectorBytes}\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nINDEX 01 00:01:00
      TRACK 03 AUDIO\nREM REPLAYGAIN_TRACK_GAIN -6.02 dB\nINDEX 01 00:02:00
      TRACK 04 MODE1/${sectorBytes}\nINDEX 00 00:03:00\nINDEX 01 00:03:40`,
    );
    const out = studio.folder.at("out.wav");
    await sonal(["play", sheet, "--replay-gain", "track", "--sample-rate", "44100", "--out", out]);
    const expected = Float32Array.from(samples, (x, i) => x / 32768 * (i < 44_100 ? 0.25 : 0.5));
    sameSamples(left(reference(out)), expected, 1e-3);
  }
});

Deno.test("a six-channel FLAC with no mask has its surrounds at the sides of 7.1", async () => {
  await using studio = new Studio({ layout: "7.1" });
  const six = Float32Array.from({ length: 6 * 4800 }, (_, i) => i % 6 === 4 ? 0.25 : 0);
  const path = studio.folder.encode(
    studio.folder.wav(six, { channels: 6 }),
    "a.flac",
    "-af",
    "channelmap=channel_layout=5.1(side)",
  );
  assert.ok(!new TextDecoder().decode(Deno.readFileSync(path)).includes("CHANNEL_MASK"));
  assert.deepEqual([...(await studio.playWhole(path)).subarray(8000, 8008)], [
    0,
    0,
    0,
    0,
    0,
    0,
    0.25,
    0,
  ]);
});

Deno.test("mono from a stereo input has the level of a microphone on either side, or on both", () => {
  const voice = tone(300, 480);
  for (const [gains, level] of [[[1, 0], 1], [[0.001, 1], 1], [[1, 1], 1], [[1, 0.5], 0.75]]) {
    const mix = new MonoMix(RATE),
      stereo = Float32Array.from({ length: 960 }, (_, i) => gains[i & 1] * voice[i >> 1]);
    mix.process(new Float32Array(960));
    sameSamples(mix.process(stereo), voice.map((x) => level * x), 1e-6);
  }
});

Deno.test("mix takes a part of a file, and a PLS may have comments after its names", async () => {
  using folder = new Folder();
  folder.wav(twoTones(), {}, "a.wav");
  for (const [operand, level] of [["a.wav#t=1", 1], ["a.wav#t=1,2=0.5", 0.5]]) {
    const { stderr } = await sonal(["mix", operand, "--duration", "2", "--out", "out.wav"], {
      cwd: folder.path,
    });
    const sound = reference(folder.at("out.wav"));
    near(pitchAt(sound, 0.3), 900, 2, stderr);
    near(peak(sound), level * peak(twoTones()), 0.01);
  }
  const names = [
    "a.mp3 ; the first",
    "http://a/live # good",
    "Vol. 2 #1.mp3",
    "Mr.Big #1.mp3",
    "A ; B.flac",
  ];
  assert.deepEqual(
    parsePls(names.map((name, i) => `File${i + 1}=${name}`).join("\n")).map(({ location }) =>
      location
    ),
    ["a.mp3", "http://a/live", ...names.slice(2)],
  );
});
