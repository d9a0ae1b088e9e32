import { headStartSeconds, isHopeless, type Pace, USUAL_WORK } from "./text/pace.ts";
import type { Stretch } from "./text/sentences.ts";

/** A sentence is held back for its end only while less than this much of it has been made. */
const MAX_HELD_SECONDS = 25;

const now = (): number => performance.now() / 1000;

/** Measures how fast an utterance is being made for a device, and says when its sound may go out. */
export class Pacer implements Pace {
  work = USUAL_WORK;
  #isMeasured = false;
  #heldSeconds = 0;
  /** What is being gathered before the start. Null once the sound has begun. */
  #headStart: number | null = 0;
  /** When the sound that has gone out will have been heard, if it is played at once. */
  #heardAt = 0;
  #isMidSentence = false;

  /** `unread` gives the seconds that have gone out and not been read, as in a pause or a queue. */
  constructor(readonly speed: number, readonly unread: () => number) {}

  get secondsInHand(): number {
    if (this.#headStart !== null) return Math.max(this.#heldSeconds, this.#headStart);
    return this.#heldSeconds + Math.max(this.unread(), this.#heardAt - now());
  }

  /** A slowing is believed at once, and a quickening by degrees. */
  measure(work: number): void {
    this.work = this.#isMeasured ? Math.max(work, (work + this.work) / 2) : work;
    this.#isMeasured = true;
  }

  /**
   * Takes note of a piece that has been made, and says whether all that is held may go out.
   * `upcoming` gives the lengths of the sentences that are known to follow.
   */
  admits({ ends }: Stretch, seconds: number, upcoming: () => number[]): boolean {
    this.#heldSeconds += seconds;
    const isUnfinished = ends === "word" || ends === "clause";
    if (this.#headStart !== null) {
      this.#headStart = headStartSeconds(this, upcoming());
      if (this.#heldSeconds < this.#headStart) return false;
    }
    const canWait = isUnfinished && !this.#isMidSentence && this.#heldSeconds < MAX_HELD_SECONDS;
    if (canWait && isHopeless(this) && upcoming().length > 0) return false;
    this.#heardAt = Math.max(this.#heardAt, now()) + this.#heldSeconds;
    this.#heldSeconds = 0;
    this.#headStart = null;
    this.#isMidSentence = isUnfinished;
    return true;
  }
}
