import { Running } from "../lib/processes.ts";

/** Linux's O_RDWR, O_NOCTTY, O_NONBLOCK and O_CLOEXEC. */
const OPEN_FLAGS = 0x2 | 0x100 | 0x800 | 0x80000;
const DRAIN_MS = 50;
const ESCAPE = 0x1b;

const { symbols: libc } = Deno.dlopen("libc.so.6", {
  posix_openpt: { parameters: ["i32"], result: "i32" },
  unlockpt: { parameters: ["i32"], result: "i32" },
  ptsname: { parameters: ["i32"], result: "pointer" },
  read: { parameters: ["i32", "buffer", "usize"], result: "isize" },
  close: { parameters: ["i32"], result: "i32" },
});

/**
 * A program in the foreground of a pseudo-terminal, as a person at a shell would run it. `setsid`
 * and `sh` each exec the next, so the process that is measured is the program itself.
 */
export class OnTerminal extends Running {
  readonly #master: number;
  readonly #timer = setInterval(() => this.#drain(), DRAIN_MS);
  #hasDrawn = false;

  constructor(command: string[]) {
    const master = libc.posix_openpt(OPEN_FLAGS);
    if (master < 0 || libc.unlockpt(master) !== 0) throw new Error("No pseudo-terminal is free.");
    const path = Deno.UnsafePointerView.getCString(libc.ptsname(master)!);
    super(["setsid", "sh", "-c", 'exec "$@" <>"$0" >&0 2>&0', path, ...command], {
      env: { TERM: "xterm-256color" },
    });
    this.#master = master;
  }

  /** Throws unless the program has sent an escape code, as a player does only to a terminal. */
  requireDrawing(): void {
    if (!this.#hasDrawn) throw new Error("The player did not draw on its terminal.");
  }

  override async [Symbol.asyncDispose](): Promise<void> {
    clearInterval(this.#timer);
    await super[Symbol.asyncDispose]();
    libc.close(this.#master);
  }

  /** Reads the program's output, since a full terminal would block it. */
  #drain(): void {
    const buffer = new Uint8Array(65_536);
    libc.read(this.#master, buffer, BigInt(buffer.length));
    this.#hasDrawn ||= buffer.includes(ESCAPE);
  }
}
