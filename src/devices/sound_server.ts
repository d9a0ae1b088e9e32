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
export const SERVER_TIMEOUT_MS = 1800;
/**
 * The shorter timeout for a server that is already known to be frozen, so that each command does
 * not wait the full time.
 */
const FROZEN_TIMEOUT_MS = 100;
/**
 * The waits before each reload of OpenAL. A server can accept connections before it has devices, so
 * each start of a server gets a few retries.
 */
const RETRY_WAITS_MS = [800, 1600, 5000, 20_000];

/**
 * The state of the system's sound server, found out without OpenAL, whose calls hang if the server
 * is frozen.
 */
export class SoundServer {
  state: ServerState = "absent";
  readonly abandoned = new AbandonedSinks();
  readonly #watch = new PulseWatch();
  #pulse = "";
  /** The servers that were running at the last call to `follow`. */
  #servers: Servers | null = null;
  #retries = 0;
  #loadedAt = 0;
  /**
   * Whether a device has opened since PulseAudio stopped, which shows that OpenAL works without it.
   */
  #opensWithoutPulse = false;

  /** `lock` is the device list lock, which all audio threads share. */
  constructor(readonly lock: Int32Array) {}

  get frozen(): boolean {
    return this.state === "frozen";
  }

  changed(): boolean {
    return this.#watch.changed();
  }

  /** Asks the sound server for an answer, and updates `state` to say whether it is frozen. */
  async probe(): Promise<void> {
    this.state = await this.#watch.ask(this.frozen ? FROZEN_TIMEOUT_MS : SERVER_TIMEOUT_MS);
    this.#pulse = this.#watch.identity;
    if (this.state === "absent" && this.abandoned.stuck) this.state = "frozen";
    if (!this.frozen) this.abandoned.close();
  }

  /**
   * Prepares OpenAL to list the devices of the servers that `probe` found. `usable` is false if the
   * list's server is frozen or has gone. `replaced` is true if a server has started since the last
   * call.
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
   * Loads a fresh copy of OpenAL for a server that it is failing to reach, and returns whether it
   * did. Copies cannot be unloaded, so their number is limited.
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

  /** Closes the connection to the server until it is next needed. */
  rest(): void {
    this.#watch.close();
  }

  async dispose(): Promise<void> {
    if (!this.frozen) await this.abandoned.closeLast();
    this.rest();
  }
}
