import type { BackendCommands, BackendEvent } from "../api/backend.ts";
import { ENGINE_ERRORS, failure } from "../api/error.ts";
import { conditionOf, type Health } from "../api/health.ts";
import type { Source } from "../api/sources.ts";
import { SourceStreams } from "../sources/source_streams.ts";
import { Channel } from "../support/threads/channel.ts";
import type { Thread } from "../support/threads/delegation.ts";
import { startAudioWorker } from "./audio_entry.ts";
import type { AudioParentApi, AudioThreadSetup, AudioWorkerApi } from "./audio_protocol.ts";
import { addToBatch, type Batch } from "./posting.ts";
import { Heartbeat } from "./heartbeat.ts";

/** How long an exiting process waits for its sound to fade and its devices to close. */
const MAX_EXIT_MS = 3500;

export interface AudioThreadListener {
  emit(event: BackendEvent): void;
  /** Called when the audio thread has no work left. */
  idle(): void;
  died(): void;
  mixed(stereo: Float32Array, sampleRate: number): void;
}

/** One audio worker, from the engine's side. It keeps the process alive only while it has work. */
export class AudioThread {
  readonly #worker: Thread;
  readonly #channel: Channel<AudioWorkerApi>;
  readonly #streams = new SourceStreams();
  /** The ids of the playbacks that have begun and not ended. */
  readonly #playbacks = new Set<string>();
  readonly #heartbeat: Heartbeat;
  #batch: Batch = [];
  #calls = 0;
  #plays = 0;
  #playsOver = 0;
  #degraded = false;
  #disposed = false;

  constructor(
    setup: AudioThreadSetup,
    private readonly listener: AudioThreadListener,
    start: () => Thread = startAudioWorker,
  ) {
    this.#worker = start();
    const api: AudioParentApi = {
      emit: (event) => {
        if (event.event === "playback_ended") this.#forget(event.data.playback_id);
        if (event.event === "health_changed") this.#degraded = event.data.status !== "ok";
        listener.emit(event);
      },
      idle: (plays) => {
        this.#playsOver = plays;
        this.#updateKeepAlive();
      },
      mixed: listener.mixed,
      crashed: (message) => this.#die(message),
      pull: (id) => this.#streams.pull(id),
      cancel: (id) => this.#streams.cancel(id),
    };
    this.#channel = new Channel(this.#worker, api, ENGINE_ERRORS);
    this.#channel.notify("start", setup);
    this.#heartbeat = new Heartbeat(() => this.#channel.call("health"), api.emit);
    this.#worker.onFailure = (message) => {
      this.#die(message);
    };
    addEventListener("unload", this.#beforeExit);
  }

  get working(): boolean {
    return this.#calls > 0 || this.#playsOver < this.#plays;
  }

  async run(method: keyof BackendCommands, args: unknown[]): Promise<unknown> {
    const id = method === "play" ? args[0] as string : null;
    if (id !== null || method === "load") {
      args = args.with(1, this.#streams.keep(args[0] as string, args[1] as Source));
    }
    if (id !== null) this.#notePlay(id);
    // An open input keeps the thread at work, as a playback does.
    if (method === "open_capture") this.#plays++;
    this.#flush();
    this.#calls++;
    this.#updateKeepAlive();
    try {
      const answer = this.#channel.call("run", method, args);
      return await (method === "get_health"
        ? this.#heartbeat.orStuck(answer as Promise<Health>)
        : answer);
    } catch (error) {
      if (id !== null) this.#forget(id);
      throw error;
    } finally {
      if (method === "load") this.#streams.cancel(args[0] as string);
      this.#calls--;
      this.#updateKeepAlive();
    }
  }

  /**
   * Sends a command that gets no answer. All commands posted before this thread next waits cross as
   * one message.
   */
  post(method: keyof BackendCommands, args: unknown[]): void {
    if (this.#batch.length === 0) queueMicrotask(this.#flush);
    addToBatch(this.#batch, method, args);
    if (method === "play") this.#notePlay(args[0] as string);
  }

  tap(on: boolean): void {
    this.#channel.notify("tap", on);
  }

  async dispose(): Promise<void> {
    this.#flush();
    this.#calls++;
    this.#updateKeepAlive();
    // A worker that dies while it is being disposed is gone too, so the error is ignored.
    await this.#channel.call("dispose").catch(() => {});
    const disposed = failure("internal_error", "The engine has been disposed.");
    this.#channel.failWaiting(disposed);
    removeEventListener("unload", this.#beforeExit);
    this.#disposed = true;
    this.#heartbeat.watching = false;
    this.#worker.keepAlive(false);
    this.#channel.call("settle").catch(() => {}).then(() => this.#close(disposed));
  }

  readonly #flush = (): void => {
    if (this.#batch.length === 0) return;
    this.#channel.notify("post", this.#batch);
    this.#batch = [];
    this.#updateKeepAlive();
  };

  #notePlay(id: string): void {
    this.#playbacks.add(id);
    this.#plays++;
  }

  #forget(id: string): void {
    this.#playbacks.delete(id);
    this.#streams.cancel(id);
  }

  #updateKeepAlive(): void {
    if (this.#disposed) return;
    const { working } = this;
    this.#worker.keepAlive(working);
    this.#heartbeat.watching = working;
    if (!working) this.listener.idle();
  }

  // OpenAL frees its devices as the process exits, which would crash a worker still using them.
  readonly #beforeExit = (): void => {
    const done = new Int32Array(new SharedArrayBuffer(4));
    this.#channel.notify("dispose", done);
    Atomics.wait(done, 0, 0, MAX_EXIT_MS);
  };

  #die(cause: string): void {
    // A worker loads its own modules, so it can die for lack of a Deno permission.
    const code = cause.includes("--allow-") ? "permission_denied" : "internal_error";
    const error = failure(code, `The audio thread stopped: ${cause}`);
    const ids = [...this.#playbacks];
    this.#close(error);
    this.listener.died();
    if (this.#degraded) this.listener.emit({ event: "health_changed", data: conditionOf([]) });
    for (const playback_id of ids) {
      this.listener.emit({
        event: "playback_ended",
        data: { playback_id, reason: "error", error: error.sonic },
      });
    }
  }

  #close(reason: Error): void {
    removeEventListener("unload", this.#beforeExit);
    for (const id of this.#playbacks) this.#forget(id);
    this.#heartbeat.watching = false;
    this.#channel.close(reason);
    this.#worker.terminate();
  }
}
