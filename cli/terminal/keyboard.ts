import { isBackgroundJob } from "../../ffi/process/foreground.ts";

const ESCAPE = "\x1b";
const ARROWS: Record<string, string> = { A: "up", B: "down", C: "right", D: "left" };
const CONTROLS: Record<string, string> = {
  " ": "space",
  "\r": "enter",
  "\n": "enter",
  "\b": "backspace",
  "\x7f": "backspace",
  "\x03": "interrupt",
  "\x1a": "suspend",
};
/** An escape that nothing follows within this time is the key, and not the start of a sequence. */
const ESCAPE_MS = 80;

/**
 * Parses a terminal's input into the names of keys. `rest` is the start of an incomplete escape
 * sequence.
 */
export function parseKeys(input: string): { keys: string[]; rest: string } {
  const keys: string[] = [];
  for (let at = 0; at < input.length;) {
    const character = input[at++]!;
    if (character !== ESCAPE) {
      keys.push(CONTROLS[character] ?? character);
      continue;
    }
    const [sequence, last] = /^(?:\[[0-?]*|O)([@-~])?/.exec(input.slice(at)) ?? [""];
    if (!last && at + sequence.length === input.length) return { keys, rest: input.slice(at - 1) };
    at += sequence.length;
    if (last && ARROWS[last]) keys.push(ARROWS[last]);
  }
  return { keys, rest: "" };
}

/** Takes keys as they are pressed, and leaves the terminal as it found it. */
export class Keyboard implements Disposable {
  #raw = false;
  #disposed = false;

  constructor(onKey: (key: string) => void) {
    addEventListener("unload", this.release);
    this.grab();
    // A read error is ignored, since a terminal that has closed also sends a signal that ends the
    // program.
    this.#listen(onKey).catch(() => {});
  }

  grab(): void {
    if (!isBackgroundJob()) this.#setRaw(true);
  }

  readonly release = (): void => this.#setRaw(false);

  [Symbol.dispose](): void {
    this.#disposed = true;
    this.release();
    removeEventListener("unload", this.release);
  }

  #setRaw(raw: boolean): void {
    try {
      if (raw !== this.#raw) Deno.stdin.setRaw(this.#raw = raw);
    } catch { /* The terminal has gone. */ }
  }

  async #listen(onKey: (key: string) => void): Promise<void> {
    const bytes = new Uint8Array(256);
    const decoder = new TextDecoder();
    let unfinished = "", timer: ReturnType<typeof setTimeout> | undefined;
    for (let count; (count = await Deno.stdin.read(bytes)) !== null && !this.#disposed;) {
      clearTimeout(timer);
      const { keys, rest } = parseKeys(
        unfinished + decoder.decode(bytes.subarray(0, count), { stream: true }),
      );
      unfinished = rest;
      keys.forEach(onKey);
      if (rest === ESCAPE) timer = setTimeout(() => (unfinished = "", onKey("escape")), ESCAPE_MS);
    }
  }
}
