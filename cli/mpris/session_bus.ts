// dbus-native encodes the messages, but its own connection is not used: it needs `--allow-sys=uid`,
// and its properties cannot wait for an answer from the audio thread.
import { Buffer } from "node:buffer";
import codec from "npm:dbus-native@^0.16.1/lib/message.js";
import { messageOf } from "../../src/api/error.ts";
import { JobQueue } from "../../src/support/job_queue.ts";
import { printable } from "../../src/support/text.ts";
import { writeAll } from "../../src/support/write_all.ts";

const METHOD_CALL = 1, METHOD_RETURN = 2, ERROR = 3, SIGNAL = 4;
const NO_REPLY_EXPECTED = 1;
const FIXED_HEADER_BYTES = 16;
/** The connection is dropped if the bus leaves this much unread. */
const MAX_WAITING_BYTES = 1 << 20;
/** With no user id in it, the bus goes by the socket's own credentials. */
const GREETING = "\0AUTH EXTERNAL\r\nDATA\r\n";
const BUS = "org.freedesktop.DBus";

/** The values of a message, with their D-Bus signature. */
export interface Payload {
  signature?: string;
  body?: unknown[];
}

/** A method call or a signal. */
export interface Call extends Payload {
  path: string;
  interface?: string;
  member: string;
}

interface Message extends Call {
  type: number;
  serial: number;
  flags: number;
  sender?: string | undefined;
  destination?: string | undefined;
  replySerial?: number;
  errorName?: string;
}

/** An error that goes back to the caller under one of D-Bus's standard names. */
export class BusError extends Error {
  constructor(readonly kind: string, message: string) {
    super(message);
  }
}

/** Returns the length of the message with which `bytes` begins. */
function messageLength(bytes: Buffer): number {
  if (bytes.length < FIXED_HEADER_BYTES) return Infinity;
  const isLittleEndian = bytes[0] === "l".charCodeAt(0);
  const [body, fields] = [4, 12].map((at) =>
    isLittleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at)
  );
  return FIXED_HEADER_BYTES + 8 * Math.ceil(fields! / 8) + body!;
}

/** A connection to the session bus. Only `callBus` and `flush` ever wait for the bus. */
export class SessionBus implements Disposable {
  /** Resolves when the connection has ended, for whatever reason. */
  readonly closed: Promise<void>;
  readonly #connection: Deno.Conn;
  readonly #answer: (call: Call) => Promise<Payload>;
  readonly #writes = new JobQueue();
  readonly #greeted = Promise.withResolvers<void>();
  readonly #replies = new Map<number, (reply: Message | null) => void>();
  #answered = Promise.resolve();
  #waitingBytes = 0;
  #serial = 0;
  #isOpen = true;

  /** `answer` is given each method call that arrives. */
  constructor(connection: Deno.Conn, answer: (call: Call) => Promise<Payload>) {
    this.#connection = connection;
    this.#answer = answer;
    this.#write(Buffer.from(GREETING));
    this.closed = this.#read().catch(() => {}).finally(() => this[Symbol.dispose]());
    this.callBus("Hello").catch(() => {});
  }

  /** Calls a method of the bus itself, and returns the values of its reply. */
  async callBus(member: string, payload: Payload = {}): Promise<unknown[]> {
    await this.#greeted.promise;
    const reply = this.#isOpen && await new Promise<Message | null>((resolve) => {
      const address = { destination: BUS, interface: BUS, path: "/org/freedesktop/DBus" };
      this.#replies.set(this.#send({ type: METHOD_CALL, ...address, member, ...payload }), resolve);
    });
    if (!reply || reply.type === ERROR) throw new Error(`The session bus refused ${member}.`);
    return reply.body ?? [];
  }

  signal(signal: Call): void {
    this.#send({ type: SIGNAL, ...signal });
  }

  /** Resolves once every call so far has been answered, and the bus has taken the replies. */
  async flush(): Promise<void> {
    await this.#answered;
    await this.#writes.done;
  }

  [Symbol.dispose](): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    this.#connection.close();
    this.#greeted.resolve();
    for (const resolve of this.#replies.values()) resolve(null);
  }

  #send(message: Partial<Message>): number {
    const serial = ++this.#serial;
    this.#write(codec.marshall({ ...message, serial }));
    return serial;
  }

  #write(bytes: Uint8Array): void {
    if ((this.#waitingBytes += bytes.length) > MAX_WAITING_BYTES) this[Symbol.dispose]();
    if (!this.#isOpen) return;
    this.#writes.run(() => writeAll(this.#connection, bytes)).then(
      () => this.#waitingBytes -= bytes.length,
      () => this[Symbol.dispose](),
    );
  }

  async #read(): Promise<void> {
    const chunk = new Uint8Array(16_384);
    let held = Buffer.alloc(0), isGreeted = false;
    for (let count; (count = await this.#connection.read(chunk)) !== null;) {
      held = Buffer.concat([held, chunk.subarray(0, count)]);
      if (!isGreeted) {
        const [, verdict] = /^(?:DATA.*\r\n)?(?!DATA)(.*)\r\n/.exec(held.toString()) ?? [];
        if (verdict === undefined) continue;
        if (!verdict.startsWith("OK")) return;
        [held, isGreeted] = [Buffer.alloc(0), true];
        this.#write(Buffer.from("BEGIN\r\n"));
        this.#greeted.resolve();
      }
      for (
        let length;
        (length = messageLength(held)) <= held.length;
        held = held.subarray(length)
      ) {
        // A message that cannot be decoded is dropped, since any program on the bus may send one.
        const handled = this.#receive(held.subarray(0, length)).catch(() => {});
        this.#answered = this.#answered.then(() => handled);
      }
    }
  }

  async #receive(bytes: Buffer): Promise<void> {
    const message: Message = codec.unmarshall(bytes);
    const { type, flags, sender, serial, replySerial = 0 } = message;
    if (sender === BUS) this.#replies.get(replySerial)?.(message);
    if (type !== METHOD_CALL) return;
    const reply = await this.#answer(message).then(
      (payload) => ({ type: METHOD_RETURN, ...payload }),
      (error) => ({
        type: ERROR,
        errorName: `${BUS}.Error.${error instanceof BusError ? error.kind : "Failed"}`,
        signature: "s",
        body: [printable(messageOf(error))],
      }),
    );
    if (!(flags & NO_REPLY_EXPECTED)) {
      this.#send({ ...reply, destination: sender, replySerial: serial });
    }
  }
}
