import { type ByteSource, isLocal, readBytes } from "../bytes/byte_source.ts";
import type { Whole } from "../joined.ts";
import { ascii, encodeUnsigned, unsigned } from "./binary.ts";
import type { Inspection } from "./inspection.ts";
import { countFrames, findFrames, FrameRun } from "./mpeg_frames.ts";

const HAS_FRAMES_AND_BYTES = 3;
/**
 * Frames are counted in this many bytes. The rest is estimated, so that a long file opens as fast
 * as a short one.
 */
const COUNTED_BYTES = 1 << 20;

/**
 * Inspects the MP3, MP2 or ADTS stream at or after `from`. If the stream begins exactly at `from`,
 * the decoder starts at `tagsAt`, and so reads the ID3 tag in front of it.
 */
export async function inspectMpeg(
  bytes: ByteSource,
  from: number,
  tagsAt = from,
): Promise<Inspection | null> {
  const found = await findFrames(bytes, from);
  if (!found) return null;
  const { offset, frame } = found;
  if (frame.layer === 0) {
    return { format: "AAC", decoder: "ffmpeg", start: offset, changeable: true, openEnded: true };
  }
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
    inspection.lengthGuessed = inspection.openEnded = true;
    const seconds = bytes.size && framesIn(bytes.size - offset) * frame.samples / frame.sampleRate;
    inspection.whole = { seconds };
    return inspection;
  }
  if (countedAll) {
    // The frame that holds the Xing header has no sound, so it is not counted.
    const actual = countFrames(data.subarray(0, length)).frames - 1;
    if (Math.abs(actual - frames) > 1) {
      inspection.patches = [{
        offset: offset + frame.sideEnd + 8,
        bytes: encodeUnsigned(actual, 4, "big"),
      }];
    }
  }
  inspection.end = offset + length;
  inspection.openEnded = inspection.end > (bytes.size ?? 0);
  if (bytes.access === "stream") return inspection;
  if (await findFrames(bytes, inspection.end)) {
    const seconds = frames * frame.samples / frame.sampleRate;
    inspection.whole = { seconds: seconds * (bytes.size! - offset) / length };
  } else {
    delete inspection.joined;
  }
  return inspection;
}

/** The first run of frames at or after `from`. */
export async function findRun(bytes: ByteSource, from: number): Promise<FrameRun | null> {
  const found = await findFrames(bytes, from);
  return found && new FrameRun(bytes, found.offset, found.frame);
}

/** The highest rate in a whole file, and its length if the rate changes. */
export async function surveyMpeg(bytes: ByteSource, from: number): Promise<Whole> {
  const rates = new Set<number>();
  let seconds = 0;
  for (let run; (run = await findRun(bytes, from)); from = run.end) {
    await run.reach(Infinity);
    rates.add(run.first.sampleRate);
    seconds += run.frames / run.first.sampleRate;
  }
  return { sampleRate: Math.max(...rates), ...rates.size > 1 && { seconds } };
}
