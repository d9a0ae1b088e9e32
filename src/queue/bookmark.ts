// Decides what a queue remembers and where it resumes. It is loaded only when first needed.
import { LIMITS } from "../api/limits.ts";
import { locate, spanOf } from "../sources/decode/locate.ts";
import type { Place, Places } from "./places.ts";
import type { Track } from "./tracks.ts";
import type { Position, QueueSettings } from "./types.ts";

/** A book that is opened afresh by mistake keeps its place if it is closed within this time. */
const GLANCE_MS = 10_000;
const MAX_KEY = 4096;
/** A track that has moved in its list is sought among this many that have its file's name. */
const MAX_NAMESAKES = 100;

/** Where a queue is to begin. */
export interface Start {
  listIndex: number;
  positionMs: number;
  /** The length that the track had when it was left. */
  durationMs?: number | undefined;
}

/** Names a file or a URL in the same way however it was reached, and without a password. */
async function canonical(reference: string): Promise<string> {
  const location = locate(reference);
  if ("url" in location) return location.url.replace(/^(https?:\/\/)[^/@]*@/, "$1");
  const part = spanOf(reference) ? reference.slice(reference.lastIndexOf("#")) : "";
  return await Deno.realPath(location.path).catch(() => location.path) + part;
}

async function keyOf(...references: string[]): Promise<string> {
  const key = (await Promise.all(references.map(canonical))).join("\n");
  if (key.length <= MAX_KEY) return key;
  const hash = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(key));
  return `sha256:${new Uint8Array(hash).toHex()}`;
}

const lastPart = (reference: string): string => reference.split(/[\\/]/).at(-1)!;

/** The places of one queue: that of its list, and those of its long files. */
export class Bookmark {
  /** The last place that was written, so that a paused queue does not write it again. */
  #written = "";

  /** `tracks` is the unshuffled list. */
  constructor(readonly tracks: Track[], readonly settings: QueueSettings) {}

  /** Finds where the list was left or, failing that, where the track at `first` was. */
  async recall(first: number): Promise<Start | null> {
    const places = await (await this.#places()).list(), listKey = await this.#listKey();
    const ofList = places.find(({ source }) => source === listKey);
    const found = ofList ? await this.#indexOf(ofList) : null;
    const listIndex = found ?? first, key = await this.#trackKey(listIndex);
    // The places are in order of age, and the file may have been played by itself since.
    const place = places.find((each) => each.source === key || (found !== null && each === ofList));
    return place ? { listIndex, positionMs: place.positionMs, durationMs: place.durationMs } : null;
  }

  /**
   * Records a position, and tells whether resuming would now come back to it. `isSteered` is true
   * if the listener has sought or skipped.
   */
  async record({ track, positionMs }: Position, isSteered: boolean): Promise<boolean> {
    const { listIndex: index, state, chapters } = track;
    if (state.live || state.loop) return false;
    const isLong = chapters.length > 0 ||
      (state.duration_ms ?? positionMs) >= 1000 * LIMITS.remembered_seconds;
    const key = await this.#trackKey(index), listKey = await this.#listKey();
    if (key === null || !(isLong || listKey)) return false;
    const written = `${index} ${positionMs}`;
    if (written === this.#written) return true;

    const place = {
      positionMs: Math.round(positionMs),
      durationMs: state.duration_ms === null ? undefined : Math.round(state.duration_ms),
      savedAt: new Date().toISOString(),
    };
    const changes: Place[] = [
      ...isLong ? [{ source: key, ...place }] : [],
      ...listKey ? [{ source: listKey, track: key, index, ...place }] : [],
    ];
    const places = await this.#places(), { resume, startMs } = this.settings;
    if (!isSteered && !resume && startMs === undefined && index === 0 && positionMs < GLANCE_MS) {
      const isFurther = (old: Place): boolean =>
        changes.some(({ source }) => source === old.source) &&
        (old.positionMs >= GLANCE_MS || Boolean(old.index));
      if ((await places.list()).some(isFurther)) return false;
    }
    if (!await places.update(changes)) return false;
    this.#written = written;
    return true;
  }

  /** Forgets the place of a track that was heard to its end, and moves the list's to the next. */
  async finish(listIndex: number): Promise<void> {
    const key = await this.#trackKey(listIndex), source = await this.#listKey();
    if (key === null) return;
    const index = this.tracks.findIndex((track, at) => at > listIndex && !("error" in track));
    const track = await this.#trackKey(index), savedAt = new Date().toISOString();
    this.#written = "";
    await (await this.#places()).update(
      source && track ? [{ source, track, index, positionMs: 0, savedAt }] : [],
      source ? [key, source] : [key],
    );
  }

  async #places(): Promise<Places> {
    const { places } = this.settings;
    return typeof places === "function" ? await places() : places!;
  }

  /** A shuffled list has no order to carry on in, so only its long files are remembered. */
  async #listKey(): Promise<string | null> {
    const { source, shuffle } = this.settings;
    return source && !shuffle && this.tracks.length > 1 ? await keyOf(...source.split("\n")) : null;
  }

  #reference(index: number): string | null {
    const track = this.tracks[index];
    return track && "source" in track && track.source.kind === "asset"
      ? track.source.asset_ref
      : null;
  }

  async #trackKey(index: number): Promise<string | null> {
    const reference = this.#reference(index);
    return reference === null ? null : await keyOf(reference);
  }

  /** Finds a place's track, which may have moved as files were added to the list or removed. */
  async #indexOf({ track = "", index = 0 }: Place): Promise<number | null> {
    const namesakes = this.tracks.keys()
      .filter((at) => lastPart(this.#reference(at) ?? "") === lastPart(track)).take(MAX_NAMESAKES);
    for (const at of [index, ...namesakes]) if (await this.#trackKey(at) === track) return at;
    return null;
  }
}
