import { reloadOpenAL } from "../../ffi/openal/library.ts";
import { PulseWatch, type ServerState } from "../../ffi/pulse/watch.ts";
import { serverSockets } from "../../ffi/server_sockets.ts";
import { AbandonedSinks } from "./abandoned_sinks.ts";

export const FROZEN = "The sound server is not answering.";
export const SERVER_PATIENCE_MS = 1800;
/** Once it is known to be frozen, commands should not each wait as long to find that out. */
const FROZEN_PATIENCE_MS = 100;
/** A server can listen before it has devices, so each start gets a few fresh copies of OpenAL. */
const RELOAD_WAITS_MS = [0, 800, 1600, 5000, 20_000];

/** The system's sound server, as far as it can be known without OpenAL, whose calls may hang on it. */
export class SoundServer {
  state: ServerState = "absent";
  readonly abandoned = new AbandonedSinks();
  readonly #watch = new PulseWatch();
  /** Which servers were running at the last look, and how often OpenAL has been loaded for them. */
  #servers: string | null = null;
  #reloads = 0;
  #reloadedAt = 0;

  get frozen(): boolean {
    return this.state === "frozen";
  }

  changed(): boolean {
    return this.#watch.changed();
  }

  /** Finds out whether it is frozen. */
  async look(): Promise<void> {
    this.state = await this.#watch.ask(this.frozen ? FROZEN_PATIENCE_MS : SERVER_PATIENCE_MS);
    if (this.state === "absent" && this.abandoned.stuck) this.state = "frozen";
    if (!this.frozen) this.abandoned.close();
  }

  /**
   * Loads OpenAL afresh if it may have missed a server: one that is the first to start, or one that
   * it is `failing` to reach. Says whether it did. Copies cannot be unloaded, so they are rationed.
   */
  reloadIfMissed(failing: boolean): boolean {
    const sockets = serverSockets(), before = this.#servers;
    const servers = (this.state === "answering" ? "pulse," : "") + sockets;
    if (!servers) {
      this.#servers ??= "";
      return false;
    }
    if (servers !== before) this.#reloads = 0;
    this.#servers = servers;
    // A copy that was loaded while PulseAudio ran will go on using it.
    const wait = sockets || this.#reloads === 0 ? RELOAD_WAITS_MS[this.#reloads] : undefined;
    const due = performance.now() - this.#reloadedAt >= (wait ?? Infinity);
    if (!(before === "" || (failing && due))) return false;
    this.#reloads++;
    this.#reloadedAt = performance.now();
    return reloadOpenAL();
  }

  /** Lets go of the connection until it is next needed. */
  rest(): void {
    this.#watch.close();
  }

  async dispose(): Promise<void> {
    if (!this.frozen) await this.abandoned.closeLast();
    this.rest();
  }
}
