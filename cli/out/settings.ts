import { SF } from "../../ffi/sndfile/library.ts";
import { SPEAKERS } from "../../src/dsp/speakers.ts";
import { quote } from "../../src/support/text.ts";
import { type Arguments, type Flag, UsageError } from "../flags/arguments.ts";
import { layoutOf } from "../flags/sound_flags.ts";
import { checked, numberFlag } from "../flags/values.ts";
import { oneOf, wholeNumber } from "../../src/backends/options.ts";

/** The flags that choose between a device and a file, and the file's format. */
export const OUT_FLAGS: Record<string, Flag> = {
  device: { value: "NAME", help: "An id from `sonal devices`, or part of a name" },
  out: { value: "FILE", short: "o", help: "Render to .wav, .flac, .ogg, .opus or .mp3 instead" },
  "sample-rate": { value: "HZ", help: "For --out (default 48000)" },
  bits: { value: "BITS", help: "For --out: 16, 24, or 32 (float, WAV's default)" },
};

export interface OutSettings {
  path: string;
  sampleRate: number;
  channels: number;
  /** The bit depth of a WAV file, which is written without libsndfile. */
  bits: number;
  /** libsndfile's format and compression level, or null for WAV. */
  encoding: { format: number; compression?: number } | null;
}

interface Format {
  /** The bit depths that the format allows, with the default first. */
  bits?: number[];
  sampleRates?: number[];
  stereoOnly?: true;
  encoding(bits: number): OutSettings["encoding"];
}

const vorbis: Format = { encoding: () => ({ format: SF.OGG | SF.VORBIS, compression: 0.4 }) };

const FORMATS: Record<string, Format> = {
  wav: { bits: [32, 24, 16], encoding: () => null },
  flac: {
    bits: [24, 16],
    encoding: (bits) => ({ format: SF.FLAC | (bits === 16 ? SF.PCM_16 : SF.PCM_24) }),
  },
  ogg: vorbis,
  oga: vorbis,
  opus: {
    sampleRates: [8000, 12000, 16000, 24000, 48000],
    encoding: () => ({ format: SF.OGG | SF.OPUS, compression: 0.7 }),
  },
  mp3: {
    stereoOnly: true,
    sampleRates: [8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000],
    encoding: () => ({ format: SF.MPEG | SF.MPEG_LAYER_III, compression: 0.2 }),
  },
};

/** Reads `--out` and the flags that go with it. Returns null if there is no `--out`. */
export function outSettings(args: Arguments): OutSettings | null {
  const { flags } = args;
  const path = flags.get("out");
  if (path === undefined) {
    const stray = ["sample-rate", "bits"].find((name) => flags.has(name));
    if (stray) throw new UsageError(`--${stray} applies only with --out.`);
    return null;
  }
  const ofDevice = ["device", "latency"].find((name) => flags.has(name));
  if (ofDevice) throw new UsageError(`--out uses no device, so it cannot go with --${ofDevice}.`);
  return fileSettings(args, "--out", path, SPEAKERS[layoutOf(args)].length);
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
  const { flags } = args;
  const extension = /\.([a-z\d]+)$/i.exec(path)?.[1]?.toLowerCase() ?? "";
  if (!Object.hasOwn(FORMATS, extension)) {
    throw new UsageError(
      `${what} must end in .wav, .flac, .ogg, .opus or .mp3, but it is ${quote(path)}.`,
    );
  }
  const format = FORMATS[extension]!;
  if (format.stereoOnly && channels > 2) {
    throw new UsageError(`An .${extension} file cannot hold surround sound.`);
  }
  const sampleRate = numberFlag(args, "sample-rate", 8000, 192_000, wholeNumber) ?? 48000;
  const bits = Number(flags.get("bits") ?? format.bits?.[0]);
  if (format.sampleRates) {
    checked(`--sample-rate for .${extension}`, oneOf(...format.sampleRates), sampleRate);
  }
  if (flags.has("bits")) {
    if (!format.bits) throw new UsageError(`--bits does not apply to .${extension}.`);
    checked(`--bits for .${extension}`, oneOf(...format.bits.toSorted()), bits, flags.get("bits"));
  }
  return { path, sampleRate, channels, bits, encoding: format.encoding(bits) };
}
