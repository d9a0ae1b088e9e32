import { optionalVariable } from "../../support/environment.ts";
import { failure } from "../../api/error.ts";
import type { DownloadProgress } from "../../api/speech.ts";
import { quote } from "../../support/text.ts";
import type { Piece } from "./speech_protocol.ts";
import { SpeechThread } from "./speech_thread.ts";

/** One piece of text that waits for the model. */
export interface Job {
  text: string;
  voice: string;
  speed: number;
  signal: AbortSignal;
  /**
   * The seconds until this piece is needed for playback. The job with the lowest slack runs first.
   */
  slack(): number;
}

export interface Spoken extends Piece {
  inferenceMs: number;
}

const IDLE_SECONDS = 300;

/** How long the model may be idle before it is unloaded, or null if it is never unloaded. */
function idleMs(): number | null {
  const written = optionalVariable("SONAL_MODEL_IDLE_SECONDS"),
    seconds = Number(written ?? IDLE_SECONDS);
  if (!(seconds >= 0)) {
    throw failure(
      "invalid_params",
      `SONAL_MODEL_IDLE_SECONDS must be a number, or 0 for never, but it is ${quote(written)}.`,
    );
  }
  return seconds > 0 ? Math.min(2 ** 31 - 1, 1000 * seconds) : null;
}

/**
 * Shares one model among utterances, a piece at a time. The model is loaded on first use, and freed
 * when it has been idle.
 */
export class Speaker {
  inferences = 0;
  readonly #waiting = new Map<Job, PromiseWithResolvers<Spoken>>();
  #thread: SpeechThread | null = null;
  #idle: ReturnType<typeof setTimeout> | undefined;
  #idleMs: number | null = null;
  #working = false;
  #disposed = false;

  constructor(
    readonly networkTimeoutMs: number,
    readonly onProgress: (progress: DownloadProgress) => void,
  ) {}

  /** How long the model took to load, or null if it is not in memory. */
  get loadTimeMs(): number | null {
    return this.#thread?.closed === false ? this.#thread.loadTimeMs : null;
  }

  /** Loads the model if need be, and returns the milliseconds that loading took. */
  load(signal?: AbortSignal): Promise<number> {
    const thread = this.#liveThread();
    thread.ready.then(() => this.#rest(), () => {});
    return thread.waitFor(thread.ready, signal);
  }

  speak(job: Job): Promise<Spoken> {
    const thread = this.#liveThread();
    const result = Promise.withResolvers<Spoken>();
    this.#waiting.set(job, result);
    void this.#work();
    return thread.waitFor(result.promise, job.signal).finally(() => this.#waiting.delete(job));
  }

  async dispose(): Promise<void> {
    this.#disposed = true;
    clearTimeout(this.#idle);
    await this.#thread?.close();
  }

  #liveThread(): SpeechThread {
    if (this.#disposed) throw failure("internal_error", "The engine has been disposed.");
    clearTimeout(this.#idle);
    if (this.#thread?.closed === false) return this.#thread;
    this.#idleMs = idleMs();
    return this.#thread = new SpeechThread(this.networkTimeoutMs, this.onProgress);
  }

  async #work(): Promise<void> {
    if (this.#working) return;
    this.#working = true;
    while (this.#waiting.size > 0) {
      const [job, result] = [...this.#waiting].reduce((a, b) =>
        b[0].slack() < a[0].slack() ? b : a
      );
      this.#waiting.delete(job);
      const began = performance.now();
      try {
        const piece = await this.#liveThread().speak(job.text, job.voice, job.speed);
        this.inferences++;
        result.resolve({ ...piece, inferenceMs: performance.now() - began });
      } catch (error) {
        result.reject(error);
        // The phonemizer cannot be trusted after it has thrown, so the next piece gets a new
        // worker.
        await this.#thread?.close();
      }
      // Yield, so that the utterance that was just served can queue its next piece before a job is
      // chosen.
      await new Promise((resolve) => setTimeout(resolve));
    }
    this.#working = false;
    this.#rest();
  }

  #rest(): void {
    clearTimeout(this.#idle);
    if (this.#working || this.#disposed || this.#idleMs === null) return;
    Deno.unrefTimer(this.#idle = setTimeout(() => this.#thread?.close(), this.#idleMs));
  }
}
