import { loadSndfile } from "../../../../ffi/sndfile/library.ts";
import type { ByteSource } from "../bytes/byte_source.ts";
import type { Inspection } from "../inspect/inspection.ts";
import { derive, type OpenContext, type PcmSource } from "../pcm_source.ts";
import { Opener } from "./opener.ts";
import { holdsSeveralFiles, joinFiles, joinMpeg, joinOgg } from "./parts.ts";

async function openWith(opener: Opener, inspection: Inspection): Promise<PcmSource> {
  if (inspection.joined === "ogg") return await joinOgg(opener, inspection);
  if (inspection.joined === "mpeg") return await joinMpeg(opener, inspection);
  if (await holdsSeveralFiles(opener.bytes, inspection)) return await joinFiles(opener, inspection);
  return await opener.source(inspection);
}

/** Decodes `bytes` with libsndfile. The source owns them, unless this throws. */
export async function openSndfile(
  bytes: ByteSource,
  inspection: Inspection,
  context: OpenContext,
): Promise<PcmSource> {
  loadSndfile();
  const opener = new Opener(bytes, context);
  const source = await openWith(opener, inspection).catch(async (error) => {
    await opener.close();
    throw error;
  });
  if (opener.direct) bytes.close();
  return derive(source, {
    details: { ...source.details, readOffThread: opener.direct },
    async close() {
      bytes.close();
      await source.close();
      await opener.close();
    },
  });
}
