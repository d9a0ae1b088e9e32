// Each built-in sound's loudness over several seeds, its peak, its speed, and what it allocates.
// The loudness tells how to correct the gain that a recipe returns.
//   deno run -A scripts/bench/sounds.ts [ID...]
import { printData } from "../../cli/print.ts";
import { table } from "../../cli/table.ts";
import { Generator } from "../../src/generate/generator.ts";
import { RATE } from "../../src/generate/scene.ts";
import { builtInSounds } from "../../src/generate/sounds.ts";
import { loudness } from "../lib/analysis.ts";
import { generate } from "../lib/generate.ts";
import { median } from "./measure.ts";

const SEEDS = [1, 2, 3, 4];
const SECONDS = 20;
/** Speed is that of the best of five such rounds, since other work can only slow one down. */
const TIMED_SECONDS = 10;

const heapUsed = (): number => Deno.memoryUsage().heapUsed;

function cost(sound: string): { speed: number; bytesPerSecond: number } {
  const generator = new Generator({ kind: "generator", sound }, 1);
  const block = new Float32Array(2 * TIMED_SECONDS * RATE);
  const rounds = Array.from({ length: 5 }, () => {
    const [began, first, before] = [performance.now(), heapUsed(), heapUsed()];
    generator.fill(block, TIMED_SECONDS * RATE);
    // Asking allocates a little by itself. A collection makes the figure negative.
    const grown = heapUsed() - before - (before - first);
    return { speed: 1000 * TIMED_SECONDS / (performance.now() - began), bytes: Math.abs(grown) };
  });
  return {
    speed: Math.max(...rounds.map(({ speed }) => speed)),
    bytesPerSecond: median(rounds.map(({ bytes }) => bytes)) / TIMED_SECONDS,
  };
}

const rows = [["SOUND", "LUFS", "LEAST", "MOST", "PEAK", "TIMES REAL TIME", "BYTES A SECOND"]];
for (const id of Deno.args.length > 0 ? Deno.args : builtInSounds().map(({ id }) => id)) {
  const sounds = SEEDS.map((seed) => generate(id, SECONDS, seed));
  const levels = sounds.map(loudness);
  const peak = sounds[0]!.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
  const { speed, bytesPerSecond } = cost(id);
  const lufs = [
    levels.reduce((a, b) => a + b) / levels.length,
    Math.min(...levels),
    Math.max(...levels),
  ];
  rows.push([
    id,
    ...lufs.map((level) => level.toFixed(1)),
    peak.toFixed(2),
    speed.toFixed(0),
    bytesPerSecond.toFixed(0),
  ]);
}
printData(table(rows));
