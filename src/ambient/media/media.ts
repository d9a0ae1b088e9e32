import { SonicEngineError, type SonicError, toEngineError } from "../../api/error.ts";
import { DEFAULT_BUS } from "../../api/initial_state.ts";
import type { SonicEngine } from "../../engine/sonic_engine.ts";
import { type Access, Guard } from "../../queue/access.ts";
import type { Places } from "../../queue/places.ts";
import { Queue, type Queued } from "../../queue/queue.ts";
import { labelOf, TrackList } from "../../queue/tracks.ts";
import type { Member, Members } from "../members.ts";
import type { MediaSettings, MediaState } from "../types.ts";
import type { Located } from "./locate_media.ts";

/** Each media has a bus of its own, so that one can fade out while the next fades in. */
export const MEDIA_BUS_PREFIX = "media:";
let busCount = 0;

/** The position is read this often, and worked out from the engine's clock in between. */
const READ_MS = 1000;
/** Listeners work the position out too, and are told when it is this far from where it should be. */
const DRIFT_MS = 1000;

/** How to start a station, a file, a folder or a playlist. */
export interface MediaRequest extends MediaSettings {
  source: string;
  access?: Access | undefined;
  fadeMs?: number | undefined;
  paused?: boolean | undefined;
  /** Where to begin. By default a long recording begins where it was last left. */
  from?: { index: number; positionMs: number } | undefined;
  /** False neither uses nor changes a recording's remembered place. */
  keepsPlace?: boolean | undefined;
}

export interface MediaListener {
  changed(): void;
  failed(error: SonicError): void;
  warn(message: string): void;
}

/** One station, file, folder or playlist of a mix, from its opening to its end. */
export class Media {
  readonly member: Member;
  readonly #engine: SonicEngine;
  readonly #closing = new AbortController();
  #located: Located;
  #queue: Queue | undefined;
  /** The track that began last, which stays in the state while the next one opens. */
  #track: Queued | undefined;
  #opening = true;
  #speed: number;
  #reading = {
    positionMs: 0,
    durationMs: null as number | null,
    atMs: 0,
    waiting: true,
    moves: false,
  };
  #timer: ReturnType<typeof setInterval> | undefined;

  constructor(
    readonly members: Members,
    readonly request: MediaRequest,
    readonly listener: MediaListener,
  ) {
    const { source, volume = 1, speed = 1 } = request;
    this.#engine = members.engine;
    this.#located = { source, reference: source };
    this.#speed = speed;
    this.member = { playbackId: MEDIA_BUS_PREFIX + ++busCount, volume };
  }

  get closed(): boolean {
    return this.#closing.signal.aborted;
  }

  /** The queue, once its first track has begun. */
  get queue(): Queue | undefined {
    return this.#opening ? undefined : this.#queue;
  }

  get state(): MediaState {
    const { source, reference, stationName } = this.#located, { volume, paused } = this.member;
    const track = this.#track, { durationMs, waiting } = this.#reading;
    const name = stationName ?? track?.label ?? labelOf(reference);
    return {
      source,
      name,
      title: track?.title || name,
      index: track?.index ?? 0,
      count: this.#queue?.tracks.length ?? 1,
      positionMs: Math.round(this.#positionMs),
      durationMs: durationMs === null ? null : Math.round(durationMs),
      chapters: track?.chapters ?? [],
      volume,
      speed: this.#speed,
      shuffle: (this.#queue?.settings ?? this.request).shuffle ?? false,
      ...paused && { paused },
      ...waiting && { waiting },
    };
  }

  /** Where a restart should carry on, or undefined for a single station. */
  get place(): MediaRequest["from"] {
    const { positionMs, durationMs, count } = this.state;
    if (durationMs === null && count === 1) return undefined;
    return { index: this.#track?.listIndex ?? 0, positionMs: durationMs === null ? 0 : positionMs };
  }

  /** Makes the bus and joins the mix, so that a pause or a fade covers the opening too. */
  async join(): Promise<void> {
    const { member, members } = this;
    const settings = { volume: member.volume * members.gain(), output: DEFAULT_BUS };
    await this.#engine.set_bus(member.playbackId, settings);
    await members.add(member);
    if (this.request.paused) await members.setPaused([member], true, 0);
  }

  /** Resolves when the first track has begun, or the media has been closed. */
  async open(located: Located, places: Places): Promise<void> {
    const { access, fadeMs, from, shuffle = false, keepsPlace = true } = this.request;
    const { signal } = this.#closing, { listener, member } = this;
    this.#located = located;
    const list = new TrackList({ warn: listener.warn, guard: access && new Guard(access), signal });
    await list.add(located.reference);
    if (this.closed) return;
    const begun = Promise.withResolvers<void>(), early: SonicError[] = [];
    const queue = this.#queue = new Queue(this.#engine, list.tracks, {
      bus: member.playbackId,
      loop: false,
      shuffle,
      speed: this.#speed === 1 ? undefined : this.#speed,
      fadeInMs: fadeMs,
      ...keepsPlace && { places, source: located.reference, resume: !from },
      ...from && { startIndex: from.index, startMs: from.positionMs || undefined },
    }, {
      failed: (error) => this.#opening ? early.push(error) : listener.failed(error),
      began: (track) => {
        this.#track = track;
        if (this.#opening) begun.resolve();
        else void this.read(true);
      },
      titled: listener.changed,
      changed: listener.changed,
    });
    const over = queue.done.then(() => {
      if (early[0] && !this.closed) throw new SonicEngineError(early[0]);
    });
    await Promise.race([begun.promise, over]);
    over.catch(() => {});
    if (this.closed) return;
    this.#opening = false;
    if (early[0]) listener.failed(early[0]);
    if (queue.current?.state.live && this.#speed !== 1) await this.setSpeed(1);
    await this.read();
    this.#timer = setInterval(() => this.read(), READ_MS);
    Deno.unrefTimer(this.#timer);
  }

  async setSpeed(speed: number): Promise<void> {
    this.#speed = speed;
    await this.#queue?.setSpeed(speed);
    await this.read();
  }

  /** Reads the position afresh, and tells the listener if it could not have foreseen it. */
  async read(announce = false): Promise<void> {
    const track = this.queue?.current;
    if (!track || this.closed) return;
    const state = await this.#engine.get_playback_state(track.id).catch(() => null);
    if (!state || track !== this.queue?.current) return;
    const old = this.#reading, expected = this.#positionMs;
    const { position_ms: positionMs, duration_ms: durationMs, waiting_for } = state;
    const waiting = waiting_for === "data", moves = state.status === "playing" && !waiting_for;
    this.#reading = { positionMs, durationMs, atMs: this.#engine.now_ms(), waiting, moves };
    const differs = waiting !== old.waiting || durationMs !== old.durationMs ||
      Math.abs(positionMs - expected) > DRIFT_MS;
    if (announce || differs) this.listener.changed();
  }

  /** Measures the media's own peak, before its volume and any fade of the mix. */
  async peak(): Promise<number> {
    const track = this.queue?.current;
    return track ? Math.max(...(await this.#engine.get_meter(track.id)).peak) : 0;
  }

  /** Leaves the mix at once, fades out, and then frees the bus. */
  async close(fadeMs = 0): Promise<void> {
    if (this.closed) return;
    this.#closing.abort();
    clearInterval(this.#timer);
    const fading = this.#queue?.current?.id, engine = this.#engine;
    this.members.delete(this.member, fading);
    const silent = fading === undefined ? Promise.resolve() : engine.ended(fading);
    silent.then(() => engine.remove_bus(this.member.playbackId)).catch(() => {});
    await this.#queue?.close(fadeMs).catch((error) =>
      this.listener.failed(toEngineError(error).sonic)
    );
  }

  get #positionMs(): number {
    const { positionMs, durationMs, atMs, moves } = this.#reading;
    const elapsed = moves && !this.member.paused ? Math.max(0, this.#engine.now_ms() - atMs) : 0;
    return Math.min(positionMs + elapsed * this.#speed, durationMs ?? Infinity);
  }
}
