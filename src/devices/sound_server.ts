import { deviceNamesAsync } from "../../ffi/openal/helpers.ts";
import {
  followServers,
  hasNewServer,
  reloadOpenAL,
  type Servers,
} from "../../ffi/openal/library.ts";
import { PulseWatch, type ServerState } from "../../ffi/pulse/watch.ts";
import { serverSockets } from "../../ffi/pipewire/server_sockets.ts";
import { AbandonedSinks } from "./abandoned_sinks.ts";
import { canOpen, withLock } from "./device_list.ts";

export const FROZEN = "The sound server is not answering.";
export const SERVER_PATIENCE_MS = 1800;
/** Once it is known to be frozen, commands should not each wait as long to find that out. */
const FROZEN_TIMEOUT_MS = 100;
/** A server can listen before it has devices, so each start gets a few more copies of OpenAL. */
const RETRY_WAITS_MS = [800, 1600, 5000, 20_000];

/** The system's sound server, as far as it can be known without OpenAL, whose calls may hang on it. */
export class SoundServer {
  state: ServerState = "absent";
  readonly abandoned = new AbandonedSinks();
  readonly #watch = new PulseWatch();
  #pulse = "";
  /** The servers that were running when OpenAL last followed them. */
  #servers: Servers | null = null;
  #retries = 0;
  #loadedAt = 0;
  /** Whether a device has opened since PulseAudio went, which shows that OpenAL does without it. */
  #opensWithoutPulse = false;

  /** `lock` is the one by which threads take turns at OpenAL's lists. */
  constructor(readonly lock: Int32Array) {}

  get frozen(): boolean {
    return this.state === "frozen";
  }

  changed(): boolean {
    return this.#watch.changed();
  }

  /** Finds out whether it is frozen. */
  async probe(): Promise<void> {
    this.state = await this.#watch.ask(this.frozen ? FROZEN_TIMEOUT_MS : SERVER_PATIENCE_MS);
    this.#pulse = this.#watch.identity;
    if (this.state === "absent" && this.abandoned.stuck) this.state = "frozen";
    if (!this.frozen) this.abandoned.close();
  }

  /**
   * Readies OpenAL to list the devices of the servers that `look` found. The list is not `usable`
   * if its server is frozen or has gone. A server is `replaced` if it started after the last call.
   */
  async follow(): Promise<{ usable: boolean; replaced: boolean }> {
    if (this.frozen) return { usable: false, replaced: false };
    const before = this.#servers, servers = { pulse: this.#pulse, sockets: serverSockets() };
    const loadedFor = await withLock(this.lock, () => followServers(servers));
    const replaced = before !== null && hasNewServer(before, servers);
    this.#servers = servers;
    if (replaced || !before) {
      this.#retries = 0;
      this.#loadedAt = performance.now();
      this.#opensWithoutPulse = false;
    }
    // From 1.24.2, OpenAL goes on listing the devices of a PulseAudio that has gone.
    if (servers.pulse || !loadedFor.pulse) return { usable: true, replaced };
    return { usable: this.#opensWithoutPulse ||= await this.#anyOutputOpens(), replaced };
  }

  async #anyOutputOpens(): Promise<boolean> {
    for (const name of await withLock(this.lock, deviceNamesAsync)) {
      if (await canOpen(name)) return true;
    }
    return false;
  }

  /**
   * Loads OpenAL once more, for a server that it is failing to reach, and says whether it did.
   * Copies cannot be unloaded, so they are rationed.
   */
  async retry(): Promise<boolean> {
    const servers = this.#servers, wait = RETRY_WAITS_MS[this.#retries] ?? Infinity;
    if (!servers || this.frozen || performance.now() - this.#loadedAt < wait) return false;
    // A copy that was loaded while PulseAudio answered will go on using it, so one retry is enough.
    if (!servers.sockets && (!servers.pulse || this.#retries > 0)) return false;
    this.#retries++;
    this.#loadedAt = performance.now();
    return await withLock(this.lock, () => reloadOpenAL(servers));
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
