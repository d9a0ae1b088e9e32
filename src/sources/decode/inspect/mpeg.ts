import { type ByteSource, isLocal, readBytes } from "../bytes/byte_source.ts";
import { ascii, encodeUnsigned, unsigned } from "./binary.ts";
import type { Inspection } from "./inspection.ts";
import { countFrames, findFrames } from "./mpeg_frames.ts";

const HAS_FRAMES_AND_BYTES = 3;
/** Frames are counted this far; the rest is estimated, so that a long file opens as fast. */
const COUNTED_BYTES = 1 << 20;

/**
 * Inspects the MP3, MP2 or ADTS stream at or after `from`. If it begins right there, the decoder
 * starts at `tagsAt`, and so reads the ID3 tag in front of it.
 */
export async function inspectMpeg(
  bytes: ByteSource,
  from: number,
  tagsAt = from,
): Promise<Inspection | null> {
  const found = await findFrames(bytes, from);
  if (!found) return null;
  const { offset, frame } = found;
  if (frame.layer === 0) return { format: "AAC", decoder: "ffmpeg", start: offset };
  const start = offset === from ? tagsAt : offset;
  const inspection: Inspection = {
    format: `MP${frame.layer}`,
    decoder: "sndfile",
    start,
    joined: "mpeg",
  };

  const data = await readBytes(bytes, offset, isLocal(bytes) ? COUNTED_BYTES : 8192);
  const counted = countFrames(data);
  const framesIn = (length: number): number => Math.round(counted.frames * length / counted.bytes);
  const described = /^(Xing|Info)$/.test(ascii(data, frame.sideEnd, 4));
  const [flags = 0, frames = 0, length = 0] = [4, 8, 12].map((at) =>
    unsigned(data, frame.sideEnd + at, 4, "big")
  );
  const usable = described && (flags & HAS_FRAMES_AND_BYTES) === HAS_FRAMES_AND_BYTES &&
    frames > 0 &&
    length > frame.bytes;
  const countedAll = isLocal(bytes) && counted.bytes >= length;
  const farTooFew = isLocal(bytes) && !countedAll && framesIn(length) > 2 * frames;

  if (!usable || farTooFew) {
    if (described) inspection.start = offset + frame.bytes;
    inspection.lengthGuessed = true;
    inspection.frames = bytes.size && framesIn(bytes.size - offset) * frame.samples;
    return inspection;
  }
  if (countedAll) {
    // The header's own frame holds no sound.
    const actual = countFrames(data.subarray(0, length)).frames - 1;
    if (Math.abs(actual - frames) > 1) {
      inspection.patches = [{
        offset: offset + frame.sideEnd + 8,
        bytes: encodeUnsigned(actual, 4, "big"),
      }];
    }
  }
  inspection.end = offset + length;
  if (bytes.access === "stream") return inspection;
  if (await findFrames(bytes, inspection.end)) {
    inspection.frames = Math.round(frames * frame.samples * (bytes.size! - offset) / length);
  } else {
    delete inspection.joined;
  }
  return inspection;
}
