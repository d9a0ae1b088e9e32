import { failure, type SonicError } from "../api/error.ts";
import { DEFAULT_BUS, initialState } from "../api/initial_state.ts";
import { LIMITS } from "../api/limits.ts";
import type { EndReason, PlaybackState, PlayOptions } from "../api/playback.ts";
import { Latest } from "../support/latest.ts";
import { quote } from "../support/text.ts";

/** The engine's own record of a playback. Its state is made only when it is asked for. */
export class Entry {
  /** The playback has been told to stop, and may still be fading. */
  stopping = false;
  /** The playback was paused during the fade of its stop. */
  paused = false;
  reason: EndReason | null = null;
  readonly ended = Promise.withResolvers<EndReason>();
  #final: Partial<PlaybackState> | null = null;

  constructor(readonly id: string, readonly options: PlayOptions) {}

  get bus(): string {
    return this.options.bus ?? DEFAULT_BUS;
  }

  /** The playback's initial state, or its final state once it has ended. */
  get state(): PlaybackState {
    const initial = initialState(this.id, this.options);
    return this.#final ? { ...initial, ...this.#final, status: "stopped" } : initial;
  }

  close(reason: EndReason, changes: Partial<PlaybackState>): void {
    this.#final = changes;
    this.reason = reason;
    this.ended.resolve(reason);
  }
}

/** Holds the playbacks that have not ended, and the most recent that have. */
export class Registry {
  readonly #live = new Map<string, Entry>();
  readonly #ended = new Latest<Entry>(LIMITS.ended_playbacks);

  /** The playbacks that have not ended, oldest first. */
  get live(): Entry[] {
    return [...this.#live.values()];
  }

  /** Throws if there is no room for another playback. */
  checkRoom(): void {
    if (this.#live.size < LIMITS.playbacks) return;
    throw failure(
      "engine_busy",
      `The limit of ${LIMITS.playbacks} playbacks at once has been reached.`,
    );
  }

  add(options: PlayOptions): Entry {
    const entry = new Entry(crypto.randomUUID(), options);
    this.#live.set(entry.id, entry);
    return entry;
  }

  find(id: string): Entry | undefined {
    return this.#live.get(id) ?? this.#ended.get(id);
  }

  get(id: string): Entry {
    const entry = this.find(id);
    if (entry) return entry;
    throw failure("playback_not_found", `There is no playback ${quote(id)}.`);
  }

  /** Drops a playback that never began. Only a handle can still tell what became of it. */
  discard(id: string, error: SonicError): void {
    const entry = this.#live.get(id);
    if (entry) this.#close(entry, "error", { error });
  }

  /** Records the end of a playback. Returns false if it had already ended. */
  end(id: string, reason: EndReason, changes: Partial<PlaybackState>): boolean {
    const entry = this.#live.get(id);
    if (!entry) return false;
    this.#ended.add(id, entry);
    this.#close(entry, reason, changes);
    return true;
  }

  #close(entry: Entry, reason: EndReason, changes: Partial<PlaybackState>): void {
    this.#live.delete(entry.id);
    entry.close(reason, changes);
  }
}
