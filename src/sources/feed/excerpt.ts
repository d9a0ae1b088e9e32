import { failure } from "../../api/error.ts";
import type { Span } from "../decode/locate.ts";
import { derive, discard } from "../decode/pcm_source.ts";
import { replayGainOf } from "../decode/replay_gain.ts";
import type { Clip, Streamed } from "./clip.ts";
import { isClip } from "./clip_cache.ts";

/** Returns a span of a sound as a sound of its own. The whole sound is closed if this throws. */
export async function excerptOf(
  sound: Clip | Streamed,
  { from, to, fields }: Span,
  name: string,
): Promise<Clip | Streamed> {
  const { sampleRate, channels, details: own } = isClip(sound) ? sound : sound.source;
  const start = Math.round(from * sampleRate), end = Math.round(to * sampleRate);
  // The file's title and loop describe the whole sound, so the excerpt drops them.
  const replayGain = { ...own.replayGain, ...replayGainOf(fields) };
  const details = { ...own, title: null, artist: null, loop: null, replayGain };
  if (isClip(sound)) {
    const samples = sound.samples.subarray(start * channels, end * channels);
    if (samples.length === 0) throw failure("invalid_source", `${name} holds no sound.`);
    return { ...sound, details, samples };
  }
  const { source, seekable } = sound;
  let position = start;
  try {
    if (start > 0) await (source.seek ? source.seek(start) : discard(source, start));
  } catch (error) {
    await source.close();
    throw error;
  }
  const frames = Math.min(end, source.frames ?? Infinity) - start;
  return {
    seekable,
    source: derive(source, {
      details,
      frames: frames > 0 && frames < Infinity ? frames : null,
      async read(into) {
        const count = position < end
          ? await source.read(into.subarray(0, (end - position) * channels))
          : 0;
        position += count;
        return count;
      },
      seek: source.seek && ((frame) => source.seek!(position = start + frame)),
    }),
  };
}
