import type { Feed } from "../feed/feed.ts";
import { PhaseLock, reachAt } from "./phase_lock.ts";
import { ATTACK_MEMORY_SECONDS, bestMatch, findAttack } from "./search.ts";
import { SourceView } from "./source_view.ts";

const HOP_SECONDS = 0.015;
/** A grain may be cut this far from its place, which spans one period of the lowest voices. */
const TOLERANCE_SECONDS = 0.007;

/** How many of a source's frames must be in hand, beyond those that are played, to stretch it. */
export function marginFor(sampleRate: number, tempo: number): number {
  const hops = Math.max(4, 2 * tempo + 1) + 2 * tempo;
  return Math.ceil(hops * Math.ceil(HOP_SECONDS * sampleRate)) + reachAt(sampleRate);
}

/**
 * Changes a feed's tempo by WSOLA: each hop fades from one grain of the source to the next, which is
 * cut where their waveforms match best. An attack is played once, whole and on time, and so are the
 * sound's first and last frames.
 */
export class Stretcher {
  /** How many frames one hop makes. */
  readonly hop: number;
  /** The source's frames for each frame that is made. */
  tempo = 1;
  /** The place in the source that the next hop stands for. The feed is kept at its whole part. */
  place = 0;
  readonly #view: SourceView;
  readonly #lock: PhaseLock;
  readonly #tolerance: number;
  readonly #fade: Float32Array;
  /** The last grain, whose second half is still to fade out, and room for the next. */
  #grain: Float32Array;
  #spare: Float32Array;
  /** The source's frame at which that second half begins. */
  #onward = 0;
  /** The last attack ends at this frame. No splice comes before it, which would cut or repeat it. */
  #floor = 0;
  /** The frames that are left once the grains are lined up with the end. No new tempo alters them. */
  #last: number | null = null;

  constructor(readonly feed: Feed) {
    const hop = this.hop = Math.ceil(HOP_SECONDS * feed.sampleRate);
    this.#view = new SourceView(feed);
    this.#lock = new PhaseLock(this.#view, hop);
    this.#tolerance = Math.ceil(TOLERANCE_SECONDS * feed.sampleRate);
    this.#fade = new Float32Array(hop).map((_, i) => Math.sin(Math.PI / 2 * (i + 0.5) / hop) ** 2);
    this.#grain = new Float32Array(2 * hop * feed.channels);
    this.#spare = new Float32Array(2 * hop * feed.channels);
    this.reset();
  }

  /** How many frames past its place a hop may read. */
  get #lookAhead(): number {
    return Math.ceil(this.hop * Math.max(4, 2 * this.tempo + 1)) + this.#lock.reach;
  }

  /** How many frames can be made from those that the feed has now. */
  get available(): number {
    const { feed: { buffered, complete }, hop, tempo } = this;
    if (this.#last !== null) return this.#last;
    if (complete) return Math.max(0, Math.ceil((buffered - this.place % 1) / tempo - 1e-3));
    return hop * Math.max(0, Math.floor((buffered - this.#lookAhead) / (hop * tempo) + 1));
  }

  /** Starts afresh from the feed's next frame. */
  reset(): void {
    this.place = this.#onward = 0;
    this.#floor = this.hop >> 1;
    this.#last = null;
    this.#lock.reset();
  }

  /**
   * Writes a hop to `into[at]`, and gives its length in frames, which is short only at the end. A hop
   * that will not be `heard` is spliced with no search, which costs next to nothing.
   */
  make(into: Float32Array, at: number, heard: boolean): number {
    const { feed, hop, place } = this, view = this.#view, lock = this.#lock, onward = this.#onward;
    const next = Math.floor(place), end = next + feed.buffered;
    const left = feed.complete ? this.available : Infinity, frames = Math.min(hop, left);
    const memory = Math.max(lock.reach, Math.ceil(ATTACK_MEMORY_SECONDS * feed.sampleRate));
    view.load(Math.min(onward, next) - 2 * hop - memory, next + this.#lookAhead, next);
    if (!lock.turning) {
      this.#grain.set(
        view.samples.subarray(view.indexOf(onward), view.indexOf(onward + hop)),
        hop * feed.channels,
      );
    }

    const ending = left < 2 * hop;
    const start = ending ? this.#lineUp(end - left) : this.#choose(end, heard);
    if (ending) this.#last = left - frames;
    // The last frames keep their own phases, so that a sound which follows joins on to them.
    const plain = ending || !heard;
    if (plain) lock.reset();
    lock.cut(start, plain ? start : onward, this.tempo === 1, this.#spare);
    this.#crossfade(frames, into, at);

    this.#onward = start + hop;
    this.place = left <= hop ? end : Math.min(end, place + hop * this.tempo);
    feed.advance(Math.floor(this.place) - next);
    return frames;
  }

  /** Gives `start`, unless a grain from there would repeat an attack. */
  #lineUp(start: number): number {
    return start < this.#floor ? this.#onward : start;
  }

  /** Chooses where the next grain begins, in a source that has no frames from `end` on. */
  #choose(end: number, heard: boolean): number {
    const { hop, tempo } = this, onward = this.#onward, tolerance = this.#tolerance;
    const place = Math.floor(this.place);
    if (onward < this.#floor) return onward;
    if (tempo === 1 || !heard) return place;

    const from = Math.max(onward, place, this.#floor + (tempo < 1 ? 2 * hop : 0));
    const to = place + Math.ceil(2 * hop * Math.max(1, tempo)) + tolerance;
    const attack = findAttack(this.#view, from, to), wait = Math.round((attack - place) / tempo);
    if (wait < 2 * hop) {
      this.#floor = attack + (hop >> 1);
      return attack - Math.max(hop, wait);
    }
    // A grain stops short of an attack or an end that is not yet due.
    const ceiling = Math.min(attack, end) - 2 * hop;
    const low = Math.max(this.#floor, Math.min(place + tolerance, ceiling) - 2 * tolerance);
    const high = Math.max(low, Math.min(low + 2 * tolerance, ceiling));
    return onward >= low && onward <= high ? onward : bestMatch(this.#view, onward, hop, low, high);
  }

  #crossfade(frames: number, into: Float32Array, at: number): void {
    const { hop, feed: { channels } } = this, fade = this.#fade;
    const falling = this.#grain, rising = this.#spare, half = hop * channels;
    for (let frame = 0, i = 0; frame < frames; frame++) {
      const weight = fade[frames === hop ? frame : Math.floor((frame + 0.5) * hop / frames)]!;
      for (const end = i + channels; i < end; i++) {
        into[at + i] = falling[half + i]! + weight * (rising[i]! - falling[half + i]!);
      }
    }
    this.#grain = rising;
    this.#spare = falling;
  }
}
