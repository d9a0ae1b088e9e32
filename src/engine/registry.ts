import { failure, type SonicError } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";
import type { EndReason, PlaybackState } from "../api/playback.ts";
import { Latest } from "../support/latest.ts";
import { quote } from "../support/text.ts";

/** The engine's own record of a playback. */
export interface Entry {
  readonly id: string;
  /** The playback's initial state, or its final state once it has ended. */
  state: PlaybackState;
  /** The device that the playback's options named, if any. */
  readonly pinnedTo: string | undefined;
  /** The playback has been told to stop, and may still be fading. */
  stopping: boolean;
  /** The playback was paused during the fade of its stop. */
  paused: boolean;
  reason: EndReason | null;
  readonly ended: PromiseWithResolvers<EndReason>;
}

/** Holds the playbacks that have not ended, and the most recent that have. */
export class Registry {
  readonly #live = new Map<string, Entry>();
  readonly #ended = new Latest<Entry>(LIMITS.ended_playbacks);

  /** The playbacks that have not ended, oldest first. */
  get live(): Entry[] {
    return [...this.#live.values()];
  }

  add(state: PlaybackState, pinnedTo: string | undefined): Entry {
    if (this.#live.size >= LIMITS.playbacks) {
      throw failure(
        "engine_busy",
        `The limit of ${LIMITS.playbacks} playbacks at once has been reached.`,
      );
    }
    const entry: Entry = {
      id: state.playback_id,
      state,
      pinnedTo,
      stopping: false,
      paused: false,
      reason: null,
      ended: Promise.withResolvers(),
    };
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
    entry.state = { ...entry.state, ...changes, status: "stopped" };
    entry.reason = reason;
    entry.ended.resolve(reason);
  }
}
