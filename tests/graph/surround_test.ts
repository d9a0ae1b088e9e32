import { assert, below, near, sameSamples } from "../support/assert.ts";
import { Folder, reference } from "../support/files.ts";
import { sonal } from "../support/process.ts";
import {
  channel,
  click,
  gainsOfTones,
  identity,
  INAUDIBLE,
  join,
  RATE,
  steady,
  tonePerChannel,
} from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

const LAYOUTS = { quad: 4, "5.1": 6, "7.1": 8 };
const DOWNMIX = [[1, 0, 0.7, 0, 0.7, 0], [0, 1, 0.7, 0, 0, 0.7]];
const samples = (channels, sample_rate = RATE) => ({
  kind: "samples",
  data: tonePerChannel(channels, sample_rate / 2, sample_rate),
  sample_rate,
  channels,
});
const surroundFile = (folder, layout, name, ...args) =>
  folder.encode(
    folder.wav(tonePerChannel(LAYOUTS[layout], RATE), { channels: LAYOUTS[layout] }),
    name,
    "-af",
    `channelmap=channel_layout=${layout}`,
    ...args,
  );

Deno.test("each channel stays in its place, on every route", async () => {
  for (const [layout, channels] of Object.entries(LAYOUTS)) {
    await using studio = new Studio({ layout });
    sameSamples(await studio.playWhole(samples(channels)), samples(channels).data);
    for (
      const options of [{}, { chain: [{ type: "low_pass", hz: 20_000 }] }, {
        effects: { high_pass_db: 0.01 },
      }]
    ) {
      assert.deepEqual(
        gainsOfTones(await studio.playWhole(samples(channels, 44100), options), channels),
        identity(channels),
      );
    }
  }
});

Deno.test("a 5.1 file keeps its channels, whatever order its format uses", async () => {
  await using studio = new Studio({ layout: "5.1" });
  const { folder } = studio;
  for (const name of ["a.wav", "a.flac", "a.caf", "a.aiff", "a.ogg", "a.opus", "a.m4a", "a.ac3"]) {
    const path = surroundFile(
      folder,
      "5.1",
      name,
      ...name.match(/ogg|opus|m4a|ac3/) ? ["-b:a", "448k"] : [],
    );
    const stream = { kind: "stream", stream: (await Deno.open(path)).readable };
    for (const source of [path, stream]) {
      // The lossy formats keep only the bass of the low-frequency channel.
      const [actual, expected] = [gainsOfTones(await studio.playWhole(source), 6), identity(6)].map(
        (rows) => rows.toSpliced(3, 1),
      );
      assert.deepEqual(actual, expected, name);
    }
  }
});

Deno.test("stereo stays in front, and other layouts are folded or spread as the standard says", async () => {
  const gains = async (layout, channels) => {
    await using studio = new Studio({ layout });
    return gainsOfTones(
      await studio.playWhole(samples(channels)),
      studio.backend.channels,
      channels,
    );
  };
  assert.deepEqual(await gains("quad", 2), [[1, 0], [0, 1], [0, 0], [0, 0]]);
  assert.deepEqual((await gains("5.1", 1)).flat(), [1, 1, 0, 0, 0, 0]);
  assert.deepEqual(await gains("stereo", 6), DOWNMIX);
  assert.deepEqual((await gains("quad", 6))[2], [0, 0, 0, 0, 1, 0]);
  assert.deepEqual((await gains("5.1", 8))[5], [0, 0, 0, 0, 0, 1, 0, 0.7]);
  assert.deepEqual((await gains("7.1", 6)).slice(0, 6), identity(6));
});

Deno.test("a positioned sound goes round the speakers at one loudness, with no click", async () => {
  const ANGLES = {
    quad: [-45, 45, -135, 135],
    "5.1": [-30, 30, 0, null, -110, 110],
    "7.1": [-30, 30, 0, null, -150, 150, -90, 90],
  };
  for (const [layout, angles] of Object.entries(ANGLES)) {
    await using studio = new Studio({ layout, hrtf: true });
    const voice = (await studio.load(steady(0.5, 100))).play({ loop: true, position: [0, 0, 1] });
    const parts = [];
    for (let degrees = -180; degrees < 180; degrees += 5) {
      voice.set_spatial_position(
        Math.sin(degrees * Math.PI / 180),
        0,
        -Math.cos(degrees * Math.PI / 180),
        20,
      );
      parts.push(await studio.render(0.025));
      const frame = parts.at(-1).subarray(-angles.length);
      near(Math.hypot(...frame), 0.5, 1e-4);
      if (angles.includes(degrees)) near(frame[angles.indexOf(degrees)], 0.5, 1e-4);
      if (angles.includes(null)) assert.equal(frame[3], 0);
    }
    angles.forEach((_, i) => below(click(channel(join(...parts), i, angles.length), 0), INAUDIBLE));
  }
});

Deno.test("--layout with --out writes each format in its own order", async () => {
  using folder = new Folder();
  for (
    const [layout, name] of [["5.1", "b.wav"], ["7.1", "b.flac"], ["quad", "c.wav"], [
      "7.1",
      "b.ogg",
    ], ["5.1", "b.opus"]]
  ) {
    const { code, stderr } = await sonal([
      "play",
      surroundFile(folder, layout, "in.wav"),
      "--layout",
      layout,
      "--out",
      folder.at(name),
    ]);
    assert.equal(code, 0, stderr);
    const channels = LAYOUTS[layout],
      audible = (rows) => name.match(/ogg|opus/) ? rows.toSpliced(3, 1) : rows;
    assert.deepEqual(
      audible(gainsOfTones(reference(folder.at(name)), channels)),
      audible(identity(channels)),
      name,
    );
  }
  assert.match(
    (await sonal([
      "mix",
      "ocean",
      "--duration",
      "1",
      "--layout",
      "5.1",
      "--out",
      folder.at("a.mp3"),
    ])).stderr,
    /cannot hold surround/,
  );
  assert.match(
    (await sonal(["play", "--demo", "--layout", "9.1"])).stderr,
    /stereo, quad, 5.1 or 7.1/,
  );
});
