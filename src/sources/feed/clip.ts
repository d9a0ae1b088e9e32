import { LIMITS } from "../../api/limits.ts";
import { joinSamples, type PcmSource, readFully, type SoundDetails } from "../decode/pcm_source.ts";

/** A sound, decoded whole. Its playbacks share the samples, and none changes them. */
export interface Clip {
  samples: Float32Array;
  sampleRate: number;
  channels: number;
  details: SoundDetails;
  /** What decoding it warned of, to be told to each playback. */
  warnings: string[];
}

/** A sound that is read as it plays. It may be able to loop even if callers cannot seek in it. */
export interface Streamed {
  source: PcmSource;
  seekable: boolean;
}

/** So that one clip, at whatever rate, is a small part of the cache. */
const MAX_SAMPLES = LIMITS.cache_bytes / 4 / 8;
/** Room for a declared length that is a little short. */
const SLACK_FRAMES = 8192;
const PART_FRAMES = 65_536;

/** A copy takes longer than the decoding, so it is made only where it frees a good part. */
function trimmed(room: Float32Array, length: number): Float32Array {
  return length > 0.9 * room.length ? room.subarray(0, length) : room.slice(0, length);
}

/** Decodes a source that says it is short. Null, with the source rewound, if it is not. */
export async function decodeClip(source: PcmSource, warnings: string[]): Promise<Clip | null> {
  const { frames, channels, sampleRate, details } = source;
  const maxFrames = Math.min(LIMITS.cached_sound_seconds * sampleRate, MAX_SAMPLES / channels);
  if (frames === null || frames > maxFrames || !source.seek || source.pace !== "local") return null;
  const room = new Float32Array((frames + SLACK_FRAMES) * channels);
  const length = await readFully(source, room) * channels;
  if (length < room.length) {
    return { samples: trimmed(room, length), sampleRate, channels, details, warnings };
  }
  await source.seek(0);
  return null;
}

/** Reads a source to its end. `reserve` is told each size, in bytes, before that much is held. */
export async function readWhole(
  source: PcmSource,
  reserve: (bytes: number) => void,
): Promise<Clip> {
  const { channels, sampleRate, details } = source;
  const parts: Float32Array[] = [];
  let length = 0;
  for (let full = true; full;) {
    const part = new Float32Array(PART_FRAMES * channels);
    const count = await readFully(source, part) * channels;
    reserve(Float32Array.BYTES_PER_ELEMENT * (length += count));
    parts.push(part.subarray(0, count));
    full = count === part.length;
  }
  return { samples: joinSamples(parts), sampleRate, channels, details, warnings: [] };
}

/** A clip as a source, for playing it in ways that need more than an index. */
export function clipSource({ samples, sampleRate, channels, details }: Clip): PcmSource {
  let at = 0;
  return {
    sampleRate,
    channels,
    frames: samples.length / channels,
    details,
    pace: "local",
    read(into) {
      const part = samples.subarray(at, at + into.length - into.length % channels);
      into.set(part);
      at += part.length;
      return part.length / channels;
    },
    seek: (frame) => void (at = frame * channels),
    close() {},
  };
}
