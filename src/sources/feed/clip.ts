import { LIMITS } from "../../api/limits.ts";
import { joinSamples, type PcmSource, readFully, type SoundDetails } from "../decode/pcm_source.ts";

/** A sound, decoded whole. Its playbacks share the samples, and none changes them. */
export interface Clip {
  samples: Float32Array;
  sampleRate: number;
  channels: number;
  details: SoundDetails;
  /** The warnings from decoding the clip, which are repeated to each playback of it. */
  warnings: string[];
}

/**
 * A sound that is read as it plays. It may be able to loop even if it is not `seekable` by callers.
 */
export interface Streamed {
  source: PcmSource;
  seekable: boolean;
}

/**
 * The limit on a clip's size, so that one clip, at whatever rate, takes at most an eighth of the
 * cache.
 */
const MAX_SAMPLES = LIMITS.cache_bytes / 4 / 8;
/** Extra room in the buffer, in case the declared length is a little short. */
const SLACK_FRAMES = 8192;
const PART_FRAMES = 65_536;

/**
 * Cuts a buffer to `length`. A copy takes longer than the decoding did, so one is made only if it
 * frees a tenth or more.
 */
function trimmed(room: Float32Array, length: number): Float32Array {
  return length > 0.9 * room.length ? room.subarray(0, length) : room.slice(0, length);
}

/**
 * Decodes a source whole if it declares a short length. Returns null, with the source rewound, if
 * it is not short.
 */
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

/**
 * Reads a source to its end. `reserve` is called with the size so far, in bytes, before that much
 * is kept.
 */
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

/**
 * Wraps a clip as a source, for playback that a `ClipFeed` cannot do, such as a crossfaded or
 * endless loop.
 */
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
