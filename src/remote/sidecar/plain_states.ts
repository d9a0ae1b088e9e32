import type { BackendEvent } from "../../api/backend.ts";
import type { Health } from "../../api/health.ts";
import { initialState } from "../../api/initial_state.ts";
import type { EndReason, PlaybackState, PlayOptions } from "../../api/playback.ts";
import { wallClock } from "../../devices/clock.ts";
import { Lease } from "../../runtime/lease.ts";

/** The states and leases of playbacks, which a plain runtime does not keep. */
export class PlainStates {
  /** The output device of the playbacks that do not name one. */
  device = "default";
  readonly #clock = wallClock();
  readonly #playbacks = new Map<string, { state: PlaybackState; lease: Lease; pinned: boolean }>();

  constructor(readonly emit: (event: BackendEvent) => void) {}

  get health(): Health {
    return {
      status: "ok",
      problems: [],
      uptime_ms: Math.round(this.#clock.now()),
      active_playbacks: this.#playbacks.size,
      virtual_playbacks: 0,
      underruns: 0,
      repaired_samples: 0,
      cache_bytes: 0,
    };
  }

  add(id: string, options: PlayOptions): void {
    const lease = new Lease(this.#clock, () => this.end(id, "lease_expired"));
    const pinned = options.output_device_id !== undefined;
    lease.renew(options.owner_lease_ms);
    this.#playbacks.set(id, { state: initialState(id, options), lease, pinned });
  }

  get(id: string): PlaybackState | null {
    const playback = this.#playbacks.get(id);
    if (!playback) return null;
    const { state, lease, pinned } = playback;
    return {
      ...state,
      lease_expires_at: lease.expiresAt,
      output_device_id: pinned ? state.output_device_id : this.device,
    };
  }

  change(id: string, changes: Partial<PlaybackState>): void {
    Object.assign(this.#playbacks.get(id)?.state ?? {}, changes);
  }

  renewLease(id: string, ms: number): void {
    this.#playbacks.get(id)?.lease.renew(ms);
  }

  /** Drops a playback with no event. */
  discard(id: string): void {
    this.#playbacks.get(id)?.lease.cancel();
    this.#playbacks.delete(id);
  }

  end(id: string, reason: EndReason): void {
    const state = this.get(id);
    this.discard(id);
    if (state) this.emit({ event: "playback_ended", data: { playback_id: id, reason }, state });
  }
}
