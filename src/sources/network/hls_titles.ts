// deno-lint-ignore-file no-control-regex
import { concatenate, memoryBytes } from "../decode/bytes/byte_source.ts";
import { ascii, id3Length, unsigned } from "../decode/inspect/binary.ts";
import { readId3 } from "../decode/inspect/mp3_tags.ts";

const TS_PACKET = 188;
const PRIVATE_STREAM = "\0\0\x01\xbd";
const MAX_BOXES = 32;

const joined = (artist?: string, title?: string): string | null =>
  [artist, title].map((part) => part?.trim()).filter(Boolean).join(" - ") || null;

/** Reads the text after the comma of an `EXTINF`, in which packagers also leave notes of their own. */
export function titleOfEntry(written = ""): string | null {
  const field = (name: string): string | undefined =>
    new RegExp(`(?:^|[, ])${name}="([^"]*)"`, "i").exec(written)?.[1];
  if (/^\s*[\w-]+=/.test(written)) return joined(field("artist"), field("title"));
  return /^\s*(?:no desc|live|[\d\s.:TZ+-]*|\S+\.\w{2,4})\s*$/i.test(written)
    ? null
    : written.trim();
}

/** Gathers the first timed ID3 tag of an MPEG-TS, which travels as a private stream. */
function tagInTransportStream(data: Uint8Array): Uint8Array {
  const parts: Uint8Array[] = [];
  for (let at = 0, stream = -1; data[at] === 0x47; at += TS_PACKET) {
    const id = unsigned(data, at + 1, 2, "big") & 0x1fff, begins = data[at + 1]! & 0x40;
    if (stream < 0 ? !begins : id !== stream) continue;
    if (stream >= 0 && begins) break;
    const payload = data.subarray(
      at + (data[at + 3]! & 0x20 ? 5 + data[at + 4]! : 4),
      at + TS_PACKET,
    );
    const content = stream < 0 ? payload.subarray(9 + (payload[8] ?? 0)) : payload;
    if (stream < 0 && (ascii(payload, 0, 4) !== PRIVATE_STREAM || ascii(content, 0, 3) !== "ID3")) {
      continue;
    }
    stream = id;
    parts.push(content);
  }
  return concatenate(parts);
}

/** Finds the ID3 tags in the event boxes that come before the sound of a fragmented MP4. */
function* tagsInFragment(data: Uint8Array): Generator<Uint8Array> {
  for (let at = 0, count = 0; count < MAX_BOXES && at + 8 <= data.length; count++) {
    const size = unsigned(data, at, 4, "big"), box = data.subarray(at, at + size);
    if (size < 8) return;
    const start = ascii(box, 4, 4) === "emsg" ? ascii(box, 0, 512).search(/ID3[\x02-\x04]\0/) : -1;
    if (start >= 0) yield box.subarray(start);
    at += size;
  }
}

function* tagsIn(data: Uint8Array): Generator<Uint8Array> {
  for (let length; (length = id3Length(data, 0)) > 0; data = data.subarray(length)) yield data;
  if (data[0] === 0x47) yield tagInTransportStream(data);
  else yield* tagsInFragment(data);
}

/** Reads the title that a segment of any kind carries as ID3. */
export async function titleOfSegment(data: Uint8Array): Promise<string | null> {
  for (const tag of tagsIn(data).take(MAX_BOXES)) {
    const tags = await readId3(memoryBytes(tag), 0),
      title = joined(tags.get("TPE1"), tags.get("TIT2"));
    if (title) return title;
  }
  return null;
}
