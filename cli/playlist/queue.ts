import { JobQueue } from "../../src/support/job_queue.ts";
import type { ChainEffect } from "../../src/api/chain.ts";
import { toEngineError } from "../../src/api/error.ts";
import type { EngineEvents } from "../../src/api/events.ts";
import { LIMITS } from "../../src/api/limits.ts";
import type { PlaybackState, PlayOptions } from "../../src/api/playback.ts";
import type { ListEngine } from "./list_engine.ts";
import type { Inputs, Track } from "./tracks.ts";

export interface QueueSettings {
  volume: number;
  pan?: number | undefined;
  rate?: number | undefined;
  speed?: number | undefined;
  pitch?: number | undefined;
  loop: boolean;
  loopStartMs?: number | undefined;
  loopEndMs?: number | undefined;
  startMs?: number | undefined;
  durationMs?: number | undefined;
  fadeInMs?: number | undefined;
  fadeOutMs?: number | undefined;
  crossfadeMs?: number | undefined;
  shuffle: boolean;
  replayGain?: "track" | "album" | undefined;
}

export interface PlayRequest extends Inputs {
  settings: QueueSettings;
  equaliser?: ChainEffect[] | undefined;
}

interface QueueListener {
  /** Called when a track cannot be played, or breaks off. */
  failed(message: string): void;
  began?(track: Queued): void;
  /** Called when the current track's station names what it is playing. */
  titled?(title: string): void;
}

/** A track that the engine has been given. */
export interface Queued {
  id: string;
  /** The track's index in the list. */
  index: number;
  /** The playback's state at the moment it opened. */
  state: PlaybackState;
  label: string;
  /** The latest title that the track's station sent. */
  title?: string;
}

/** Tracks are opened this far ahead, so that even a run of very short ones has no gap. */
const AHEAD_MS = 3000;
const MAX_AHEAD = 32;
/** These errors would stop every track, so they end the list. */
const FATAL_CODES = ["device_unavailable", "library_missing", "internal_error"];

function shuffled<Item>(items: Item[]): Item[] {
  const keyed = items.map((item) => ({ item, key: Math.random() }));
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
}

/** Plays a list through an engine, always keeping the next tracks open and waiting. */
export class Queue {
  readonly tracks: Track[];
  /**
   * Resolves when the list is over. Rejects with an error that would stop every track, such as a
   * missing device.
   */
  readonly done: Promise<void>;
  failures = 0;
  /** How many tracks have played without an error. */
  played = 0;
  over = false;
  readonly #done = Promise.withResolvers<void>();
  readonly #broken = new Set<number>();
  #queued: Queued[] = [];
  /** The index of the next track to open, or null while stopped or when none is left. */
  #next: number | null = 0;
  readonly #startMs: number | undefined;
  #stopped = false;
  /**
   * The playback that the next track follows. Following even an ended one keeps `--duration`
   * counting.
   */
  #lastId: string | undefined;
  readonly #jobs = new JobQueue();

  constructor(
    readonly engine: ListEngine,
    tracks: Track[],
    readonly settings: QueueSettings,
    readonly listener: QueueListener,
  ) {
    this.tracks = settings.shuffle ? shuffled(tracks) : tracks;
    // The tracks of a cue sheet are one file, so the start may lie in a later one.
    this.#startMs = settings.startMs;
    for (const track of this.tracks.slice(0, -1)) {
      const length = "lengthMs" in track ? track.lengthMs : undefined;
      if (length === undefined || (this.#startMs ?? 0) < length) break;
      this.#startMs! -= length;
      this.#next!++;
    }
    this.done = this.#done.promise;
    // The queue may fail before its owner awaits `done`, which would be an unhandled rejection.
    this.done.catch(() => {});
    engine.on("playback_ended", (event) => this.#enqueue(() => this.#ended(event)));
    engine.on("title_changed", ({ playback_id, title }) =>
      this.#enqueue(() => {
        const track = this.#queued.find(({ id }) => id === playback_id);
        if (track) track.title = title;
        if (track) listener.titled?.(title);
        return Promise.resolve();
      }));
    this.#enqueue(async () =>
      void await Promise.all([engine.set_volume("master", settings.volume), this.#fill()])
    );
  }

  get current(): Queued | undefined {
    return this.#queued[0];
  }

  /** Resolves when the queue has handled every event so far. */
  async settled(): Promise<void> {
    for (let work; work !== this.#jobs.done;) await (work = this.#jobs.done);
  }

  /**
   * Stops the current track, and plays from the track at `index`. With null, the queue stays
   * stopped.
   */
  jumpTo(index: number | null): Promise<void> {
    return this.#enqueue(async () => {
      const dropped = this.#queued.splice(0);
      this.#lastId = dropped[0]?.id ?? this.#lastId;
      await Promise.all(dropped.reverse().map(({ id }) => this.engine.stop(id, 0)));
      this.#stopped = index === null;
      this.#next = index === null || index < this.tracks.length ? index : this.#after(index - 1);
      await this.#fill();
    });
  }

  /** Returns the nearest playable track before `index`, or `index` if there is none. */
  before(index: number): number {
    for (let earlier = index - 1; earlier >= 0; earlier--) {
      if (!this.#broken.has(earlier)) return earlier;
    }
    return index;
  }

  #enqueue(job: () => Promise<void>): Promise<void> {
    return this.#jobs.run(() =>
      this.over ? undefined : job().catch((error) => {
        this.over = true;
        this.#done.reject(error);
      })
    );
  }

  #after(index: number): number | null {
    if (index + 1 < this.tracks.length) return index + 1;
    return this.settings.loop && this.tracks.length > 1 && this.#broken.size < this.tracks.length
      ? 0
      : null;
  }

  get #wantsMore(): boolean {
    const ahead = this.#queued.slice(1);
    const ms = ahead.reduce(
      (sum, { state }) => sum + (state.duration_ms ?? Infinity) / (state.rate * state.speed),
      0,
    );
    return ms < AHEAD_MS && ahead.length < MAX_AHEAD;
  }

  async #fill(): Promise<void> {
    while (this.#next !== null && this.#wantsMore) {
      const index = this.#next;
      if (!this.#broken.has(index)) await this.#open(index);
      this.#next = this.#after(index);
    }
    if (this.#queued.length > 0 || this.#stopped) return;
    this.over = true;
    this.#done.resolve();
  }

  async #open(index: number): Promise<void> {
    const track = this.tracks[index]!;
    try {
      if ("error" in track) throw track.error;
      const id = this.#lastId = await this.engine.play(track.source, this.#optionsFor(index));
      const state = await this.engine.get_playback_state(id);
      const label = state.title
        ? [state.artist, state.title].filter(Boolean).join(" – ")
        : track.label;
      if (this.#queued.push({ id, index, state, label }) === 1) {
        this.listener.began?.(this.current!);
      }
    } catch (error) {
      const { code, message } = toEngineError(error).sonic;
      const lacksFlag = code === "permission_denied" && /--allow-(ffi|read)/.test(message);
      if (lacksFlag || FATAL_CODES.includes(code)) throw error;
      this.#fail(index, message);
    }
  }

  #fail(index: number, message: string): void {
    this.#broken.add(index);
    this.failures++;
    this.listener.failed(message);
  }

  #optionsFor(index: number): PlayOptions {
    const { settings } = this;
    const first = this.#lastId === undefined;
    const loops = settings.loop && this.tracks.length === 1;
    const last = !settings.loop && this.tracks.slice(index + 1).every((track) => "error" in track);
    return {
      after: this.#lastId,
      initial_pan: settings.pan,
      rate: settings.rate,
      speed: settings.speed,
      pitch: settings.pitch,
      replay_gain: settings.replayGain,
      stop_after_ms: settings.durationMs,
      fade_out_ms: settings.fadeOutMs,
      ...first && { start_ms: this.#startMs, fade_in_ms: settings.fadeInMs },
      ...last && { end_fade_ms: Math.min(settings.fadeOutMs ?? 0, LIMITS.crossfade_ms) },
      ...this.#queued.length > 0 && { crossfade_ms: settings.crossfadeMs },
      ...loops && {
        loop: true,
        loop_start_ms: settings.loopStartMs,
        loop_end_ms: settings.loopEndMs,
        loop_crossfade_ms: settings.crossfadeMs,
      },
    };
  }

  async #ended({ playback_id, error }: EngineEvents["playback_ended"]): Promise<void> {
    const at = this.#queued.findIndex(({ id }) => id === playback_id);
    if (at < 0) return;
    const [track] = this.#queued.splice(at, 1);
    if (error) this.#fail(track!.index, error.message);
    else this.played++;
    const { played_ms } = await this.engine.get_playback_state(playback_id);
    if (played_ms >= Math.round(this.settings.durationMs ?? Infinity)) this.#next = null;
    else if (at === 0 && this.current) this.listener.began?.(this.current);
    await this.#fill();
  }
}
