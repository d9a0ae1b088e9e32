import { LIMITS } from "../../src/api/limits.ts";
import { withPlainSpaces } from "../../src/sources/speech/text/plain_spaces.ts";

const PART = 8192;
/**
 * An input that rests this long between sentences gives up its turn, so that a pipe that stays open
 * does not hold up all other speech.
 */
const IDLE_MS = 2000;
const FINISHED = /(?:^|\n|[.!?…。।]["'”’)]*)\s*$/;

/** A text that may still be arriving, and can be spoken from any position that it still holds. */
export class Script {
  /** The length of the whole text, if it was known from the start. */
  readonly length: number | null = null;
  #text = "";
  /** The position of the first character that is held. */
  #base = 0;
  #lastRead = "";
  #input: AsyncIterator<string> | null = null;
  #reading: Promise<void> | null = null;

  constructor(content: string | AsyncIterable<string>) {
    if (typeof content !== "string") this.#input = content[Symbol.asyncIterator]();
    else this.length = (this.#text = withPlainSpaces(content)).length;
  }

  /** The position after the last character that has arrived. */
  get end(): number {
    return this.#base + this.#text.length;
  }

  get isComplete(): boolean {
    return this.#input === null;
  }

  slice(from: number, length = Infinity): string {
    return this.#text.slice(from - this.#base, from - this.#base + length);
  }

  /** Lets go of what an input gave before `position`, so that an endless one takes no more memory. */
  forget(position: number): void {
    if (this.length !== null || position <= this.#base) return;
    this.#text = this.slice(position);
    this.#base = position;
  }

  /** Waits until there is text past `position`, and gives false if there never will be. */
  async hasMore(position: number): Promise<boolean> {
    while (this.end <= position && this.#input) await this.#read();
    return this.end > position;
  }

  /**
   * The text from a position on, as speech takes it. `reached` follows how far it has been taken.
   * With `mayRest`, it ends early when the input has been idle.
   */
  from(
    position: number,
    reached: (position: number) => void = () => {},
    mayRest = false,
  ): string | AsyncIterable<string> {
    if (!this.isComplete || this.end - position > LIMITS.text_characters) {
      return this.#parts(position, reached, mayRest);
    }
    reached(this.end);
    return this.slice(position);
  }

  async *#parts(
    position: number,
    reached: (position: number) => void,
    mayRest: boolean,
  ): AsyncGenerator<string> {
    for (let part = "";;) {
      const isAtRest = mayRest && FINISHED.test(part.slice(-8));
      const idle = Promise.withResolvers<boolean>();
      const timer = isAtRest ? setTimeout(idle.resolve, IDLE_MS, false) : undefined;
      const goesOn = Promise.race([this.hasMore(position), idle.promise]);
      if (!await goesOn.finally(() => clearTimeout(timer))) return;
      // A part must not end between the halves of a surrogate pair.
      part = this.slice(position, PART).replace(/(?<=.)[\ud800-\udbff]$/s, "");
      reached(position += part.length);
      yield part;
    }
  }

  #read(): Promise<void> {
    return this.#reading ??= this.#input!.next().then(({ value, done }) => {
      this.#reading = null;
      if (done) return void (this.#input = null);
      this.#text += withPlainSpaces(value, this.#lastRead);
      this.#lastRead = value.at(-1) ?? this.#lastRead;
    });
  }
}
