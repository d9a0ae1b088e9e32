import { failure } from "../api/error.ts";
import type { PlayOptions } from "../api/playback.ts";
import type { SoundFormat, Source } from "../api/sources.ts";
import { nameOf } from "../runtime/source_name.ts";
import { clipFeed } from "../sources/feed/open_feed.ts";
import type { Loop } from "../sources/feed/playhead.ts";

/** The rate of the output that `NullBackend` stands in for. */
export const NULL_RATE = 48_000;

/** Holds what can be known of a sound without opening it. Only a `samples` source has a length. */
export class NullSound {
  readonly durationMs: number | null = null;
  readonly seekable: boolean;
  readonly format: SoundFormat = { duration_ms: 0, sample_rate: NULL_RATE, channels: 2 };

  constructor(readonly source: Source, loaded: boolean) {
    this.seekable = loaded || !["stream", "pcm", "synthesis", "capture"].includes(source.kind);
    if (source.kind !== "samples") return;
    const { data, sample_rate, channels } = source;
    const duration_ms = this.durationMs = 1000 * data.length / channels / sample_rate;
    this.format = { duration_ms, sample_rate, channels: Math.min(channels, 2) };
  }

  /** A copy of a `samples` source. One that would have been mixed down gives silence. */
  get samples(): Float32Array {
    if (this.source.kind !== "samples") return new Float32Array();
    const { data, channels } = this.source;
    return channels <= 2 ? data.slice() : new Float32Array(2 * data.length / channels);
  }

  /** Throws if the sound cannot start or loop as the options say. */
  check(options: PlayOptions): void {
    const { source } = this;
    if (source.kind === "samples") {
      const { data: samples, sample_rate: sampleRate, channels } = source;
      // Making a feed checks the start and the loop against the length.
      const clip = { samples, sampleRate, channels, details: {}, warnings: [] };
      clipFeed(clip, { ...options, loop_crossfade_ms: 0 }, nameOf(source));
    } else if ("stream" in source && !this.seekable && (options.loop || options.endless)) {
      const option = options.endless ? "endless" : "loop";
      throw failure(
        "invalid_params",
        `${option} is true, but ${
          nameOf(source)
        } cannot be rewound. Pass its bytes as a memory source.`,
      );
    }
  }

  /** Gives the looped part, in milliseconds. A crossfade uses up the start of each later pass. */
  loopOf(options: PlayOptions): Loop | null {
    const { kind } = this.source;
    if (!(options.loop || options.endless) || kind === "generator" || kind === "oscillator") {
      return null;
    }
    const { loop_start_ms: start = 0, loop_end_ms = Infinity, loop_crossfade_ms = 0 } = options;
    const end = Math.min(loop_end_ms, this.durationMs ?? Infinity);
    return { start: start + Math.min(loop_crossfade_ms, (end - start) / 2), end };
  }
}
