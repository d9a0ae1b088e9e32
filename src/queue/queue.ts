// The code for chapters and places is imported only when needed, so that a song starts sooner.
import { messageOf, type SonicError, toEngineError } from "../api/error.ts";
import type { EngineEvents } from "../api/events.ts";
import { LIMITS } from "../api/limits.ts";
import type { PlaybackState, PlayOptions } from "../api/playback.ts";
import type { Source } from "../api/sources.ts";
import { JobQueue } from "../support/job_queue.ts";
import type { Bookmark } from "./bookmark.ts";
import type { Track } from "./tracks.ts";
import type {
  Chapter,
  Position,
  Queued,
  QueueEngine,
  QueueListener,
  QueueSettings,
} from "./types.ts";

export type { Chapter, Position, Queued, QueueEngine, QueueListener, QueueSettings };

/** Tracks are opened this far ahead, so that even a run of very short ones has no gap. */
const AHEAD_MS = 3000;
const MAX_AHEAD = 32;
/** Past this position in a chapter or a track, `previous` restarts it instead of leaving it. */
const RESTART_AFTER_MS = 3000;
/** These errors would stop every track, so they end the list. */
const FATAL_CODES = ["device_unavailable", "library_missing", "internal_error"];
/** Chapters are read once a track has played this long, so that its first sound comes first. */
const CHAPTERS_AFTER_MS = 250;
/** `next` and `previous` wait this long for a slow server's chapters, and then go by tracks. */
const CHAPTERS_WAIT_MS = 2000;
/** A seek lands on a frame, which may lie just before the time that was asked for. */
const ROUNDING_MS = 5;
const SAVE_EVERY_MS = 15_000;
/** A file whose length has changed by more than this fraction is another recording. */
const SAME_LENGTH = 0.05;

/** Gives the index of the chapter that a position lies in, or -1 if it is before the first. */
export function chapterAt(chapters: Chapter[], positionMs: number): number {
  return chapters.findLastIndex(({ startMs }) => startMs <= positionMs + ROUNDING_MS);
}

/** Gives the indexes of a list in a random order, which begins with `first` if that is one. */
function shuffledIndexes(list: unknown[], first: number | undefined): number[] {
  const keys = list.map((_, index) => index === first ? -1 : Math.random());
  return [...list.keys()].sort((a, b) => keys[a]! - keys[b]!);
}

/**
 * Plays a list through an engine with no gap, and steps through its chapters and tracks.
 * {@linkcode openQueue} makes one from files, folders, playlists and URLs.
 */
export class Queue {
  /** The engine that plays the tracks. */
  readonly engine: QueueEngine;
  /** How the tracks are played. */
  readonly settings: QueueSettings;
  /** The tracks, in the order of playing. */
  readonly tracks: Track[];
  /**
   * Resolves when the list is over. Rejects with an error that would stop every track, such as a
   * missing device.
   */
  readonly done: Promise<void>;
  /** How many tracks could not be played, or broke off. */
  failures = 0;
  /** How many tracks have played without an error. */
  played = 0;
  /** Whether the list has ended or been closed. */
  over = false;
  /** The position when the place was last saved. Null once that track has played to its end. */
  left: Position | null = null;
  readonly #listener: QueueListener;
  /** The tracks as they were given, and the index there of each one in `tracks`. */
  readonly #list: Track[];
  #order: number[];
  readonly #done = Promise.withResolvers<void>();
  #broken = new Set<number>();
  #queued: Queued[] = [];
  /** The index of the next track to open, or null while stopped or when none is left. */
  #next: number | null = 0;
  /**
   * Where the next track to open begins. With an `index`, it holds for that track alone. A
   * remembered place also has the length that its track had then.
   */
  #start:
    | { ms: number | undefined; index?: number; resumed?: { lengthMs: number | undefined } }
    | null;
  #stopped = false;
  /** Whether `durationMs` has run out. */
  #timeIsUp = false;
  /** Whether the listener has sought or skipped. */
  #steered = false;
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
  readonly #chapterReads = new WeakMap<Queued, Promise<void>>();
  #chapterTimer: ReturnType<typeof setTimeout> | undefined;
  #saveTimer: ReturnType<typeof setInterval> | undefined;
  #bookmark: Bookmark | undefined;
  /** Places are saved apart from the other jobs, so that a slow disk cannot leave a gap. */
  readonly #saves = new JobQueue();
  #warned = false;

  /** Starts to play `tracks`. */
  constructor(
    engine: QueueEngine,
    tracks: Track[],
    settings: QueueSettings,
    listener: QueueListener,
  ) {
    const { shuffle, startIndex, startMs } = settings;
    this.engine = engine;
    this.settings = settings;
    this.#listener = listener;
    this.#list = tracks;
    this.#order = shuffle ? shuffledIndexes(tracks, startIndex) : [...tracks.keys()];
    this.tracks = this.#order.map((index) => tracks[index]!);
    this.#start = this.#chooseStart(startIndex, startMs);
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
    if (settings.places) {
      this.#saveTimer = setInterval(() => void this.savePlace(), SAVE_EVERY_MS);
      Deno.unrefTimer(this.#saveTimer);
    }
    void this.#enqueue(async () => {
      if (settings.resume && startIndex === undefined && startMs === undefined) {
        await this.#resume();
      }
      await this.#fill();
    });
  }

  /** The track that is playing or paused, if there is one. */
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

  /** Resolves when the current track's chapters are known, or a slow server has taken too long. */
  async chaptersRead(): Promise<void> {
    if (this.current) await this.#briefly(this.#readChapters(this.current));
  }

  /** Goes on to the next chapter or, from the last, to the next track. A single track plays on. */
  next(): Promise<void> {
    return this.#enqueue(async () => {
      const { chapters, positionMs } = await this.#whereabouts();
      const chapter = chapters[chapterAt(chapters, positionMs) + 1];
      if (chapter && await this.#trySeek(chapter.startMs)) return;
      if (this.tracks.length > 1) await this.#jump(this.#index + 1);
    });
  }

  /** Goes back to the start of the chapter or track, or from near its start to the one before. */
  previous(): Promise<void> {
    return this.#enqueue(async () => {
      const { chapters, positionMs } = await this.#whereabouts();
      const at = chapterAt(chapters, positionMs), startMs = chapters[at]?.startMs ?? 0;
      const restarts = positionMs - startMs > RESTART_AFTER_MS;
      const index = restarts || startMs > 0 ? this.#index : this.#before(this.#index);
      if (chapters.length === 0) return await this.#jump(index);
      if (index !== this.#index) {
        const earlier = await this.#briefly(this.#chaptersOf(index, null));
        return await this.#jump(index, earlier?.at(-1)?.startMs);
      }
      const targetMs = restarts ? startMs : chapters[at - 1]?.startMs ?? 0;
      if (!await this.#trySeek(targetMs)) await this.#jump(index);
    });
  }

  /** Moves within the current track. A stream cannot seek. */
  async seek(positionMs: number): Promise<void> {
    if (!this.current) return;
    await this.engine.seek(this.current.id, positionMs);
    this.#steered = true;
    void this.savePlace();
  }

  /** Records the current place, and resolves once it is on disk. It never rejects. */
  savePlace(): Promise<void> {
    if (this.current && !this.#timeIsUp) this.#save(this.current);
    return this.#saves.done;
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

  /** Shuffles the other tracks, or puts them back in order, while the current one plays on. */
  setShuffle(shuffle: boolean): Promise<void> {
    return this.#enqueue(async () => {
      if (shuffle === (this.settings.shuffle ?? false)) return;
      this.settings.shuffle = shuffle;
      const old = this.#order, listIndex = old[this.#index]!, { current } = this;
      const order = shuffle ? shuffledIndexes(this.#list, listIndex) : [...this.#list.keys()];
      await Promise.all(this.#queued.splice(1).reverse().map(({ id }) => this.engine.stop(id, 0)));
      this.#order = order;
      order.forEach((from, index) => this.tracks[index] = this.#list[from]!);
      this.#broken = new Set(this.#broken.values().map((index) => order.indexOf(old[index]!)));
      this.#index = order.indexOf(listIndex);
      if (!current) return;
      current.index = this.#index;
      this.#lastId = current.id;
      this.#next = this.#after(this.#index);
      await this.#fill();
    });
  }

  /**
   * Ends the list at once, and fades out the track that is playing. Resolves once the place at which
   * the fade began is on disk.
   */
  async close(fadeMs = 0): Promise<void> {
    void this.savePlace();
    const dropped = this.#queued.splice(0);
    this.#finish();
    // The last track is stopped first, so that none starts on the way.
    await Promise.allSettled(
      dropped.reverse().map(({ id }, i) =>
        this.engine.stop(id, i === dropped.length - 1 ? fadeMs : 0)
      ),
    );
    await this.#saves.done;
  }

  /** Closes the queue. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Sets the first track to open, and gives where in it to begin. */
  #chooseStart(
    listIndex: number | undefined,
    ms: number | undefined,
  ): { ms: number | undefined; index?: number } | null {
    if (listIndex !== undefined) {
      const index = this.#order.indexOf(listIndex);
      // A list that has shrunk past the track is played from its beginning.
      return index < 0 ? null : { ms, index: this.#next = index };
    }
    // The tracks of a cue sheet are one file, so the start may lie in a later one.
    for (const track of this.tracks.slice(0, -1)) {
      const length = "lengthMs" in track ? track.lengthMs : undefined;
      if (length === undefined || (ms ?? 0) < length) break;
      ms! -= length;
      this.#next!++;
    }
    return { ms };
  }

  async #resume(): Promise<void> {
    const place = await this.#withBookmark((bookmark) => bookmark.recall(this.#order[0] ?? 0));
    if (!place) return;
    const index = this.#next = this.#order.indexOf(place.listIndex);
    this.#start = { ms: place.positionMs, index, resumed: { lengthMs: place.durationMs } };
  }

  /** Uses the places, if there are any. A failure is reported once, and gives undefined. */
  async #withBookmark<Result>(
    use: (bookmark: Bookmark) => Promise<Result>,
  ): Promise<Result | undefined> {
    if (!this.settings.places) return;
    try {
      const { Bookmark } = await import("./bookmark.ts");
      return await use(this.#bookmark ??= new Bookmark(this.#list, this.settings));
    } catch (error) {
      if (!this.#warned) {
        this.#listener.warned?.(`The place is not remembered. ${messageOf(error)}`);
      }
      this.#warned = true;
    }
  }

  /** Asks at once where a track is, and records that after the saves that came before. */
  #save(track: Queued): void {
    const asking = this.engine.get_playback_state(track.id).catch(() => null);
    const steered = this.#steered;
    void this.#saves.run(async () => {
      const state = await asking;
      // A playback that was lost with its engine has a blank state, which must not erase the place.
      if (!state || (state.played_ms === 0 && state.duration_ms === null)) return;
      const left: Position = this.left = {
        track,
        positionMs: state.position_ms,
        remembered: false,
      };
      left.remembered = await this.#withBookmark((each) => each.record(left, steered)) ?? false;
    });
  }

  #forget({ listIndex }: Queued): void {
    void this.#saves.run(() => {
      this.left = null;
      return this.#withBookmark((bookmark) => bookmark.finish(listIndex));
    });
  }

  async #chaptersOf(index: number, durationMs: number | null): Promise<Chapter[]> {
    const track = this.tracks[index]!;
    if ("error" in track || this.settings.chapters === false) return [];
    const { chaptersOf } = await import("./track_chapters.ts");
    return await chaptersOf(track.source, durationMs, this.#closing.signal);
  }

  /** Fills in a track's chapters, once. */
  #readChapters(track: Queued): Promise<void> {
    if (!track.state.live && !this.#chapterReads.has(track)) {
      const reading = this.#chaptersOf(track.index, track.state.duration_ms).then((chapters) => {
        track.chapters = chapters;
        if (chapters.length > 0 && track === this.current) this.#listener.changed?.();
      });
      this.#chapterReads.set(track, reading.catch(() => {}));
    }
    return this.#chapterReads.get(track) ?? Promise.resolve();
  }

  /** Waits for a reading of chapters, but not for long. */
  #briefly<Result>(reading: Promise<Result>): Promise<Result | void> {
    const { promise, resolve } = Promise.withResolvers<void>();
    const timer = setTimeout(resolve, CHAPTERS_WAIT_MS);
    return Promise.race([reading, promise]).finally(() => clearTimeout(timer));
  }

  async #whereabouts(): Promise<{ chapters: Chapter[]; positionMs: number }> {
    const track = this.current;
    if (!track) return { chapters: [], positionMs: 0 };
    await this.chaptersRead();
    const { position_ms } = await this.engine.get_playback_state(track.id);
    return { chapters: track.chapters, positionMs: position_ms };
  }

  /** Seeks, and tells whether it could. A download may not, and a track may just have ended. */
  #trySeek(positionMs: number): Promise<boolean> {
    return this.seek(positionMs).then(() => true, () => false);
  }

  async #jump(index: number | null, startMs?: number): Promise<void> {
    if (this.over) return;
    void this.savePlace();
    this.#steered = true;
    this.#start = index === null ? null : { ms: startMs, index };
    const dropped = this.#queued.splice(0);
    this.#lastId = dropped[0]?.id ?? this.#lastId;
    await Promise.all(dropped.reverse().map(({ id }) => this.engine.stop(id, 0)));
    this.#stopped = index === null;
    this.#next = index === null || index < this.tracks.length ? index : this.#after(index - 1);
    await this.#fill();
    void this.savePlace();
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
    clearTimeout(this.#chapterTimer);
    clearInterval(this.#saveTimer);
    for (const unsubscribe of this.#subscriptions) unsubscribe();
    this.#done.resolve();
  }

  #began(): void {
    const track = this.current!;
    this.#index = track.index;
    clearTimeout(this.#chapterTimer);
    this.#chapterTimer = setTimeout(() => void this.#readChapters(track), CHAPTERS_AFTER_MS);
    this.#listener.began?.(track);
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
      const state = await this.#play(track.source, index), id = this.#lastId = state.playback_id;
      this.#start = null;
      if (this.over) return await this.engine.stop(id, 0);
      const label = state.title
        ? [state.artist, state.title].filter(Boolean).join(" – ")
        : track.label;
      const queued = { id, index, listIndex: this.#order[index]!, state, label, chapters: [] };
      if (this.#queued.push(queued) === 1) this.#began();
    } catch (error) {
      if (this.over) return;
      const { sonic } = toEngineError(error), { code, message } = sonic;
      const lacksFlag = code === "permission_denied" && /--allow-(ffi|read)/.test(message);
      if (lacksFlag || FATAL_CODES.includes(code)) throw error;
      this.#fail(index, sonic);
    }
  }

  /** Starts a track. One that its remembered place no longer fits starts from its beginning. */
  async #play(source: Source, index: number): Promise<PlaybackState> {
    const { engine } = this, start = (this.#start?.index ?? index) === index ? this.#start : null;
    const playFrom = async (start_ms?: number): Promise<PlaybackState> => {
      const options = { ...this.#optionsFor(index), ...start_ms !== undefined && { start_ms } };
      return engine.get_playback_state(await engine.play(source, options, this.#closing.signal));
    };
    if (!start?.resumed) return await playFrom(start?.ms);
    const state = await playFrom(start.ms).catch((error) => {
      // Any other failure may pass, and starting afresh would then overwrite the place.
      if (!["seek_unsupported", "invalid_params"].includes(toEngineError(error).sonic.code)) {
        throw error;
      }
    });
    if (state) {
      const now = state.duration_ms ?? Infinity, then = start.resumed.lengthMs ?? now;
      if (now === Infinity || (start.ms! < now && Math.abs(now - then) <= SAME_LENGTH * then)) {
        return state;
      }
      await engine.stop(state.playback_id, 0);
    }
    return await playFrom();
  }

  #fail(index: number, error: SonicError): void {
    this.#broken.add(index);
    this.failures++;
    this.#listener.failed(error);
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
      ...first && { fade_in_ms: settings.fadeInMs },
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
    const state = await this.engine.get_playback_state(playback_id);
    const timeIsUp = state.played_ms >= Math.round(this.settings.durationMs ?? Infinity);
    // The tracks that were waiting also end when the time is up, though they were never heard.
    if (at === 0 && !this.#timeIsUp) {
      const wasCut = timeIsUp && state.position_ms + ROUNDING_MS < (state.duration_ms ?? Infinity);
      if (error || wasCut) this.#save(track!);
      else this.#forget(track!);
      this.#timeIsUp = timeIsUp;
    }
    if (timeIsUp) this.#next = null;
    else if (at === 0 && this.current) this.#began();
    await this.#fill();
  }
}
