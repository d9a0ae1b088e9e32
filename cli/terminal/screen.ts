import { optionalVariable } from "../../src/support/environment.ts";
import { isBackgroundJob } from "../../ffi/process/foreground.ts";
import { printMessage, writeStatus } from "./print.ts";

const ERASE_BELOW = "\x1b[J";
// This hides the cursor and turns wrapping off, so that a long line cannot upset the count of
// lines.
const TAKE_OVER = "\x1b[?25l\x1b[?7l";
const GIVE_BACK = "\x1b[?25h\x1b[?7h";

/** Tells whether Sonal is in the foreground of a terminal that can be redrawn. */
export function isInteractive(): boolean {
  return Deno.stdout.isTerminal() && Deno.stderr.isTerminal() &&
    optionalVariable("TERM") !== "dumb" && !isBackgroundJob();
}

/** Tells whether there is a screen to draw on, and keys to read. */
export function hasKeyboard(): boolean {
  return isInteractive() && Deno.stdin.isTerminal();
}

/** A few lines at the foot of the terminal, redrawn in place and gone when the program ends. */
export class Screen implements Disposable {
  #lines: string[] = [];
  #disposed = false;

  constructor() {
    addEventListener("unload", this.clear);
  }

  get columns(): number {
    try {
      return Deno.consoleSize().columns || 80;
    } catch {
      return 80;
    }
  }

  draw(lines: string[]): void {
    if (this.#disposed || lines.join("\n") === this.#lines.join("\n")) return;
    // The cursor rests on the first line, so that a terminal which rewraps on a resize cannot
    // misplace it.
    const back = lines.length > 1 ? `\x1b[${lines.length - 1}A\r` : "\r";
    writeStatus(
      (this.#lines.length === 0 ? TAKE_OVER : "") + ERASE_BELOW + lines.join("\r\n") + back,
    );
    this.#lines = lines;
  }

  /** Prints a lasting message above the redrawn lines. */
  say(message: string): void {
    const lines = this.#lines;
    this.clear();
    printMessage(message);
    this.draw(lines);
  }

  readonly clear = (): void => {
    if (this.#lines.length > 0) writeStatus("\r" + ERASE_BELOW + GIVE_BACK);
    this.#lines = [];
  };

  [Symbol.dispose](): void {
    this.clear();
    this.#disposed = true;
    removeEventListener("unload", this.clear);
  }
}
