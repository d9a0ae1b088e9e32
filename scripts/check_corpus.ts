// Plays every file in a folder's MANIFEST.tsv offline, and compares it with the length given there
// and with another program's decode.
//   deno run -A scripts/check_corpus.ts FOLDER
import { printData } from "../cli/terminal/print.ts";
import { OfflineBackend, SonicEngine } from "../mod.ts";
import { messageOf } from "../src/api/error.ts";

const MAX_LENGTH_ERROR_MS = 60;
const MIN_CORRELATION = 0.99;
/** Decoders disagree on how much of a lossy file's start is padding, by up to this many frames. */
const MAX_OFFSET = 2400;

type Row = Record<"path" | "codec" | "sample_rate" | "seconds" | "special", string>;

async function readManifest(folder: string): Promise<Row[]> {
  const lines = (await Deno.readTextFile(`${folder}/MANIFEST.tsv`)).trim().split(/\r?\n/);
  const [names, ...rows] = lines.map((line) => line.split("\t"));
  return rows.map((row) => Object.fromEntries(names!.map((name, i) => [name, row[i]])) as Row);
}

async function render(path: string, sample_rate: number): Promise<Float32Array> {
  const backend = new OfflineBackend({ sample_rate });
  await using engine = new SonicEngine(backend);
  engine.on("warning", () => {});
  // Low enough that a fold-down of loud channels stays clear of the limiter.
  await engine.play({ kind: "asset", asset_ref: path }, { initial_volume: 0.25 });
  return await backend.render_until_quiet(300 * sample_rate);
}

async function reference(path: string, rate: number, row: Row): Promise<Float32Array> {
  // ffmpeg's own Opus decoder departs from the standard one at the lowest bit rates.
  const input = [...row.codec === "opus" ? ["-c:a", "libopus"] : [], "-i", `file:${path}`];
  // The manifest names sox where ffmpeg misreads a file.
  const [program, ...args] = row.special.includes("sox")
    ? ["sox", path, "-t", "f32", "-c", "2", "-r", `${rate}`, "-"]
    : ["ffmpeg", ...input, "-ac", "2", "-ar", `${rate}`, "-f", "f32le", "-"];
  const { stdout } = await new Deno.Command(program!, { args }).output();
  return new Float32Array(stdout.slice().buffer);
}

function correlation(a: Float32Array, b: Float32Array): number {
  let ab = 0, aa = 0, bb = 0;
  for (let i = 0; i < Math.min(a.length, b.length); i++) {
    ab += a[i]! * b[i]!;
    aa += a[i]! ** 2;
    bb += b[i]! ** 2;
  }
  return aa === 0 && bb === 0 ? Number(b.length > 0) : ab / Math.sqrt(aa * bb) || 0;
}

/** The correlation of two stereo sounds, at the offset where they fit best. */
function likeness(a: Float32Array, b: Float32Array): number {
  let best = correlation(a, b);
  for (let shift = 2; best < MIN_CORRELATION && shift <= 2 * MAX_OFFSET; shift += 2) {
    for (const [late, early] of [[a, b], [b, a]] as const) {
      // Most of the sound must overlap, and a stretch of it is enough to rule an offset out.
      if (shift > late.length / 2) continue;
      const moved = late.subarray(shift);
      if (correlation(moved.subarray(0, 40_000), early) < 0.9) continue;
      best = Math.max(best, correlation(moved, early));
    }
  }
  return best;
}

const folder = Deno.args[0]!;
const rows = await readManifest(folder);
let failed = 0, worstMs = 0, worstLikeness = 1;
for (const row of rows) {
  const path = `${folder}/${row.path}`;
  const rate = Math.max(8000, Math.min(192_000, Number(row.sample_rate)));
  try {
    const [own, other] = await Promise.all([render(path, rate), reference(path, rate, row)]);
    const errorMs = Math.abs(own.length / 2 / rate - Number(row.seconds)) * 1000;
    const alike = likeness(own, other);
    worstMs = Math.max(worstMs, errorMs);
    worstLikeness = Math.min(worstLikeness, alike);
    if (errorMs > MAX_LENGTH_ERROR_MS) throw new Error(`its length is ${errorMs} ms off`);
    if (alike < MIN_CORRELATION) throw new Error(`its correlation is ${alike}`);
  } catch (error) {
    failed++;
    printData(`FAILED ${row.path}: ${messageOf(error)}`);
  }
}
printData(`Worst length error ${worstMs.toFixed(1)} ms, correlation ${worstLikeness.toFixed(4)}`);
printData(`${rows.length - failed} passed, ${failed} failed`);
Deno.exit(Number(failed > 0 || rows.length === 0));
