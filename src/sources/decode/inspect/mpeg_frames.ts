import { type ByteSource, readBytes } from "../bytes/byte_source.ts";
import { id3Length } from "./binary.ts";

/** One frame of MPEG audio, or of AAC in ADTS. */
export interface MpegFrame {
  /** The MPEG layer, 1 to 3, or 0 for AAC. */
  layer: number;
  bytes: number;
  samples: number;
  sampleRate: number;
  /** A number that is equal for all frames of the same format. */
  kind: number;
  /** The offset in the frame at which a Xing or Info header would be. */
  sideEnd: number;
}

// The bit rates in kbit/s, for indexes 1 to 14.
const BITRATES = {
  mpeg1: [
    [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
    [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
    [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
  ],
  mpeg2: [
    [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
    [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
  ],
};
const SAMPLE_RATES = [44100, 48000, 32000];
const AAC_RATES = [96, 88.2, 64, 48, 44.1, 32, 24, 22.05, 16, 12, 11.025, 8, 7.35].map((
  kilohertz,
) => Math.round(1000 * kilohertz));
/** What the sample rate is divided by, for each value of the version field. */
const RATE_DIVISORS = [4, 0, 2, 1];

/** Reads the frame header at `at`, if there is one. */
export function frameAt(data: Uint8Array, at: number): MpegFrame | null {
  if (data[at] !== 0xff || at + 6 > data.length || data[at + 1]! < 0xe0) return null;
  const second = data[at + 1]!, third = data[at + 2]!, fourth = data[at + 3]!;
  if ((second & 0xf6) === 0xf0) {
    const bytes = (fourth & 3) << 11 | data[at + 4]! << 3 | data[at + 5]! >> 5;
    const sampleRate = AAC_RATES[third >> 2 & 15], kind = -1 - (third << 2 | fourth >> 6);
    if (bytes < 8 || !sampleRate) return null;
    return { layer: 0, bytes, samples: 1024, sampleRate, kind, sideEnd: 0 };
  }
  const layer = 4 - (second >> 1 & 3);
  const divisor = RATE_DIVISORS[second >> 3 & 3]!;
  const table = divisor === 1 ? BITRATES.mpeg1[layer - 1] : BITRATES.mpeg2[layer === 1 ? 0 : 1];
  const kilobits = table?.[(third >> 4) - 1];
  const sampleRate = (SAMPLE_RATES[third >> 2 & 3] ?? 0) / divisor;
  if (layer === 4 || !divisor || !kilobits || !sampleRate) return null;
  const samples = layer === 1 ? 384 : layer === 3 && divisor > 1 ? 576 : 1152;
  const slot = layer === 1 ? 4 : 1;
  const slots = Math.floor(samples * kilobits * 125 / slot / sampleRate) + (third >> 1 & 1);
  const mono = fourth >> 6 === 3;
  const sideEnd = 4 + (divisor === 1 ? (mono ? 17 : 32) : (mono ? 9 : 17));
  const kind = 8 * sampleRate + 2 * layer + Number(mono);
  return { layer, bytes: slots * slot, samples, sampleRate, kind, sideEnd };
}

/** Counts the frames that follow one another from the start of `data`. */
export function countFrames(
  data: Uint8Array,
  maxFrames = Infinity,
): { frames: number; bytes: number } {
  const kind = frameAt(data, 0)?.kind;
  let frames = 0, bytes = 0;
  for (
    let frame;
    frames < maxFrames && (frame = frameAt(data, bytes)) && frame.kind === kind;
    frames++
  ) {
    bytes += frame.bytes;
  }
  return { frames, bytes };
}

/** This many frame headers in a row prove a stream, where a single one can appear by chance. */
const CONVINCING_RUN = 4;
const STEP = 2048;
const RUN_BYTES = 8192;
const MAX_JUNK = 128 << 10;

/** Finds the first run of frames from `from` on, past tags and junk, reading little ahead. */
export async function findFrames(
  bytes: ByteSource,
  from: number,
): Promise<{ offset: number; frame: MpegFrame } | null> {
  let offset = from;
  for (let searched = 0; searched < MAX_JUNK; searched += STEP) {
    const data = await readBytes(bytes, offset, STEP + RUN_BYTES);
    let advance = STEP;
    for (let at = 0; at < Math.min(STEP, data.length); at++) {
      const tag = id3Length(data, at);
      if (tag > 0) {
        advance = at + tag;
        break;
      }
      const frame = frameAt(data, at);
      if (!frame) continue;
      const run = countFrames(data.subarray(at), CONVINCING_RUN);
      // A file too short for that many frames is accepted if it holds nothing but frames.
      const whole = at === 0 && searched <= STEP && run.bytes === data.length;
      if (run.frames === CONVINCING_RUN || whole) return { offset: offset + at, frame };
    }
    if (data.length === 0) break;
    offset += advance;
  }
  return null;
}

/** Measures a run of MPEG frames that share a rate and a channel count, without decoding them. */
export class FrameRun {
  /** The sample frames counted so far. `end` is the byte offset after them. */
  frames = 0;
  end: number;
  complete = false;

  constructor(readonly bytes: ByteSource, start: number, readonly first: MpegFrame) {
    this.end = start;
  }

  /** Reads on until the run is known to go past `frame`, or has ended. */
  async reach(frame: number): Promise<void> {
    while (!this.complete && this.frames <= frame) {
      const data = await readBytes(this.bytes, this.end, 8 * RUN_BYTES);
      const run = frameAt(data, 0)?.kind === this.first.kind ? countFrames(data) : null;
      this.complete = !run;
      this.frames += (run?.frames ?? 0) * this.first.samples;
      this.end += run?.bytes ?? 0;
    }
  }
}
