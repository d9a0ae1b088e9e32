/** Actions that wait for their time. Actions of the same time keep the order in which they came. */
export class Cues {
  /** The time of the first action, or Infinity. */
  next = Infinity;
  #waiting: { time: number; action: () => void; owner: unknown }[] = [];

  get size(): number {
    return this.#waiting.length;
  }

  add(time: number, action: () => void, owner?: unknown): void {
    const index = this.#waiting.findLastIndex((cue) => cue.time <= time) + 1;
    this.#waiting.splice(index, 0, { time, action, owner });
    this.next = this.#waiting[0]!.time;
  }

  /** Puts every action off by `seconds`. */
  shift(seconds: number): void {
    for (const cue of this.#waiting) cue.time += seconds;
    this.next += seconds;
  }

  /** Drops the actions of one `owner`, or all of them. */
  cancel(owner?: unknown): void {
    this.#waiting = this.#waiting.filter((cue) => owner !== undefined && cue.owner !== owner);
    this.next = this.#waiting[0]?.time ?? Infinity;
  }

  runNext(): void {
    const { action } = this.#waiting.shift()!;
    this.next = this.#waiting[0]?.time ?? Infinity;
    action();
  }

  /** Runs all the actions that are due by `time`. */
  reach(time: number): void {
    while (this.#waiting.length > 0 && this.next <= time) this.runNext();
  }
}
