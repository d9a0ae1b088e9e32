// Each built-in sound's loudness over several seeds, its peak, its speed, and what it allocates.
// The loudness tells how to correct the gain that a recipe returns.
//   deno run -A scripts/bench/sounds.ts [ID...]
import { printData } from "../../cli/terminal/print.ts";
import { table } from "../../cli/terminal/table.ts";
import { Generator } from "../../src/sources/generate/generator.ts";
import { RATE } from "../../src/sources/generate/scene.ts";
import { builtInSounds } from "../../src/sources/generate/sounds.ts";
import { loudness } from "../lib/analysis.ts";
import { generate } from "../lib/generate.ts";
import { median } from "./measure.ts";

const SEEDS = [1, 2, 3, 4];
const SECONDS = 20;
/**
 * A sound's speed is the best of this many rounds, since other work on the machine can only slow a
 * round down.
 */
const ROUNDS = 12;
const TIMED_SECONDS = 5;

const heapUsed = (): number => Deno.memoryUsage().heapUsed;
const block = new Float32Array(2 * TIMED_SECONDS * RATE);

function cost(generator: Generator): { speed: number; bytes: number } {
  const [first, before, began] = [heapUsed(), heapUsed(), performance.now()];
  generator.fill(block, TIMED_SECONDS * RATE);
  const speed = 1000 * TIMED_SECONDS / (performance.now() - began);
  // Reading the heap's size allocates a little itself, and a garbage collection makes the
  // difference negative.
  return { speed, bytes: Math.abs(heapUsed() - before - (before - first)) / TIMED_SECONDS };
}

const ids = Deno.args.length > 0 ? Deno.args : builtInSounds().map(({ id }) => id);
const generators = ids.map((sound) => new Generator({ kind: "generator", sound }, 1));
const rounds = Array.from({ length: ROUNDS }, () => generators.map(cost));

const rows = ids.map((id, i) => {
  const sounds = SEEDS.map((seed) => generate(id, SECONDS, seed));
  const levels = sounds.map(loudness);
  const peak = sounds[0]!.reduce((max, sample) => Math.max(max, Math.abs(sample)), 0);
  const lufs = [
    levels.reduce((a, b) => a + b) / levels.length,
    Math.min(...levels),
    Math.max(...levels),
  ];
  const speed = Math.max(...rounds.map((round) => round[i]!.speed));
  const bytes = median(rounds.map((round) => round[i]!.bytes));
  return [
    id,
    ...lufs.map((level) => level.toFixed(1)),
    peak.toFixed(2),
    speed.toFixed(0),
    bytes.toFixed(0),
  ];
});
printData(
  table([["SOUND", "LUFS", "MIN", "MAX", "PEAK", "TIMES REAL TIME", "BYTES A SECOND"], ...rows]),
);
