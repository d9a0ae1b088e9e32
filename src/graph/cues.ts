/** Actions that wait for their time. Actions of the same time keep the order in which they came. */
export class Cues {
  /** The time of the first action, or Infinity. */
  next = Infinity;
  readonly #waiting: { time: number; action: () => void }[] = [];

  get size(): number {
    return this.#waiting.length;
  }

  add(time: number, action: () => void): void {
    const index = this.#waiting.findLastIndex((cue) => cue.time <= time) + 1;
    this.#waiting.splice(index, 0, { time, action });
    this.next = this.#waiting[0]!.time;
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
