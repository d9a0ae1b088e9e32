import type { Mixer } from "../../src/ambient/mixer.ts";
import { LIMITS } from "../../src/api/limits.ts";
import { PageNews } from "./page_news.ts";
import { refusal } from "./refusal.ts";

const KEEP_ALIVE_MS = 15_000;
const encoder = new TextEncoder();
const KEEP_ALIVE = encoder.encode(": keep-alive\n\n");
/** A page cannot see a comment, so it gets an event by which to tell that its line still works. */
const ALIVE = encoder.encode("event: alive\ndata:\n\n");

interface Client {
  controller: ReadableStreamDefaultController<Uint8Array>;
  /**
   * Whether the client has missed a change. It gets the newest state when its queue next has room.
   */
  behind: boolean;
  withRevision: boolean;
}

/** Sends a mixer's state to many clients. At most one message waits for each, however slow it is. */
export class StateEvents {
  readonly #clients = new Set<Client>();
  #timer: ReturnType<typeof setInterval> | undefined;
  #stopListening = (): void => {};
  readonly #news: PageNews;

  constructor(readonly mixer: Mixer) {
    this.#news = new PageNews(mixer.engine, () => this.#announce(true));
  }

  get size(): number {
    return this.#clients.size;
  }

  /**
   * Opens a client's stream. The revision tells a client when to fetch the sounds, presets,
   * schedules and devices again, and with it comes the progress of speech's download.
   */
  open(withRevision = false): ReadableStream<Uint8Array> {
    if (this.size >= LIMITS.event_clients) {
      throw refusal(503, `The limit of ${LIMITS.event_clients} event clients has been reached.`);
    }
    let client: Client;
    return new ReadableStream({
      start: (controller) => this.#add(client = { controller, behind: true, withRevision }),
      pull: () => void (client.behind && this.#send(client, this.#message(withRevision))),
      cancel: () => this.#remove(client),
    });
  }

  close(): void {
    for (const client of this.#clients) {
      this.#remove(client);
      client.controller.close();
    }
  }

  #message(withRevision: boolean): Uint8Array {
    const { state, revision } = this.mixer, { deviceChanges, download } = this.#news;
    const more = withRevision && { revision: revision + deviceChanges, download };
    return encoder.encode(`data: ${JSON.stringify({ ...state, ...more })}\n\n`);
  }

  #announce(onlyWithRevision: boolean): void {
    const [plain, revised] = [this.#message(false), this.#message(true)];
    for (const client of this.#clients) {
      if (client.withRevision) this.#send(client, revised);
      else if (!onlyWithRevision) this.#send(client, plain);
    }
  }

  #send(client: Client, message: Uint8Array): void {
    const hasRoom = client.controller.desiredSize! > 0;
    if (message !== KEEP_ALIVE && message !== ALIVE) client.behind = !hasRoom;
    if (hasRoom) client.controller.enqueue(message);
  }

  #add(client: Client): void {
    if (this.#clients.add(client).size > 1) return;
    this.#timer = setInterval(
      () =>
        this.#clients.forEach((client) =>
          this.#send(client, client.withRevision ? ALIVE : KEEP_ALIVE)
        ),
      KEEP_ALIVE_MS,
    );
    const stops = [this.mixer.onChange(() => this.#announce(false)), this.#news.follow()];
    this.#stopListening = () => stops.forEach((stop) => stop());
  }

  #remove(client: Client): void {
    if (!this.#clients.delete(client) || this.size > 0) return;
    clearInterval(this.#timer);
    this.#stopListening();
  }
}
