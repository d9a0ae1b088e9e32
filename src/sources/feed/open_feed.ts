import { failure, toEngineError } from "../../api/error.ts";
import type { PlayOptions } from "../../api/playback.ts";
import { anySeed } from "../../dsp/random.ts";
import type { OpenContext, PcmSource, Region } from "../decode/pcm_source.ts";
import { endless, MIN_SECONDS } from "../endless/splicer.ts";
import { type Clip, clipSource, type Streamed } from "./clip.ts";
import { isClip } from "./clip_cache.ts";
import { ClipFeed } from "./clip_feed.ts";
import type { Feed } from "./feed.ts";
import { Looper } from "./looper.ts";
import { framesOf, type Loop, millisecondsOf } from "./playhead.ts";
import { RESTING_MS, StreamFeed } from "./stream_feed.ts";
import type { Titles } from "./titles.ts";

/**
 * How much is read beyond the host's lead before a sound starts, so that it does not run dry at
 * once.
 */
const SPARE_SECONDS = 0.2;
const SHORT_SEAM_MS = 300;

/**
 * The loop region that the options ask for. The file's own loop applies only when the options name
 * neither end.
 */
function loopOf(
  options: PlayOptions,
  sampleRate: number,
  own: Region | null | undefined,
  frames: number | null,
): Loop {
  const { loop_start_ms: start, loop_end_ms: end } = options;
  if (start === undefined && end === undefined) {
    const usable = own && own.start < Math.min(own.end ?? Infinity, frames ?? Infinity);
    return usable ? { start: own.start, end: own.end ?? Infinity } : { start: 0, end: Infinity };
  }
  const first = framesOf(start ?? 0, sampleRate);
  return { start: first, end: Math.max(first + 1, framesOf(end ?? Infinity, sampleRate)) };
}

function pastTheEnd(
  option: "start_ms" | "loop_start_ms",
  options: PlayOptions,
  name: string,
  length: number | null,
): Error {
  if (!options[option] || length === 0) return failure("invalid_source", `${name} holds no sound.`);
  const lasts = length === null ? "" : `, which lasts ${length} ms`;
  return failure(
    "invalid_params",
    `${option} is ${options[option]}, past the end of ${name}${lasts}.`,
  );
}

async function prime(feed: Feed, frames: number, signal: AbortSignal): Promise<void> {
  const abort = (): void => void feed.close()?.catch(() => {});
  signal.addEventListener("abort", abort);
  feed.reserve(frames);
  while (!feed.complete && feed.buffered < frames && !feed.resting) {
    let timer: ReturnType<typeof setTimeout> | undefined;
    await new Promise((resolve) => {
      feed.changed().then(resolve);
      if (feed.pace !== "local" && feed.buffered > 0) timer = setTimeout(resolve, RESTING_MS);
    });
    clearTimeout(timer);
  }
  signal.removeEventListener("abort", abort);
}

/**
 * Makes the source endless. Returns null, after a warning, if it must be looped instead. The source
 * is closed if this throws.
 */
async function splice(
  source: PcmSource,
  seekable: boolean,
  { seed }: PlayOptions,
  { name, warn }: OpenContext,
): Promise<PcmSource | null> {
  try {
    if (!source.seek) {
      throw failure(
        "invalid_params",
        `endless is true, but ${name} cannot be rewound. Pass its bytes as a memory source.`,
      );
    }
    const spliced = seekable ? await endless(source, seed ?? anySeed()) : null;
    const reason = seekable
      ? `is shorter than ${MIN_SECONDS} s, too short to splice`
      : "cannot seek, as splicing needs";
    if (!spliced) warn(`${name} ${reason}, so it is looped.`);
    return spliced;
  } catch (error) {
    await Promise.allSettled([source.close()]);
    throw toEngineError(error, "invalid_source", `Could not read ${name}`);
  }
}

/**
 * Returns a feed that reads straight from a clip, or null if the options need splicing or a
 * crossfade.
 */
export function clipFeed(clip: Clip, options: PlayOptions, name: string): Feed | null {
  const { sampleRate } = clip, frames = clip.samples.length / clip.channels;
  if (options.endless) return null;
  if (options.loop && framesOf(options.loop_crossfade_ms ?? 0, sampleRate) > 0) return null;
  const loop = options.loop ? loopOf(options, sampleRate, clip.details.loop, frames) : null;
  const start = framesOf(options.start_ms ?? 0, sampleRate);
  if ((loop?.start ?? start) >= frames) {
    const length = millisecondsOf(frames, sampleRate);
    throw pastTheEnd(loop ? "loop_start_ms" : "start_ms", options, name, length);
  }
  return new ClipFeed(clip, loop, start);
}

/** Opens a feed that plays a sound as `options` say. The sound is closed if this throws. */
export async function openFeed(
  sound: Clip | Streamed,
  options: PlayOptions,
  context: OpenContext,
  leadSeconds: number,
  titles?: Titles,
): Promise<Feed> {
  const { name, signal } = context;
  const direct = isClip(sound) && clipFeed(sound, options, name);
  if (direct) return direct;
  let source = isClip(sound) ? clipSource(sound) : sound.source;
  if (options.endless && !source.details.endless) {
    const spliced = await splice(source, isClip(sound) || sound.seekable, options, context);
    if (spliced) source = spliced;
    else options = { loop_crossfade_ms: SHORT_SEAM_MS, ...options, loop: true };
  }
  const { sampleRate, frames } = source;
  const length = frames === null ? null : millisecondsOf(frames, sampleRate);
  const start = framesOf(options.start_ms ?? 0, sampleRate);
  const fade = framesOf(options.loop_crossfade_ms ?? 0, sampleRate);
  const loop = options.loop && !source.details.endless
    ? loopOf(options, sampleRate, source.details.loop, frames)
    : null;
  let feed: Feed | undefined;
  try {
    if (loop && !source.seek) {
      throw failure(
        "invalid_params",
        `loop is true, but ${name} cannot be rewound. Pass its bytes as a memory source.`,
      );
    }
    const looper = loop && await Looper.open(source, loop, fade);
    if (loop && !looper) throw pastTheEnd("loop_start_ms", options, name, length);
    signal.throwIfAborted();
    feed = new StreamFeed(source, looper, start, name, isClip(sound) || sound.seekable, titles);
    const primed = (leadSeconds + SPARE_SECONDS) * (options.rate ?? 1) * sampleRate;
    if (feed.pace !== "live") await prime(feed, primed, signal);
    signal.throwIfAborted();
    if (feed.buffered === 0 && feed.complete) {
      throw feed.error ?? pastTheEnd("start_ms", options, name, length);
    }
    return feed;
  } catch (error) {
    await Promise.allSettled([(feed ?? source).close()]);
    throw toEngineError(error, "invalid_source", `Could not read ${name}`);
  }
}
