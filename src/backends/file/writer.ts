import { SF } from "../../../ffi/sndfile/library.ts";
import { SoundWriter } from "../../../ffi/sndfile/writer.ts";
import { toEngineError } from "../../api/error.ts";
import { Remix, speakersOf } from "../../dsp/speakers.ts";
import { VORBIS_LAYOUTS } from "../../sources/decode/fold_down.ts";
import { quote } from "../../support/text.ts";
import type { OutSettings } from "./formats.ts";
import { WavWriter } from "./wav_writer.ts";

/**
 * Writes interleaved samples, with their channels in WAV's order. Await each call before the next.
 */
export interface Writer {
  write(samples: Float32Array): Promise<void>;
  close(): Promise<void>;
}

/** Opens a writer on `path`, which must be an existing, empty file. */
export async function openWriter(
  path: string,
  { sampleRate, bits, channels, encoding }: OutSettings,
): Promise<Writer> {
  if (!encoding) return WavWriter.create(path, { sampleRate, bits, channels });
  const writer = await SoundWriter.create(path, { sampleRate, channels, ...encoding });
  if (channels <= 2 || (encoding.format & ~SF.SUBMASK) !== SF.OGG) return writer;
  const reorder = new Remix(speakersOf(channels), VORBIS_LAYOUTS[channels]!);
  return {
    write(samples) {
      reorder.apply(samples, samples, samples.length / channels);
      return writer.write(samples);
    },
    close: () => writer.close(),
  };
}

export function writeFailure(error: unknown, path: string): Error {
  const known = toEngineError(error);
  if (known.sonic.code !== "internal_error") return known;
  const cause = error instanceof Deno.errors.NotFound
    ? "its folder does not exist"
    : known.message.replace(/ \(os error.*/s, "");
  return new Error(`Could not write ${quote(path)}: ${cause}`);
}
