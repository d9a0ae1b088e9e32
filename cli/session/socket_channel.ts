import { ENGINE_ERRORS } from "../../src/api/error.ts";
import { linesOf } from "../../src/remote/wire/lines.ts";
import { JobQueue } from "../../src/support/job_queue.ts";
import { Channel, type Port } from "../../src/support/threads/channel.ts";
import { writeAll } from "../../src/support/write_all.ts";

/** A message may hold the longest text, at six bytes for each character that JSON escapes. */
const MAX_LINE_BYTES = 16 << 20;

/** The other end of a socket has closed it, or has died. */
export class Disconnected extends Error {
  constructor() {
    super("The server has gone away.");
  }
}

/** Carries calls in both directions over a socket, as lines of JSON. */
// deno-lint-ignore no-explicit-any
export class SocketChannel<Remote extends Record<keyof Remote, (...args: any[]) => unknown>>
  extends Channel<Remote> {
  /** Resolves when the socket has closed, at either end. */
  readonly closed: Promise<void>;
  readonly #connection: Deno.Conn;

  constructor(connection: Deno.Conn, local: object) {
    const writes = new JobQueue();
    const port: Port = {
      onmessage: null,
      postMessage(message) {
        const line = new TextEncoder().encode(JSON.stringify(message) + "\n");
        // A failed write means that the socket has closed, which the reading will find too.
        writes.run(() => writeAll(connection, line)).catch(() => {});
      },
    };
    super(port, local, ENGINE_ERRORS);
    this.#connection = connection;
    this.closed = this.#read(port, local).catch(() => {}).then(() => this.hangUp());
  }

  hangUp(): void {
    this.close(new Disconnected());
    try {
      this.#connection.close();
    } catch { /* The end of the reading has closed it. */ }
  }

  async #read(port: Port, local: object): Promise<void> {
    for await (const { text } of linesOf(this.#connection.readable, MAX_LINE_BYTES)) {
      const data = JSON.parse(text);
      const isKnown = Object.hasOwn(local, data.method) && Array.isArray(data.args);
      if ("method" in data && !isKnown) return;
      port.onmessage!({ data } as MessageEvent);
    }
  }
}
