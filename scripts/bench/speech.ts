// Sonal's speech beside kokoro-js alone, then each kind of weights that the model's folder holds.
//   deno run -A scripts/bench/speech.ts [ROUNDS]
import { printData } from "../../cli/terminal/print.ts";
import { OfflineBackend, SonicEngine } from "../../mod.ts";
import { findModel, type Precision, WEIGHTS } from "../../src/sources/speech/model/files.ts";
import { Kokoro } from "../../src/sources/speech/model/kokoro.ts";
import { importPackages, type KokoroTTS } from "../../src/sources/speech/model/packages.ts";
import { SAMPLE_RATE } from "../../src/sources/speech/model/samples.ts";
import { median, timed } from "./measure.ts";

const SENTENCES = [
  "The storm had passed by morning, leaving the harbour quiet and the streets washed clean.",
  "Fishermen checked their boats for damage, while children searched the beach for anything the waves had left behind.",
  "By noon the market was open again, and the smell of fresh bread drifted across the square, where neighbours gathered to trade stories about the long night.",
];
const text = SENTENCES.join(" ");
const rounds = Number(Deno.args[0] ?? 5);
const voice = { voice: "af_heart", speed: 1 };

const backend = new OfflineBackend({ sample_rate: SAMPLE_RATE });
await using engine = new SonicEngine(backend);
let speed = 1;

async function sonal(): Promise<{ first: number; whole: number }> {
  // This change of speed is too small to alter the sound, but it misses the cache of phrases.
  speed += 1e-6;
  const first = await timed(async () => {
    await engine.play({ kind: "synthesis", text, speed });
    await backend.render(SAMPLE_RATE / 10);
  });
  return { first, whole: first + await timed(() => backend.render_until_quiet(60 * SAMPLE_RATE)) };
}

/** The threads of one model spin for a while after its work, which would slow the other. */
const rest = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, 2000));

async function besideKokoro(tts: KokoroTTS): Promise<void> {
  const rows: number[][] = [];
  for (let round = 0; round < rounds; round++) {
    const { first, whole } = await rest().then(sonal);
    await rest();
    const alone = await timed(() => tts.generate(text, voice));
    const bySentence = await timed(async () => {
      for (const sentence of SENTENCES) await tts.generate(sentence, voice);
    });
    rows.push([first, whole, alone, first / alone, whole / alone, whole / bySentence]);
  }
  [
    "first sound, s",
    "whole text, s",
    "kokoro-js generate, s",
    "first / generate",
    "whole / generate",
    "whole / generate by sentence",
  ]
    .forEach((name, i) => printData(`${name}: ${median(rows.map((row) => row[i]!)).toFixed(3)}`));
}

await sonal();
const { path } = await findModel();
const packages = await importPackages();
const reference = (await Kokoro.load(packages, { path, precision: "fp32" })).tts;
await reference.generate(text, voice);
await besideKokoro(reference);

const setups: { name: string; kokoro: Kokoro; paces: number[] }[] = [];
for (const precision of Object.keys(WEIGHTS) as Precision[]) {
  if (!await Deno.stat(`${path}/${WEIGHTS[precision]}`).catch(() => null)) continue;
  for (const threads of new Set([1, navigator.hardwareConcurrency])) {
    const kokoro = await Kokoro.load(packages, { path, precision }, {
      intraOpNumThreads: threads,
    });
    setups.push({ name: `${precision}, ${threads} threads`, kokoro, paces: [] });
  }
}
// The setups alternate, so that a machine whose speed drifts favours none of them.
for (let round = 0; round < rounds; round++) {
  for (const { kokoro, paces } of setups) {
    let frames = 0;
    const seconds = await timed(async () =>
      frames = (await kokoro.speak(SENTENCES[0]!, voice.voice, 1)).length
    );
    paces.push(seconds / (frames / SAMPLE_RATE));
  }
}
for (const { name, paces } of setups) {
  printData(`${name}: ${median(paces).toFixed(2)} s per second of speech`);
}
