import { SF } from "../../../ffi/sndfile/library.ts";
import { quote } from "../../support/text.ts";
import { oneOf, violation } from "../options.ts";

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

/** What a caller calls each part of a request for a file, so that an error can name it. */
export type Labels = Record<"path" | "sampleRate" | "bits", string>;

/** Chooses a file's format from its extension. Gives a sentence instead if the format cannot serve. */
export function formatFor(
  { path, sampleRate, channels }: Pick<OutSettings, "path" | "sampleRate" | "channels">,
  givenBits: number | string | undefined,
  labels: Labels,
): OutSettings | string {
  const extension = /\.([a-z\d]+)$/i.exec(path)?.[1]?.toLowerCase() ?? "";
  if (!Object.hasOwn(FORMATS, extension)) {
    return `${labels.path} must end in .wav, .flac, .ogg, .opus or .mp3, but it is ${quote(path)}.`;
  }
  const { stereoOnly, sampleRates, bits: depths, encoding } = FORMATS[extension]!;
  const bits = Number(givenBits ?? depths?.[0]), kind = `.${extension}`;
  if (stereoOnly && channels > 2) return `An ${kind} file cannot hold surround sound.`;
  const wrongRate = sampleRates &&
    violation(`${labels.sampleRate} for ${kind}`, oneOf(...sampleRates), sampleRate);
  if (wrongRate) return wrongRate;
  if (givenBits !== undefined && !depths) return `${labels.bits} does not apply to ${kind}.`;
  const wrongBits = depths &&
    violation(`${labels.bits} for ${kind}`, oneOf(...depths.toSorted()), bits, givenBits);
  return wrongBits ?? { path, sampleRate, channels, bits, encoding: encoding(bits) };
}
