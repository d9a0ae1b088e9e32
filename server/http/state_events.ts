import type { Mixer } from "../../src/ambient/mixer.ts";
import { LIMITS } from "../../src/api/limits.ts";
import { refusal } from "./refusal.ts";

const KEEP_ALIVE_MS = 15_000;
const encoder = new TextEncoder();
const KEEP_ALIVE = encoder.encode(": keep-alive\n\n");

interface Client {
  controller: ReadableStreamDefaultController<Uint8Array>;
  /** It has missed a change, and gets the newest state when it next has room. */
  behind: boolean;
}

/** Sends a mixer's state to many clients. At most one message waits for each, however slow it is. */
export class StateEvents {
  readonly #clients = new Set<Client>();
  #timer: ReturnType<typeof setInterval> | undefined;
  #stopListening = (): void => {};

  constructor(readonly mixer: Mixer) {}

  get size(): number {
    return this.#clients.size;
  }

  open(): ReadableStream<Uint8Array> {
    if (this.size >= LIMITS.event_clients) {
      throw refusal(503, `The limit of ${LIMITS.event_clients} event clients has been reached.`);
    }
    let client: Client;
    return new ReadableStream({
      start: (controller) => this.#add(client = { controller, behind: true }),
      pull: () => void (client.behind && this.#send(client, this.#message())),
      cancel: () => this.#remove(client),
    });
  }

  close(): void {
    for (const client of this.#clients) {
      this.#remove(client);
      client.controller.close();
    }
  }

  #message(): Uint8Array {
    return encoder.encode(`data: ${JSON.stringify(this.mixer.state)}\n\n`);
  }

  #send(client: Client, message: Uint8Array): void {
    const hasRoom = client.controller.desiredSize! > 0;
    if (message !== KEEP_ALIVE) client.behind = !hasRoom;
    if (hasRoom) client.controller.enqueue(message);
  }

  #add(client: Client): void {
    if (this.#clients.add(client).size > 1) return;
    const sendAll = (message: Uint8Array): void =>
      this.#clients.forEach((client) => this.#send(client, message));
    this.#timer = setInterval(() => sendAll(KEEP_ALIVE), KEEP_ALIVE_MS);
    this.#stopListening = this.mixer.onChange(() => sendAll(this.#message()));
  }

  #remove(client: Client): void {
    if (!this.#clients.delete(client) || this.size > 0) return;
    clearInterval(this.#timer);
    this.#stopListening();
  }
}
