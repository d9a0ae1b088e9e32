import { OfflineBackend } from "../../src/backends/offline_backend.ts";
import { layoutWith } from "../../src/dsp/speakers.ts";
import { SonicEngine } from "../../src/engine/sonic_engine.ts";
import { printable } from "../../src/support/text.ts";
import { Interruption } from "../terminal/interruption.ts";
import { writeData, writeStatus } from "../terminal/print.ts";
import { formatTime } from "../terminal/time.ts";
import { OutFile } from "../../src/backends/file/out_file.ts";
import { wavBytes } from "../../src/backends/file/wav_writer.ts";
import { endlessWavHeader } from "../../src/sources/decode/wav_header.ts";
import { RenderProgress } from "./progress.ts";
import type { OutSettings } from "../../src/backends/file/formats.ts";

/**
 * A block is shorter than the sound that the queue opens ahead, so the queue never runs dry within
 * one.
 */
const BLOCK_SECONDS = 0.5;

/** An engine whose sound goes to a file. */
export interface Rendering {
  engine: SonicEngine;
  progress: RenderProgress;
  /** The length of the sound written so far. */
  ms: number;
  /** Writes the next block, and says whether any sound was left for it. */
  step(): Promise<boolean>;
}

type Output = Pick<OutFile, "write" | "commit" | typeof Symbol.asyncDispose>;

/** Whatever was reading standard output has closed it, and wants no more. */
class PipeClosed extends Error {}

/** Opens the file, or for the path "-", a WAV on standard output. */
export async function openOutput(out: OutSettings): Promise<Output> {
  if (out.path !== "-") return await OutFile.create(out);
  writeData(endlessWavHeader(out.sampleRate, out.bits, out.channels));
  return {
    write: (samples) =>
      writeData(wavBytes(samples, out.bits)) ? Promise.resolve() : Promise.reject(new PipeClosed()),
    commit: () => Promise.resolve(),
    [Symbol.asyncDispose]: () => Promise.resolve(),
  };
}

/**
 * Runs a job that renders to a file, and returns its exit status. The file is kept only if the job
 * returns a status. Null means that the job failed, and has printed why.
 */
export async function toFile(
  out: OutSettings,
  job: (rendering: Rendering) => Promise<number | null>,
  open: typeof openOutput = openOutput,
): Promise<number> {
  using interruption = new Interruption();
  await using file = await open(out);
  const backend = new OfflineBackend({
    sample_rate: out.sampleRate,
    layout: layoutWith(out.channels),
  });
  await using engine = new SonicEngine(backend);
  using progress = new RenderProgress();
  engine.on("warning", ({ message }) => progress.say(message));
  let frames = 0;
  const rendering: Rendering = {
    engine,
    progress,
    ms: 0,
    async step() {
      const block = await backend.render_until_quiet(Math.round(BLOCK_SECONDS * out.sampleRate));
      await file.write(block);
      rendering.ms = 1000 * (frames += block.length / out.channels) / out.sampleRate;
      return block.length > 0;
    },
  };
  const result = await Promise.race([
    job(rendering).then(
      (status) => ({ status }),
      (error) => error instanceof PipeClosed ? 0 : Promise.reject(error),
    ),
    interruption.status,
  ]);
  if (typeof result === "number") return result;
  if (result.status === null) return 1;
  await file.commit();
  progress[Symbol.dispose]();
  if (out.path !== "-") writeStatus(`Wrote ${printable(out.path)} (${formatTime(rendering.ms)})\n`);
  return result.status;
}
