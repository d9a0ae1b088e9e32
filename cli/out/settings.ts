import { formatFor, type OutSettings } from "../../src/backends/file/formats.ts";
import { SPEAKERS } from "../../src/dsp/speakers.ts";
import { type Arguments, type Flag, UsageError } from "../flags/arguments.ts";
import { layoutOf } from "../flags/sound_flags.ts";
import { numberFlag } from "../flags/values.ts";
import { wholeNumber } from "../../src/backends/options.ts";

/** The flags that choose between a device and a file, and the file's format. */
export const OUT_FLAGS: Record<string, Flag> = {
  device: { value: "NAME", help: "An id from `sonal devices`, or part of a name" },
  out: {
    value: "FILE",
    short: "o",
    help: "Render to .wav, .flac, .ogg, .opus or .mp3, or - for a pipe",
  },
  "sample-rate": { value: "HZ", help: "For --out (default 48000)" },
  bits: { value: "BITS", help: "For --out: 16, 24, or 32 (float, WAV's default)" },
};

/** Reads `--out` and the flags that go with it. Returns null if there is no `--out`. */
export function outSettings(args: Arguments, takesBooks = false): OutSettings | null {
  const { flags } = args;
  const path = flags.get("out");
  if (path === undefined) {
    const stray = ["sample-rate", "bits"].find((name) => flags.has(name));
    if (stray) throw new UsageError(`--${stray} applies only with --out.`);
    return null;
  }
  const ofDevice = ["device", "latency"].find((name) => flags.has(name));
  if (ofDevice) throw new UsageError(`--out uses no device, so it cannot go with --${ofDevice}.`);
  if (path === "-" && Deno.stdout.isTerminal()) {
    throw new UsageError(
      "--out - writes sound to standard output, so send that to a pipe or a file.",
    );
  }
  // A pipe gets a WAV, and a book is encoded from the samples that a WAV would hold.
  const asWav = path === "-" || (takesBooks && /\.m4b$/i.test(path));
  const channels = SPEAKERS[layoutOf(args)].length;
  return { ...fileSettings(args, "--out", asWav ? ".wav" : path, channels), path };
}

/**
 * Chooses a file's format from its extension and the flags. `what` is the file's name in error
 * messages.
 */
export function fileSettings(
  args: Arguments,
  what: string,
  path: string,
  channels: number,
): OutSettings {
  const sampleRate = numberFlag(args, "sample-rate", 8000, 192_000, wholeNumber) ?? 48000;
  const labels = { path: what, sampleRate: "--sample-rate", bits: "--bits" };
  const settings = formatFor({ path, sampleRate, channels }, args.flags.get("bits"), labels);
  if (typeof settings === "string") throw new UsageError(settings);
  return settings;
}
