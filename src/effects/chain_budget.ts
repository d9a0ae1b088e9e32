import { failure } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";
import type { Impulse } from "./impulse.ts";

/** The memory that one engine's chains take, those that are only ringing out included. */
export class ChainBudget {
  bytes = 0;
  /** The impulses that are in use. Each is paid for once, however many chains share it. */
  readonly impulses = new Map<Impulse, { bytes: number; users: number }>();

  /** Counts a chain in among an impulse's users, or with a `change` of -1 out. */
  share(impulse: Impulse, bytes: number, change: number): void {
    const use = this.impulses.get(impulse) ?? { bytes, users: 0 };
    if (use.users === 0) this.bytes += use.bytes;
    this.impulses.set(impulse, use);
    if ((use.users += change) > 0) return;
    this.bytes -= use.bytes;
    this.impulses.delete(impulse);
  }

  /** Throws if so many more bytes would pass the limit. */
  check(command: string, bytes: number): void {
    if (bytes <= 0 || this.bytes + bytes <= LIMITS.chain_bytes) return;
    throw failure(
      "engine_busy",
      `${command}: chains and their tails would pass the limit of ${LIMITS.chain_bytes} bytes. ` +
        "Use shorter delays or impulses, or put the effect on a bus, where one copy serves every playback.",
    );
  }
}

/**
 * One chain's share of the budget. It pays for each running copy, and for one at least while it is
 * in a slot, so that a chain which has been accepted can always run.
 */
export class ChainCharge {
  readonly #budget: ChainBudget;
  readonly #impulses: ReadonlyMap<Impulse, number>;
  #parts: number[] = [];
  #bytesPerCopy = 0;
  #copies = 0;
  #inSlot = true;

  /** `impulses` gives the bytes of each impulse that the chain uses. */
  constructor(budget: ChainBudget, impulses: ReadonlyMap<Impulse, number>) {
    this.#impulses = impulses;
    this.#budget = budget;
  }

  /**
   * Takes the bytes of each part of one copy, and throws `engine_busy` if they are too many. A
   * delay line never shrinks, so each part counts as the largest that it has been.
   */
  grow(command: string, parts: readonly number[]): void {
    const largest = parts.map((bytes, i) => Math.max(bytes, this.#parts[i] ?? 0));
    const bytes = largest.reduce((sum, part) => sum + part);
    let more = this.#paidCopies * (bytes - this.#bytesPerCopy);
    for (const [impulse, shared] of this.#impulses) {
      if (!this.#budget.impulses.has(impulse)) more += shared;
    }
    this.#budget.check(command, more);
    this.#parts = largest;
    this.#change(() => this.#bytesPerCopy = bytes);
  }

  addCopies(count: number): void {
    this.#change(() => this.#copies += count);
  }

  /** Says that nothing more will be played through it. Harmless when repeated. */
  leaveSlot(): void {
    this.#change(() => this.#inSlot = false);
  }

  get #paidCopies(): number {
    return Math.max(this.#copies, Number(this.#inSlot));
  }

  #change(change: () => void): void {
    const before = this.#paidCopies * this.#bytesPerCopy;
    change();
    const after = this.#paidCopies * this.#bytesPerCopy;
    this.#budget.bytes += after - before;
    // A chain uses its impulses for as long as it pays for anything.
    const users = Math.sign(after) - Math.sign(before);
    if (users === 0) return;
    for (const [impulse, bytes] of this.#impulses) this.#budget.share(impulse, bytes, users);
  }
}
