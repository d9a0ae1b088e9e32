// Compares generated sounds with field recordings: octave spectra, envelope modulation and kurtosis.
// With a second folder, it also draws their spectrograms there, all at one loudness.
//   deno run -A scripts/compare_sounds.ts RECORDINGS [PICTURES]
import { printData } from "../cli/terminal/print.ts";
import { table } from "../cli/terminal/table.ts";
import { RATE } from "../src/sources/generate/scene.ts";
import {
  kurtosis,
  loudness,
  modulation,
  MODULATIONS,
  octaveLevels,
  OCTAVES,
} from "./lib/analysis.ts";
import { generate } from "./lib/generate.ts";

const PAIRS = {
  rain: ["heavy-rain", "light-rain"],
  storm: ["distant-thunder", "thunderstorm"],
  waves: ["ocean", "bay"],
  wind: ["gentle-wind", "mountain-wind"],
  fireplace: ["fireplace", "campfire"],
  "summer-night": ["summer-night", "night-field"],
};
const SECONDS = 70;
const DRAWN_SECONDS = 24;
const RAW = ["-f", "f32le", "-ac", "2", "-ar", `${RATE}`];

async function ffmpeg(args: string[], input = new Uint8Array()): Promise<Uint8Array> {
  const child = new Deno.Command("ffmpeg", {
    args: ["-v", "error", "-y", ...args],
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  const [{ success, stdout }] = await Promise.all([
    child.output(),
    ReadableStream.from([input]).pipeTo(child.stdin),
  ]);
  if (!success) throw new Error(`ffmpeg ${args.join(" ")} failed`);
  return stdout;
}

async function draw(stereo: Float32Array, path: string): Promise<void> {
  const gain = 10 ** ((-20 - loudness(stereo)) / 20);
  const start = stereo.slice(0, 2 * DRAWN_SECONDS * RATE).map((sample) => gain * sample);
  const picture = "showspectrumpic=s=600x256:fscale=log:drange=80";
  await ffmpeg(
    [...RAW, "-i", "-", "-lavfi", picture, `file:${path}`],
    new Uint8Array(start.buffer),
  );
}

function row(name: string, stereo: Float32Array): string[] {
  const whole = (values: number[]): string[] => values.map((value) => value.toFixed(0));
  return [
    name,
    ...whole(octaveLevels(stereo)),
    "|",
    ...whole(modulation(stereo)),
    "|",
    kurtosis(stereo).toFixed(1),
  ];
}

const [recordings, pictures] = Deno.args;
const rows = [[
  "dB by octave, % by Hz",
  ...OCTAVES.map((hertz) => hertz.toFixed(0)),
  "|",
  ...MODULATIONS.map(String),
  "|",
  "kurtosis",
]];
for (const [name, ids] of Object.entries(PAIRS)) {
  const bytes = await ffmpeg([
    "-i",
    `file:${recordings}/${name}.ogg`,
    "-t",
    `${SECONDS}`,
    ...RAW,
    "-",
  ]);
  const sounds = [
    new Float32Array(bytes.slice().buffer),
    ...ids.map((id) => generate(id, SECONDS)),
  ];
  rows.push(...sounds.map((sound, i) => row(i === 0 ? `${name}.ogg` : `  ${ids[i - 1]}`, sound)));
  for (const [i, sound] of pictures ? sounds.entries() : []) {
    await draw(sound, `${pictures}/${name}.${ids[i - 1] ?? "ogg"}.png`);
  }
}
printData(table(rows));
