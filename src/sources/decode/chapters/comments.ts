// Reads the CHAPTER001=00:00:00.000 and CHAPTER001NAME comments of Vorbis, Opus and FLAC.
import { type ByteSource, readBytes } from "../bytes/byte_source.ts";
import { ascii } from "../inspect/binary.ts";
import { flacTags } from "../inspect/flac.ts";
import { readPacket } from "../inspect/ogg.ts";
import { pageAt } from "../inspect/ogg_pages.ts";
import { parseVorbisComment } from "../inspect/vorbis_comment.ts";
import type { Chapter } from "./chapter.ts";

/** How each codec's first packet begins, and how many bytes come before the comments in its second. */
const OGG_CODECS = [["\x01vorbis", 7], ["OpusHead", 8], ["\x7fFLAC", 4], ["Speex", 0]] as const;

function* chaptersOfTags(tags: Map<string, string> | null): Generator<Chapter> {
  for (const [name, value] of tags ?? []) {
    const time = /^CHAPTER\d+$/.test(name) &&
      /^(?:(\d+):)?(\d+):(\d+(?:\.\d+)?)$/.exec(value.trim());
    if (!time) continue;
    const seconds = 3600 * Number(time[1] ?? 0) + 60 * Number(time[2]) + Number(time[3]);
    yield { title: tags!.get(`${name}NAME`) ?? "", startMs: 1000 * seconds };
  }
}

export async function* flacChapters(bytes: ByteSource, start: number): AsyncGenerator<Chapter> {
  yield* chaptersOfTags(await flacTags(bytes, start));
}

export async function* oggChapters(bytes: ByteSource, start: number): AsyncGenerator<Chapter> {
  const first = await pageAt(bytes, start);
  if (!first) return;
  const head = await readBytes(bytes, first.bodyOffset, 8);
  const codec = OGG_CODECS.find(([magic]) => ascii(head, 0, magic.length) === magic);
  let page = await pageAt(bytes, first.end);
  while (page && page.serial !== first.serial) page = await pageAt(bytes, page.end);
  if (!codec || !page) return;
  yield* chaptersOfTags(parseVorbisComment((await readPacket(bytes, page)).subarray(codec[1])));
}
