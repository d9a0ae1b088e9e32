import { JobQueue } from "../support/job_queue.ts";
import type { AudioBackend, BackendCommands, BackendEvent } from "../api/backend.ts";
import { failure } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";
import type { SoundFormat } from "../api/sources.ts";
import type { Layout } from "../api/space.ts";
import { OfflineHost } from "../devices/offline_host.ts";
import { SPEAKERS } from "../dsp/speakers.ts";
import { Runtime } from "../runtime/runtime.ts";
import { OFFLINE_BACKEND_RULES, RENDER_RULES } from "./backend_rules.ts";
import { deviceListLock } from "./device_list_lock.ts";
import { Endings } from "./file/endings.ts";
import { type RenderOptions, renderToFile } from "./file/render_to_file.ts";
import { checkOptions } from "./options.ts";
import { runPosted } from "./posting.ts";

/** The options of an {@linkcode OfflineBackend}. */
export interface OfflineBackendOptions {
  /** The output's sample rate, from 8000 to 192000. Default 48000. */
  sample_rate?: number | undefined;
  /** Whether positioned sounds are rendered for headphones. `"auto"`, the default, means no. */
  hrtf?: boolean | "auto" | undefined;
  /** The speakers to mix for. Default `"stereo"`. */
  layout?: Layout | undefined;
  /** How long a server may send nothing before its stream times out. Default 15000. */
  network_timeout_ms?: number | undefined;
}

/**
 * Renders into memory, as fast as it can and with no sound device. Time passes only in `render`, so
 * fades, delays and leases are exact. It waits for slow sources instead of leaving gaps.
 *
 * ```ts
 * import { OfflineBackend, SonicEngine } from "@sonal/sonal";
 *
 * const offline = new OfflineBackend({ sample_rate: 48000 });
 * await using studio = new SonicEngine(offline);
 * const stream = ReadableStream.from([new Float32Array(48000).fill(0.25)]);
 * await studio.play({ kind: "pcm", stream, sample_rate: 48000, channels: 1 });
 * const stereo = await offline.render(48000);
 * ```
 */
export class OfflineBackend implements AudioBackend {
  /** The sample rate of the rendered audio. */
  readonly sample_rate: number;
  /** The number of channels in each rendered frame. */
  readonly channels: number;
  readonly #runtime: Runtime;
  readonly #listeners: ((event: BackendEvent) => void)[] = [];
  #host!: OfflineHost;
  readonly #renders = new JobQueue();
  readonly #endings = new Endings();
  // Events are delivered in a microtask, since a listener's command would upset a block that is
  // being rendered.
  readonly #emit = (event: BackendEvent): void => {
    if (event.event === "playback_ended") this.#endings.forget(event.data.playback_id);
    queueMicrotask(() => this.#listeners.forEach((listener) => listener(event)));
  };
  #disposal: Promise<void> | null = null;

  /** Creates the backend, which opens nothing until a sound is played. */
  constructor(options: OfflineBackendOptions = {}) {
    checkOptions("OfflineBackend", options, OFFLINE_BACKEND_RULES);
    this.sample_rate = options.sample_rate ?? 48000;
    const { layout = "stereo" } = options;
    this.channels = SPEAKERS[layout].length;
    this.#runtime = new Runtime({
      layout,
      deviceListLock: deviceListLock(),
      makeHost: (controls, listener) =>
        this.#host = new OfflineHost(this.sample_rate, options.hrtf === true, controls, listener),
      networkTimeoutMs: options.network_timeout_ms ?? LIMITS.network_timeout_ms,
      emit: this.#emit,
    });
  }

  /** Renders the next `frames` frames, and returns their interleaved samples. */
  render(frames: number): Promise<Float32Array<ArrayBuffer>> {
    return this.#render(frames, false);
  }

  /**
   * Renders as `render` does, but stops early when the last sound and any reverb tail have ended.
   */
  render_until_quiet(frames: number): Promise<Float32Array<ArrayBuffer>> {
    return this.#render(frames, true);
  }

  /**
   * Renders into a `.wav`, `.flac`, `.ogg`, `.opus` or `.mp3` file, and gives its length and format.
   * With no `duration_ms` it goes on until all is quiet, and fails if that would never be.
   */
  render_to_file(path: string, options: RenderOptions = {}): Promise<SoundFormat> {
    return renderToFile(this, this.#endings, path, options);
  }

  /** Runs one of the engine's commands. */
  async call<Method extends keyof BackendCommands>(
    method: Method,
    ...args: Parameters<BackendCommands[Method]>
  ): Promise<ReturnType<BackendCommands[Method]>> {
    this.#host.wake();
    this.#endings.note(method, args, this.now_ms());
    try {
      return await this.#runtime.run(method, args) as ReturnType<BackendCommands[Method]>;
    } catch (error) {
      if (method === "play") this.#endings.forget(args[0] as string);
      throw error;
    }
  }

  /** Runs a command without waiting for its result. */
  post(method: keyof BackendCommands, args: unknown[]): void {
    this.#host.wake();
    this.#endings.note(method, args, this.now_ms());
    runPosted(this.#runtime, method, args, this.#emit);
  }

  /** Returns the engine's time, which is the length rendered so far. */
  now_ms(): number {
    return this.#host.clock.now();
  }

  /**
   * Returns how far the voices have been written past `now_ms`: 0, or a few milliseconds for a
   * filter's look-ahead.
   */
  lead_ms(): number {
    const { writtenUntil, clock } = this.#host.graph;
    return 1000 * Math.max(0, writtenUntil - clock.now);
  }

  /** Adds a listener for the backend's events. */
  subscribe(listener: (event: BackendEvent) => void): void {
    this.#listeners.push(listener);
  }

  /** Ends every playback and releases everything. */
  dispose(): Promise<void> {
    return this.#disposal ??= this.#runtime.dispose();
  }

  #render(frames: number, untilQuiet: boolean): Promise<Float32Array<ArrayBuffer>> {
    return this.#renders.run(async () => {
      checkOptions("render", { frames: frames ?? null }, RENDER_RULES);
      if (this.#disposal) throw failure("internal_error", "render: the backend has been disposed.");
      while (this.#runtime.starting) await this.#runtime.starting;
      const output = new Float32Array(this.channels * frames);
      const made = await this.#host.render(output, untilQuiet);
      return made < frames ? output.slice(0, this.channels * made) : output;
    });
  }
}
