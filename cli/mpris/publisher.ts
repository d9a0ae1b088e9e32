import { JobQueue } from "../../src/support/job_queue.ts";
import { BusObject, PROPERTIES } from "./bus_object.ts";
import type { Controlled } from "./controlled.ts";
import {
  microseconds,
  PLAYER,
  playerInterface,
  ROOT,
  rootInterface,
  type Shown,
} from "./interfaces.ts";
import { type Call, type Payload, SessionBus } from "./session_bus.ts";

const PATH = "/org/mpris/MediaPlayer2";
const NAME = `${ROOT}.sonal`;
const DO_NOT_QUEUE = 4, PRIMARY_OWNER = 1;
/** A position this far from where a client would expect it is announced as a seek. */
const DRIFT_MS = 1000;
const LAST_REPLY_MS = 300;
/** A desktop may freeze while it waits to read, and a stop must not wait for a slow station. */
const OUT_OF_TURN = ["Get", "GetAll", "Introspect", "Ping", "OpenUri"];

/** Keeps one player on the session bus, and tells the bus of its changes. */
export class Publisher {
  readonly #bus: SessionBus;
  readonly #object: BusObject<Shown>;
  /** Commands and announcements take turns, so that each sees the effect of the one before. */
  readonly #jobs = new JobQueue();
  #track: { key?: string | undefined; number: number } = { number: 0 };
  #last: { shown: Shown; at: number } | null = null;

  constructor(connection: Deno.Conn, readonly player: Controlled) {
    const read = (): Promise<Shown> => this.#read();
    const interfaces = { [ROOT]: rootInterface(player), [PLAYER]: playerInterface(player, read) };
    this.#object = new BusObject(PATH, interfaces, read);
    this.#bus = new SessionBus(connection, (call) => this.#answer(call));
  }

  /** Serves until the connection ends or `signal` aborts. */
  async serve(signal: AbortSignal): Promise<void> {
    using bus = this.#bus;
    signal.addEventListener("abort", () => void this.#leave());
    if (signal.aborted) return;
    await this.#announce();
    if (!await this.#takeName(NAME)) await this.#takeName(`${NAME}.instance${Deno.pid}`);
    const look = (): void => void this.#jobs.run(() => this.#announce());
    const unwatch = this.player.watch(look);
    look();
    await bus.closed.finally(unwatch);
    if (signal.aborted || !this.player.hasNoOtherControls) return;
    if ((await this.player.read()).status === "Paused") await this.player.stop();
  }

  /** A command that ends the program, such as a stop, still gets its reply. */
  async #leave(): Promise<void> {
    const timer = setTimeout(() => this.#bus[Symbol.dispose](), LAST_REPLY_MS);
    await this.#bus.flush();
    clearTimeout(timer);
    this.#bus[Symbol.dispose]();
  }

  async #takeName(name: string): Promise<boolean> {
    const request = { signature: "su", body: [name, DO_NOT_QUEUE] };
    return (await this.#bus.callBus("RequestName", request))[0] === PRIMARY_OWNER;
  }

  async #read(): Promise<Shown> {
    const now = await this.player.read(), key = now.track?.key;
    if (key !== this.#track.key) this.#track = { key, number: this.#track.number + 1 };
    return { ...now, trackNumber: this.#track.number };
  }

  #answer(call: Call): Promise<Payload> {
    if (OUT_OF_TURN.includes(call.member)) return this.#object.answer(call);
    return this.#jobs.run(async () => {
      const reply = await this.#object.answer(call);
      await this.#announce(call.member === "Seek" || call.member === "SetPosition");
      return reply;
    });
  }

  /** Signals whatever differs from the last announcement. */
  async #announce(hasSeeked = false): Promise<void> {
    const shown = await this.#read().catch(() => null), at = performance.now(), last = this.#last;
    if (!shown) return;
    this.#last = { shown, at };
    if (!last) return;
    const before = this.#object.values(PLAYER, last.shown);
    const changed = this.#object.values(PLAYER, shown).filter((entry, i) =>
      entry[0] !== "Position" && JSON.stringify(entry) !== JSON.stringify(before[i])
    );
    if (changed.length > 0) {
      this.#signal(PROPERTIES, "PropertiesChanged", "sa{sv}as", [PLAYER, changed, []]);
    }
    const rate = last.shown.status === "Playing" ? last.shown.speed ?? 1 : 0;
    const expectedMs = shown.trackNumber === last.shown.trackNumber
      ? last.shown.positionMs + rate * (at - last.at)
      : 0;
    if (shown.canSeek && (hasSeeked || Math.abs(shown.positionMs - expectedMs) > DRIFT_MS)) {
      this.#signal(PLAYER, "Seeked", "x", [microseconds(shown.positionMs)]);
    }
  }

  #signal(owner: string, member: string, signature: string, body: unknown[]): void {
    this.#bus.signal({ path: PATH, interface: owner, member, signature, body });
  }
}
