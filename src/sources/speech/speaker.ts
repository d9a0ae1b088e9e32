import { failure } from "../../api/error.ts";
import type { DownloadProgress } from "../../api/speech.ts";
import { SpeechThread } from "./speech_thread.ts";

/** One piece of text that waits for the model. */
export interface Job {
  text: string;
  voice: string;
  speed: number;
  signal: AbortSignal;
  /** How long until it will be missed. The lowest goes first. */
  slack(): number;
}

export interface Spoken {
  samples: Float32Array;
  inferenceMs: number;
}

/** Shares one model among utterances, a piece at a time. The model is loaded on first use. */
export class Speaker {
  inferences = 0;
  readonly #waiting = new Map<Job, PromiseWithResolvers<Spoken>>();
  #thread: SpeechThread | null = null;
  #working = false;
  #disposed = false;

  constructor(
    readonly networkTimeoutMs: number,
    readonly onProgress: (progress: DownloadProgress) => void,
  ) {}

  /** Null unless the model is in memory. */
  get loadTimeMs(): number | null {
    return this.#thread?.closed === false ? this.#thread.loadTimeMs : null;
  }

  /** Gives the milliseconds that loading took. */
  load(signal?: AbortSignal): Promise<number> {
    const thread = this.#liveThread();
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
    await this.#thread?.close();
  }

  #liveThread(): SpeechThread {
    if (this.#disposed) throw failure("internal_error", "The engine has been disposed.");
    if (this.#thread?.closed === false) return this.#thread;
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
        const samples = await this.#liveThread().speak(job.text, job.voice, job.speed);
        this.inferences++;
        result.resolve({ samples, inferenceMs: performance.now() - began });
      } catch (error) {
        result.reject(error);
        // The pronouncer cannot be trusted after it has thrown, so the next piece starts afresh.
        await this.#thread?.close();
      }
      // The utterance that was just served gets to ask again before the next is chosen.
      await new Promise((resolve) => setTimeout(resolve));
    }
    this.#working = false;
  }
}
