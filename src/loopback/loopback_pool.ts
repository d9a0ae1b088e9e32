import { Loopback } from "./loopback.ts";

const MAX_SPARE = 2;

/** Lends OpenAL loopback devices to buses and reverbs. A device gives one sum, so none can be shared. */
export class LoopbackPool {
  readonly #spare: Loopback[] = [];
  #warned = false;

  constructor(
    readonly sampleRate: number,
    readonly channels: number,
    readonly hrtf: boolean,
    readonly warn: (message: string) => void,
  ) {}

  take(): Loopback {
    const loopback = this.#spare.pop() ?? new Loopback(this.sampleRate, this.channels, this.hrtf);
    if (this.hrtf && !loopback.hrtf && !this.#warned) {
      this.#warned = true;
      this.warn(
        `OpenAL has no HRTF data for ${this.sampleRate} Hz, so positions are panned instead.`,
      );
    }
    return loopback;
  }

  giveBack(loopback: Loopback): void {
    if (this.#spare.length >= MAX_SPARE) return loopback.dispose();
    loopback.clear();
    this.#spare.push(loopback);
  }

  dispose(): void {
    for (const loopback of this.#spare.splice(0)) loopback.dispose();
  }
}
