import { ENGINE_ERRORS, failure } from "../../api/error.ts";
import type { DownloadProgress } from "../../api/speech.ts";
import { Channel } from "../../support/threads/channel.ts";
import { linger } from "../../support/threads/lingering.ts";
import { unlessAborted } from "../../support/unless_aborted.ts";
import { startSpeechWorker } from "./speech_entry.ts";
import type { Piece, SpeechWorkerApi } from "./speech_protocol.ts";

/** One speech worker and its model. It keeps the process alive only while somebody waits for it. */
export class SpeechThread {
  /** Resolves with the milliseconds that the model took to load. */
  readonly ready: Promise<number>;
  loadTimeMs: number | null = null;
  closed = false;
  readonly #worker = startSpeechWorker();
  readonly #channel: Channel<SpeechWorkerApi>;
  #waiters = 0;
  #speaking = false;

  constructor(networkTimeoutMs: number, progress: (progress: DownloadProgress) => void) {
    this.#channel = new Channel(this.#worker, { progress }, ENGINE_ERRORS);
    this.#worker.onFailure = (message) => {
      const code = this.loadTimeMs === null
        ? "synthesis_model_load_failed"
        : "synthesis_inference_failed";
      this.#end(failure(code, `The speech thread stopped: ${message}`));
    };
    this.#worker.keepAlive(false);
    this.ready = this.#channel.call("load", networkTimeoutMs).then((ms) => this.loadTimeMs = ms);
    this.ready.catch((error) => this.#end(error));
  }

  /** Waits for something that the worker is doing, unless `signal` says to give up. */
  async waitFor<Result>(work: Promise<Result>, signal?: AbortSignal): Promise<Result> {
    signal?.throwIfAborted();
    this.#worker.keepAlive(++this.#waiters > 0);
    try {
      return await unlessAborted(work, signal);
    } finally {
      this.#worker.keepAlive(--this.#waiters > 0);
    }
  }

  async speak(text: string, voice: string, speed: number): Promise<Piece> {
    await this.ready;
    this.#speaking = true;
    try {
      return await this.#channel.call("speak", text, voice, speed);
    } finally {
      this.#speaking = false;
    }
  }

  /**
   * Unloads the model and ends the worker. Loading and synthesis cannot be interrupted, so a busy
   * worker is left to end by itself.
   */
  async close(): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    const end = (): void =>
      this.#end(failure("synthesis_inference_failed", "The speech thread has been closed."));
    const ended = this.#channel.call("unload").then(end, end);
    if (this.loadTimeMs === null || this.#speaking) linger(ended);
    else await this.waitFor(ended);
  }

  #end(reason: Error): void {
    this.closed = true;
    this.#channel.close(reason);
    this.#worker.terminate();
  }
}
