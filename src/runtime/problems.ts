import type { BackendEvent } from "../api/backend.ts";
import { conditionOf, type HealthChange } from "../api/health.ts";

/** What is keeping sound from being heard. Each problem is warned of once, and its end is told too. */
export class Problems {
  /** By the playback that has them, or null for the devices'. */
  readonly #byOwner = new Map<string | null, string[]>();

  constructor(readonly emit: (event: BackendEvent) => void) {}

  get condition(): HealthChange {
    return conditionOf([...new Set([...this.#byOwner.values()].flat())]);
  }

  set(playback_id: string | null, messages: string[]): void {
    if (messages.length === 0 && !this.#byOwner.has(playback_id)) return;
    const before = this.#byOwner.get(playback_id) ?? [];
    const fresh = messages.filter((message) => !before.includes(message));
    if (fresh.length === 0 && messages.length === before.length) return;
    if (messages.length > 0) this.#byOwner.set(playback_id, messages);
    else this.#byOwner.delete(playback_id);
    this.emit({ event: "health_changed", data: this.condition });
    for (const message of new Set(fresh)) {
      this.emit({ event: "warning", data: { playback_id, message } });
    }
  }
}
