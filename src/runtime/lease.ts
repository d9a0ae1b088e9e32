import type { Clock } from "../devices/clock.ts";

/** A deadline that its owner must keep pushing back. */
export class Lease {
  /** In ISO 8601, or null while there is no deadline. */
  expiresAt: string | null = null;
  #cancel: (() => void) | null = null;

  constructor(readonly clock: Clock, readonly onExpiry: () => void) {}

  renew(ms: number | undefined): void {
    this.cancel();
    if (ms === undefined) return;
    this.expiresAt = this.clock.dateIn(ms).toISOString();
    this.#cancel = this.clock.after(ms, this.onExpiry);
  }

  cancel(): void {
    this.#cancel?.();
    this.#cancel = null;
  }
}
