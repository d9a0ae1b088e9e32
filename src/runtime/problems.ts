import type { BackendEvent } from "../api/backend.ts";
import { conditionOf, type HealthChange } from "../api/health.ts";

/** What is keeping sound from being heard. Each problem is warned of once, and its end is told too. */
export class Problems {
  /** The problems by the playback that has them. The key of the devices' is null. */
  readonly #causes = new Map<string | null, string[]>();
  /** Playbacks that have run dry. That is said only while no better cause is known. */
  readonly #starved = new Map<string | null, string[]>();

  constructor(readonly emit: (event: BackendEvent) => void) {}

  get condition(): HealthChange {
    return conditionOf([
      ...new Set([...new Map([...this.#starved, ...this.#causes]).values()].flat()),
    ]);
  }

  set(playback_id: string | null, messages: string[]): void {
    // A playback that has reconnected is still silent until it has refilled, and for the same cause.
    const ended = messages.length === 0 && this.#starved.has(playback_id) &&
      this.#causes.get(playback_id);
    if (ended) this.#starved.set(playback_id, ended);
    this.#change(this.#causes, playback_id, messages);
  }

  setStarved(playback_id: string, message: string | null): void {
    this.#change(this.#starved, playback_id, message === null ? [] : [message]);
  }

  end(playback_id: string): void {
    this.setStarved(playback_id, null);
    this.set(playback_id, []);
  }

  #shown(playback_id: string | null): string[] {
    return this.#causes.get(playback_id) ?? this.#starved.get(playback_id) ?? [];
  }

  #change(
    kind: Map<string | null, string[]>,
    playback_id: string | null,
    messages: string[],
  ): void {
    if (messages.length === 0 && !kind.has(playback_id)) return;
    const before = this.#shown(playback_id);
    if (messages.length > 0) kind.set(playback_id, messages);
    else kind.delete(playback_id);
    const now = this.#shown(playback_id),
      fresh = now.filter((message) => !before.includes(message));
    if (fresh.length === 0 && now.length === before.length) return;
    this.emit({ event: "health_changed", data: this.condition });
    for (const message of new Set(fresh)) {
      this.emit({ event: "warning", data: { playback_id, message } });
    }
  }
}
