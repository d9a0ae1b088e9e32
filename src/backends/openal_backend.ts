import type { AudioBackend, BackendCommands, BackendEvent } from "../api/backend.ts";
import { failure } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";
import type { Layout } from "../api/space.ts";
import { type Latency, LATENCY_PROFILES } from "../devices/latency.ts";
import { SharedTime } from "../devices/shared_time.ts";
import type { Thread } from "../support/threads/delegation.ts";
import { CAN_RELEASE } from "../support/threads/keep_alive.ts";
import type { AudioThreadSetup } from "./audio_protocol.ts";
import { AudioThread } from "./audio_thread.ts";
import { OPENAL_BACKEND_RULES } from "./backend_rules.ts";
import { deviceListLock } from "./device_list_lock.ts";
import { settleOpenAL } from "./openal_settings.ts";
import { checkOptions } from "./options.ts";
import { SettingsLog } from "./settings_log.ts";

/** The options of an {@linkcode OpenALBackend}. */
export interface OpenALBackendOptions {
  /**
   * How far ahead to mix: `"low"` for games and instruments, `"high"` for a busy machine. Default
   * `"normal"`.
   */
  latency?: Latency | undefined;
  /**
   * Whether positioned sounds are rendered for headphones. By default they are if the device is
   * headphones.
   */
  hrtf?: boolean | "auto" | undefined;
  /** The speakers to mix for. A device that has fewer gets a downmix. Default `"stereo"`. */
  layout?: Layout | undefined;
  /** How long a server may send nothing before its stream times out. Default 15000. */
  network_timeout_ms?: number | undefined;
  /** Whether to offer a silent device when there is no real one, so that `tap` still gets a mix. */
  stream_only_fallback?: boolean | undefined;
  /** `host` or `host:port` of a snapserver's TCP source, to offer as the device `"snapcast"`. */
  snapcast?: string | undefined;
  /**
   * Loads the code for speech and generated sounds when it is first used, instead of before the
   * first sound. That is for programs that play only files: loading can leave a gap in what plays.
   */
  quick_start?: boolean | undefined;
  /** The clock's initial reading, for keeping time with another engine. Default 0. */
  start_time_ms?: number | undefined;
}

/** Until a device has been opened, the lead allows this long for starting the thread and opening it. */
const START_MS = 500;

/**
 * Plays on real devices, from a thread of its own, so a busy caller is never heard.
 *
 * ```ts
 * import { OpenALBackend, SonicEngine } from "@sonal/sonal";
 *
 * await using engine = new SonicEngine(new OpenALBackend({ latency: "low", hrtf: true }));
 * ```
 */
export class OpenALBackend implements AudioBackend {
  readonly #setup: Omit<AudioThreadSetup, "time" | "anySpeakers">;
  readonly #time = new SharedTime();
  #latestMs = -Infinity;
  readonly #listeners: ((event: BackendEvent) => void)[] = [];
  readonly #settings = new SettingsLog(() => this.now_ms());
  readonly #taps = new Set<(stereo: Float32Array, sample_rate: number) => void>();
  readonly #awaitingIdle: (() => void)[] = [];
  /**
   * Starts what runs the audio, if that is not to be a worker.
   *
   * @ignore
   */
  host: (() => Thread) | undefined;
  #thread: AudioThread | null = null;
  #disposal: Promise<void> | null = null;

  /** Creates the backend, which starts nothing until the first command. */
  constructor(options: OpenALBackendOptions = {}) {
    checkOptions("OpenALBackend", options, OPENAL_BACKEND_RULES);
    this.#setup = {
      latency: options.latency ?? "normal",
      hrtf: options.hrtf ?? "auto",
      layout: options.layout ?? "stereo",
      streamOnly: options.stream_only_fallback ?? false,
      ...options.snapcast !== undefined && { snapcast: options.snapcast },
      quickStart: options.quick_start ?? false,
      networkTimeoutMs: options.network_timeout_ms ?? LIMITS.network_timeout_ms,
      deviceListLock: deviceListLock(),
    };
    this.#time.now = options.start_time_ms ?? 0;
  }

  /** Runs one of the engine's commands. */
  async call<Method extends keyof BackendCommands>(
    method: Method,
    ...args: Parameters<BackendCommands[Method]>
  ): Promise<ReturnType<BackendCommands[Method]>> {
    if (this.#disposal) {
      throw failure("internal_error", `${method}: the backend has been disposed.`);
    }
    const result = await this.#settings.run(this.#thread ?? this.#startThread(), method, args);
    return result as ReturnType<BackendCommands[Method]>;
  }

  /**
   * Runs a command without waiting for its result. Commands posted together reach the audio thread
   * as one message.
   */
  post(method: keyof BackendCommands, args: unknown[]): void {
    if (this.#disposal) return;
    (this.#thread ?? this.#startThread()).post(method, args);
    this.#settings.posted(method, args);
  }

  /**
   * Returns the engine's time of the sound being heard. It follows the device, and never goes back.
   */
  now_ms(): number {
    return this.#latestMs = Math.max(this.#latestMs, this.#time.now);
  }

  /** Returns how far past `now_ms` a scheduled time must be to be kept exactly. */
  lead_ms(): number {
    const { leadSeconds } = LATENCY_PROFILES[this.#setup.latency];
    return (this.#thread && this.#time.lead) || START_MS + 2000 * leadSeconds;
  }

  /** Adds a listener for the backend's events. */
  subscribe(listener: (event: BackendEvent) => void): void {
    this.#listeners.push(listener);
  }

  /**
   * Calls `listener` with each block of the mix in stereo, shortly before it is heard. Playbacks
   * that name a device are left out, and no blocks come while nothing plays. Returns a function
   * that removes the listener.
   */
  tap(listener: (stereo: Float32Array, sample_rate: number) => void): () => void {
    this.#taps.add(listener);
    this.#thread?.tap(true);
    return () => {
      this.#taps.delete(listener);
      this.#thread?.tap(this.#taps.size > 0);
    };
  }

  /** Fades out, closes the devices and ends the thread. */
  dispose(): Promise<void> {
    return this.#disposal ??= (async () => {
      await this.#thread?.dispose();
      this.#noteIdle();
    })();
  }

  /**
   * Sets what OpenAL reads on first use. Returns whether a device may be other than stereo.
   *
   * @ignore
   */
  configure(): boolean {
    return settleOpenAL(this.#setup.latency, this.#setup.layout);
  }

  /**
   * Resolves once the backend would no longer keep the process alive.
   *
   * @ignore
   */
  idle(): Promise<void> {
    return new Promise((done) => this.#thread?.working ? this.#awaitingIdle.push(done) : done());
  }

  #noteIdle(): void {
    for (const done of this.#awaitingIdle.splice(0)) done();
  }

  #startThread(): AudioThread {
    const anySpeakers = this.configure();
    const retire = (): void => {
      if (this.#thread === thread) this.#thread = null;
      this.#noteIdle();
    };
    const thread: AudioThread = this.#thread = new AudioThread({
      ...this.#setup,
      anySpeakers,
      time: this.#time.link,
    }, {
      emit: (event) => this.#listeners.forEach((listener) => listener(event)),
      died: retire,
      mixed: (stereo, rate) => this.#taps.forEach((listener) => listener(stereo, rate)),
      idle: () => {
        this.#noteIdle();
        if (CAN_RELEASE || this.#thread !== thread) return;
        retire();
        void thread.dispose();
      },
    }, this.host);
    // A new thread replays the settings. One may fail if its device or decoder has gone, and the
    // rest still apply.
    for (const [method, args] of this.#settings.commands) thread.run(method, args).catch(() => {});
    thread.tap(this.#taps.size > 0);
    return thread;
  }
}
