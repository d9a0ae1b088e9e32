import { LIMITS } from "../../api/limits.ts";

const MAX_WAITING = 64;

/** Delays each title that a source reports until playback reaches the sound that came with it. */
export class Titles {
  onTitle: (title: string) => void = () => {};
  /** Returns how many frames the feed has read and not yet played. */
  buffered: () => number = () => 0;
  readonly #waiting: { title: string; frames: number }[] = [];
  #latest = "";

  note(text: string): void {
    const title = text.slice(0, LIMITS.title_characters).toWellFormed();
    if (title === this.#latest) return;
    this.#latest = title;
    if (this.#waiting.push({ title, frames: this.buffered() }) > MAX_WAITING) {
      this.#waiting.shift();
    }
  }

  taken(frames: number): void {
    for (const waiting of this.#waiting) waiting.frames -= frames;
    while (this.#waiting.length > 0 && this.#waiting[0]!.frames < 0) {
      this.onTitle(this.#waiting.shift()!.title);
    }
  }
}
