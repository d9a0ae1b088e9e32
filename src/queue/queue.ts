import { type SonicError, toEngineError } from "../api/error.ts";
import type { EngineEvents } from "../api/events.ts";
import { LIMITS } from "../api/limits.ts";
import type { PlaybackState, PlayOptions } from "../api/playback.ts";
import type { Source } from "../api/sources.ts";
import type { SonicEngine } from "../engine/sonic_engine.ts";
import { JobQueue } from "../support/job_queue.ts";
import type { Track } from "./tracks.ts";

/** The part of an engine that a queue needs. */
export interface QueueEngine
  extends Pick<SonicEngine, "stop" | "seek" | "set_speed" | "get_playback_state" | "on"> {
  play(source: Source, options: PlayOptions, signal: AbortSignal): Promise<string>;
}

/** A named point in a long recording. */
export interface Chapter {
  /** The chapter's title, which is untrusted text. */
  title: string;
  /** Where the chapter begins. */
  startMs: number;
}

export interface QueueSettings {
  bus?: string | undefined;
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

interface QueueListener {
  /** Called when a track cannot be played, or breaks off. */
  failed(error: SonicError): void;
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
  /** The track's chapters in order, or none. */
  chapters: Chapter[];
}

/** Tracks are opened this far ahead, so that even a run of very short ones has no gap. */
const AHEAD_MS = 3000;
const MAX_AHEAD = 32;
/** Past this position in a track, `previous` restarts the track instead of leaving it. */
const RESTART_AFTER_MS = 3000;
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
  /** The index of the current track or, while stopped, of the last one that played. */
  #index = 0;
  readonly #jobs = new JobQueue();
  readonly #closing = new AbortController();
  readonly #subscriptions: (() => void)[];

  constructor(
    readonly engine: QueueEngine,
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
    this.#subscriptions = [
      engine.on("playback_ended", (event) => {
        // Whoever stops a track from outside wants silence, and not the next track.
        const isOwn = this.#queued.some(({ id }) => id === event.playback_id);
        if (isOwn && event.reason === "stopped") void this.close();
        else void this.#enqueue(() => this.#ended(event));
      }),
      engine.on("title_changed", ({ playback_id, title }) =>
        this.#enqueue(() => {
          const track = this.#queued.find(({ id }) => id === playback_id);
          if (track) track.title = title;
          if (track) listener.titled?.(title);
          return Promise.resolve();
        })),
    ];
    void this.#enqueue(() => this.#fill());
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
    return this.#enqueue(() => this.#jump(index));
  }

  /** Goes on to the next track. A single track plays on. */
  next(): Promise<void> {
    return this.#enqueue(async () => {
      if (this.tracks.length > 1) await this.#jump(this.#index + 1);
    });
  }

  /** Goes back to the start of the track, or from near its start to the track before. */
  previous(): Promise<void> {
    return this.#enqueue(async () => {
      const state = this.current && await this.engine.get_playback_state(this.current.id);
      const restarts = (state?.position_ms ?? 0) > RESTART_AFTER_MS;
      await this.#jump(restarts ? this.#index : this.#before(this.#index));
    });
  }

  /** Moves within the current track. A stream cannot seek. */
  async seek(positionMs: number): Promise<void> {
    if (this.current) await this.engine.seek(this.current.id, positionMs);
  }

  /** Sets the speed of this track and all later ones, with the pitch kept. */
  setSpeed(speed: number): Promise<void> {
    this.settings.speed = speed;
    return this.#enqueue(async () => {
      for (const { id, state } of this.#queued) {
        await this.engine.set_speed(id, state.speed = speed);
      }
    });
  }

  /** Ends the list at once, and fades out the track that is playing. */
  async close(fadeMs = 0): Promise<void> {
    const dropped = this.#queued.splice(0);
    this.#finish();
    // The last track is stopped first, so that none starts on the way.
    await Promise.allSettled(
      dropped.reverse().map(({ id }, i) =>
        this.engine.stop(id, i === dropped.length - 1 ? fadeMs : 0)
      ),
    );
  }

  async #jump(index: number | null): Promise<void> {
    const dropped = this.#queued.splice(0);
    this.#lastId = dropped[0]?.id ?? this.#lastId;
    await Promise.all(dropped.reverse().map(({ id }) => this.engine.stop(id, 0)));
    this.#stopped = index === null;
    this.#next = index === null || index < this.tracks.length ? index : this.#after(index - 1);
    await this.#fill();
  }

  /** Returns the nearest playable track before `index`, or `index` if there is none. */
  #before(index: number): number {
    for (let earlier = index - 1; earlier >= 0; earlier--) {
      if (!this.#broken.has(earlier)) return earlier;
    }
    return index;
  }

  #enqueue(job: () => Promise<void>): Promise<void> {
    return this.#jobs.run(() =>
      this.over ? undefined : job().catch((error) => {
        if (!this.over) this.#done.reject(error);
        return this.close();
      })
    );
  }

  #finish(): void {
    this.over = true;
    this.#closing.abort();
    for (const unsubscribe of this.#subscriptions) unsubscribe();
    this.#done.resolve();
  }

  #began(): void {
    this.#index = this.current!.index;
    this.listener.began?.(this.current!);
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
    while (this.#next !== null && this.#wantsMore && !this.over) {
      const index = this.#next;
      if (!this.#broken.has(index)) await this.#open(index);
      this.#next = this.#after(index);
    }
    if (this.#queued.length === 0 && !this.#stopped) this.#finish();
  }

  async #open(index: number): Promise<void> {
    const track = this.tracks[index]!;
    try {
      if ("error" in track) throw track.error;
      const { signal } = this.#closing;
      const id = this.#lastId = await this.engine.play(
        track.source,
        this.#optionsFor(index),
        signal,
      );
      const state = await this.engine.get_playback_state(id);
      if (this.over) return await this.engine.stop(id, 0);
      const label = state.title
        ? [state.artist, state.title].filter(Boolean).join(" – ")
        : track.label;
      if (this.#queued.push({ id, index, state, label, chapters: [] }) === 1) this.#began();
    } catch (error) {
      if (this.over) return;
      const { sonic } = toEngineError(error), { code, message } = sonic;
      const lacksFlag = code === "permission_denied" && /--allow-(ffi|read)/.test(message);
      if (lacksFlag || FATAL_CODES.includes(code)) throw error;
      this.#fail(index, sonic);
    }
  }

  #fail(index: number, error: SonicError): void {
    this.#broken.add(index);
    this.failures++;
    this.listener.failed(error);
  }

  #optionsFor(index: number): PlayOptions {
    const { settings } = this;
    const first = this.#lastId === undefined;
    const loops = settings.loop && this.tracks.length === 1;
    const last = !settings.loop && this.tracks.slice(index + 1).every((track) => "error" in track);
    return {
      after: this.#lastId,
      bus: settings.bus,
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

  async #ended({ playback_id, reason, error }: EngineEvents["playback_ended"]): Promise<void> {
    const at = this.#queued.findIndex(({ id }) => id === playback_id);
    if (at < 0) return;
    // A track that was stopped from outside while it opened was not yet in the queue then.
    if (reason === "stopped") return this.close();
    const [track] = this.#queued.splice(at, 1);
    if (error) this.#fail(track!.index, error);
    else this.played++;
    const { played_ms } = await this.engine.get_playback_state(playback_id);
    if (played_ms >= Math.round(this.settings.durationMs ?? Infinity)) this.#next = null;
    else if (at === 0 && this.current) this.#began();
    await this.#fill();
  }
}
