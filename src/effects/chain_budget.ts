import { failure } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";

/** The memory that one engine's chains take, those that are only ringing out included. */
export class ChainBudget {
  bytes = 0;

  /** Throws if so many more bytes would pass the limit. */
  check(command: string, bytes: number): void {
    if (bytes <= 0 || this.bytes + bytes <= LIMITS.chain_bytes) return;
    throw failure(
      "engine_busy",
      `${command}: chains and their tails would pass the limit of ${LIMITS.chain_bytes} bytes. ` +
        "Use shorter delays, or put the effect on a bus, where one copy serves every playback.",
    );
  }
}

/**
 * One chain's share of the budget. It pays for each running copy, and for one at least while it is
 * in a slot, so that a chain which has been accepted can always run.
 */
export class ChainCharge {
  readonly #budget: ChainBudget;
  #parts: number[] = [];
  #bytesPerCopy = 0;
  #copies = 0;
  #inSlot = true;

  constructor(budget: ChainBudget) {
    this.#budget = budget;
  }

  /**
   * Takes the bytes of each part of one copy, and throws `engine_busy` if they are too many. A
   * delay line never shrinks, so each part counts as the largest that it has been.
   */
  grow(command: string, parts: readonly number[]): void {
    const largest = parts.map((bytes, i) => Math.max(bytes, this.#parts[i] ?? 0));
    const bytes = largest.reduce((sum, part) => sum + part);
    this.#budget.check(command, this.#paidCopies * (bytes - this.#bytesPerCopy));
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
    this.#budget.bytes -= this.#paidCopies * this.#bytesPerCopy;
    change();
    this.#budget.bytes += this.#paidCopies * this.#bytesPerCopy;
  }
}
