import { wavHeader } from "../../src/sources/decode/wav_header.ts";
import { quote } from "../../src/support/text.ts";
import { UsageError } from "../flags/arguments.ts";
import type { OutSettings } from "../../src/backends/file/formats.ts";
import { wavBytes } from "../../src/backends/file/wav_writer.ts";
import { openWriter, writeFailure, type Writer } from "../../src/backends/file/writer.ts";

/**
 * A stream of unknown length claims nearly the max size of a plain WAV in its header, as other
 * recorders' do.
 */
const CLAIMED_BYTES = 0x7fff_f000;

function taken(path: string): Error {
  return new UsageError(
    `${quote(path)} exists. Choose another name, or add --force to replace it.`,
  );
}

/** Throws if recording would overwrite an existing file without `--force`. */
export async function checkDestination(path: string, force: boolean): Promise<void> {
  const there = path !== "-" && await Deno.lstat(path).catch(() => null);
  if (there && !force) throw taken(path);
  if (there && (await Deno.stat(path).catch(() => null))?.isFile === false) {
    throw new UsageError(`${quote(path)} exists, and is not an ordinary file.`);
  }
}

async function standardOutput(
  { sampleRate, bits, channels }: OutSettings,
  frames: number,
): Promise<Writer> {
  const write = async (bytes: Uint8Array): Promise<void> => {
    while (bytes.length > 0) bytes = bytes.subarray(await Deno.stdout.write(bytes));
  };
  const claimed = frames < Infinity ? frames : Math.floor(CLAIMED_BYTES / (channels * bits / 8));
  await write(wavHeader(sampleRate, bits, claimed, channels));
  return { write: (samples) => write(wavBytes(samples, bits)), close: () => Promise.resolve() };
}

/**
 * Opens the file to record to. A recording cannot be repeated, so it is written under its final
 * name and kept after any failure.
 */
export async function openDestination(
  out: OutSettings,
  frames: number,
  force: boolean,
): Promise<Writer> {
  const { path } = out;
  if (path === "-") return standardOutput(out, frames);
  const fail = (error: unknown): Promise<never> =>
    Promise.reject(
      error instanceof Deno.errors.AlreadyExists ? taken(path) : writeFailure(error, path),
    );
  (await Deno.open(path, {
    write: true,
    ...force ? { create: true, truncate: true } : { createNew: true },
  }).catch(fail)).close();
  const writer = await openWriter(path, out).catch(fail);
  return {
    write: (samples) => writer.write(samples).catch(fail),
    close: () => writer.close().catch(fail),
  };
}
