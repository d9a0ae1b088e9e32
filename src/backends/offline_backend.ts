import type { AudioBackend, BackendCommands, BackendEvent } from "../api/backend.ts";
import { failure } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";
import { OfflineHost } from "../runtime/output/offline_host.ts";
import { Runtime } from "../runtime/runtime.ts";
import { dispatch } from "./dispatch.ts";
import { checkOptions, HRTF, TIMEOUT, wholeNumber } from "./options.ts";

/** How an {@linkcode OfflineBackend} renders. */
export interface OfflineBackendOptions {
  /** From 8000 to 192000. Default 48000. */
  sample_rate?: number;
  /** Whether positioned sounds are rendered for headphones. `"auto"`, the default, means no. */
  hrtf?: boolean | "auto";
  /** How long a server may send nothing. Default 15000. */
  network_timeout_ms?: number;
}

const RULES = { sample_rate: wholeNumber(8000, 192_000), hrtf: HRTF, network_timeout_ms: TIMEOUT };
const FRAMES = { frames: wholeNumber(0, 2 ** 29) };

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
  /** Frames per second of what `render` gives. */
  readonly sample_rate: number;
  readonly #runtime: Runtime;
  readonly #listeners: ((event: BackendEvent) => void)[] = [];
  #host!: OfflineHost;
  #lastRender: Promise<unknown> = Promise.resolve();
  #disposal: Promise<void> | null = null;

  /** Opens nothing until something is played. */
  constructor(options: OfflineBackendOptions = {}) {
    checkOptions("OfflineBackend", options, RULES);
    this.sample_rate = options.sample_rate ?? 48000;
    this.#runtime = new Runtime({
      makeHost: (listener) =>
        this.#host = new OfflineHost(this.sample_rate, options.hrtf === true, listener),
      networkTimeoutMs: options.network_timeout_ms ?? LIMITS.network_timeout_ms,
      // Never from inside the mixer, where a listener's own command would upset the block.
      emit: (event) => queueMicrotask(() => this.#listeners.forEach((listener) => listener(event))),
    });
  }

  /** Gives the next `frames`, as interleaved left and right samples. */
  render(frames: number): Promise<Float32Array<ArrayBuffer>> {
    return this.#render(frames, false);
  }

  /** Like `render`, but shorter if the last sound, with any reverb tail, ends sooner. */
  render_until_quiet(frames: number): Promise<Float32Array<ArrayBuffer>> {
    return this.#render(frames, true);
  }

  /** Runs one of the engine's commands. */
  call<Method extends keyof BackendCommands>(
    method: Method,
    ...args: Parameters<BackendCommands[Method]>
  ): Promise<ReturnType<BackendCommands[Method]>> {
    this.#host.wake();
    return dispatch(this.#runtime, method, args);
  }

  /** Adds a receiver of events. */
  subscribe(listener: (event: BackendEvent) => void): void {
    this.#listeners.push(listener);
  }

  /** Ends every playback and releases everything. */
  dispose(): Promise<void> {
    return this.#disposal ??= this.#runtime.dispose();
  }

  #render(frames: number, untilQuiet: boolean): Promise<Float32Array<ArrayBuffer>> {
    const result = this.#lastRender.then(async () => {
      checkOptions("render", { frames: frames ?? null }, FRAMES);
      if (this.#disposal) throw failure("internal_error", "render: the backend has been disposed.");
      const output = new Float32Array(2 * frames);
      const made = await this.#host.render(output, untilQuiet);
      return made < frames ? output.slice(0, 2 * made) : output;
    });
    this.#lastRender = result.catch(() => {});
    return result;
  }
}
