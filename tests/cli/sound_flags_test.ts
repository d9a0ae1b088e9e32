import { above, assert, near, sameSamples } from "../support/assert.ts";
import { bytesOf, Folder, reference, words } from "../support/files.ts";
import { sonal } from "../support/process.ts";
import { decibels, fitTone, join, left, noise, peak, RATE, rms, tone } from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

const tagged = (folder, name, tags, ...args) =>
  folder.encode(
    folder.wav(tone(1000, RATE, { level: 0.2 })),
    name,
    ...Object.entries(tags).flatMap(([key, value]) => ["-metadata", `${key}=${value}`]),
    ...args,
  );

function withApeTag(path, name, value) {
  const item = join(words(value.length, 0), bytesOf(`${name}\0${value}`));
  Deno.writeFileSync(
    path,
    join(item, bytesOf("APETAGEX"), words(2000, item.length + 32, 1, 0, 0, 0)),
    { append: true },
  );
  return path;
}

Deno.test("ReplayGain and R128 tags set the level in every format, and a known peak is never passed", async () => {
  await using studio = new Studio();
  const { folder } = studio;
  const both = { REPLAYGAIN_TRACK_GAIN: "-6.50 dB", replaygain_album_gain: "+3,00 dB" };
  const cases = [
    ...["a.flac", "a.ogg", "a.mp3", "a.wv"].map((name) => [tagged(folder, name, both), -6.5, 3]),
    [tagged(folder, "b.mp3", { ...both, comment: "é" }, "-id3v2_version", "3"), -6.5, 3],
    [tagged(folder, "a.m4a", both, "-movflags", "use_metadata_tags"), -6.5, 3],
    [withApeTag(tagged(folder, "c.mp3", {}), "REPLAYGAIN_TRACK_GAIN", "-2.0 dB"), -2, -2],
    [tagged(folder, "a.opus", { R128_TRACK_GAIN: -2560, R128_ALBUM_GAIN: -1024 }), -5, 1],
    [
      tagged(folder, "b.flac", { REPLAYGAIN_ALBUM_GAIN: "+20 dB", REPLAYGAIN_ALBUM_PEAK: "0.5" }),
      6.02,
      6.02,
    ],
    [tagged(folder, "c.flac", { REPLAYGAIN_TRACK_GAIN: "loud" }), 0, 0],
  ];
  for (const [path, ...expected] of cases) {
    const levels = [];
    for (const replay_gain of [undefined, "track", "album"]) {
      levels.push(rms(await studio.playWhole(path, { replay_gain })));
    }
    sameSamples(levels.slice(1).map((level) => decibels(level / levels[0])), expected, 0.01);
  }
});

Deno.test("--eq and --replay-gain shape what play and mix put out, and say what is wrong", async () => {
  using folder = new Folder();
  const out = folder.at("out.wav"), input = folder.wav(noise(RATE, 1, 0.05), { channels: 2 });
  const filters =
    "lowshelf=f=150:t=q:w=0.70710678:g=4,equalizer=f=2500:t=q:w=1.4:g=-3,highpass=f=60:t=q:w=0.70710678";
  for (const command of [["play"], ["mix", "--duration", "0.5"]]) {
    assert.equal(
      (await sonal([...command, input, "--eq", "Bass=+4dB, 2.5kHz=-3,low-cut=60", "--out", out]))
        .code,
      0,
    );
    sameSamples(
      reference(out).subarray(0, 40_000),
      reference(input, "-af", filters).subarray(0, 40_000),
      1e-4,
    );
  }
  await sonal([
    "play",
    tagged(folder, "a.flac", { REPLAYGAIN_TRACK_GAIN: "+30 dB" }),
    "--replay-gain",
    "track",
    "--out",
    out,
  ]);
  const loud = left(reference(out));
  near(peak(loud), 0.99, 0.01);
  above(fitTone(loud.subarray(4800, 9600), 1000).snr, 60);
  const complaints = {
    "boom=3": /"boom=3" is not a band/,
    "bass=99": /-24 to \+24/,
    "30k=1": /below 24000/,
    "": /--eq/,
  };
  for (const [bands, complaint] of Object.entries(complaints)) {
    const { code, stderr } = await sonal(["play", input, `--eq=${bands}`, "--out", out]);
    assert.equal(code, 2);
    assert.match(stderr, complaint);
  }
});
