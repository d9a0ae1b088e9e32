import { SndfileError } from "../../../ffi/sndfile/library.ts";
import { failure } from "../../api/error.ts";
import type { ByteSource } from "./bytes/byte_source.ts";
import { AMBISONIC, ambisonicRefusal } from "./fold_down.ts";
import { inspect } from "./inspect/inspect.ts";
import type { Inspection } from "./inspect/inspection.ts";
import type { OpenContext, PcmSource } from "./pcm_source.ts";
import { openSndfile } from "./sndfile/open_sndfile.ts";

const UNKNOWN: Inspection = { format: "unknown", decoder: "ffmpeg", start: 0 };

/** Opens encoded sound with the built-in decoders. The source owns `bytes`, unless this throws. */
export async function openBytes(
  bytes: ByteSource,
  context: OpenContext,
): Promise<PcmSource> {
  const { name } = context;
  const found = await inspect(bytes);
  if (found === "empty") throw failure("invalid_source", `${name} is empty.`);
  if (found === "text") throw failure("unsupported_format", `${name} holds text, not audio.`);

  const inspection = found === "unknown" ? UNKNOWN : found;
  if (inspection.details?.layout === AMBISONIC) throw ambisonicRefusal(name);
  if (inspection.decoder === "sndfile") {
    try {
      return await openSndfile(bytes, inspection, context);
    } catch (error) {
      if (!(error instanceof SndfileError)) throw error;
    }
  }

  const { ffmpegHint, openFfmpeg } = await import("./ffmpeg/open_ffmpeg.ts");
  try {
    return await openFfmpeg(bytes, inspection, context);
  } catch (error) {
    const need = found === "unknown"
      ? `${name} is not audio in any format that Sonal reads by itself. ffmpeg reads more`
      : inspection.decoder === "sndfile"
      ? `${name} is ${inspection.format} that is damaged, or of a kind that needs ffmpeg`
      : `${name} is ${inspection.format}, which needs ffmpeg`;
    if (error instanceof Deno.errors.NotFound) {
      throw failure("unsupported_format", `${need}, and ffmpeg was not found. ${ffmpegHint()}`);
    }
    if (!(error instanceof Deno.errors.NotCapable)) throw error;
    const code = found === "unknown" ? "unsupported_format" : "permission_denied";
    throw failure(code, `${need}. To use it, run again with --allow-run=ffmpeg.`);
  }
}
