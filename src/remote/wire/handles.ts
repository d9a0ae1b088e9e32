import { JobQueue } from "../../support/job_queue.ts";
import { failure } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import type { EndReason, PlayOptions } from "../../api/playback.ts";
import type { SonicEngine } from "../../engine/sonic_engine.ts";
import { quote } from "../../support/text.ts";
import type { Loaded } from "./loader.ts";

/** A sound that the client has loaded. The handle lasts until the sound ends. */
export interface Handle extends Loaded {
  readonly name: string;
  /** The id of the sound's playback, or null before it is played. */
  id: string | null;
  /** The settings that the client made before playing the sound. */
  options: PlayOptions;
  readonly jobs: JobQueue;
}

/** The protocol's handles, and the playbacks behind them. */
export class Handles {
  readonly #handles = new Map<string, Handle>();
  #count = 0;

  constructor(
    readonly engine: SonicEngine,
    readonly onEnded: (name: string, reason: EndReason) => void,
  ) {}

  /** The number of handles that are loaded but have not been played. */
  get unplayed(): number {
    return [...this.#handles.values()].filter(({ id }) => id === null).length;
  }

  async add(load: (name: string) => Promise<Loaded>): Promise<Handle> {
    if (this.#handles.size >= LIMITS.playbacks) {
      throw failure(
        "engine_busy",
        `The limit of ${LIMITS.playbacks} handles has been reached. stop releases one.`,
      );
    }
    const name = `h_${(++this.#count).toString(16).padStart(12, "0")}`;
    const handle = { name, id: null, options: {}, jobs: new JobQueue(), ...await load(name) };
    this.#handles.set(name, handle);
    return handle;
  }

  /**
   * Queues a job for one handle. Jobs run in order, so a client need not wait for `play` before
   * `pause`.
   */
  with<Result>(name: string, job: (handle: Handle) => Result): Promise<Awaited<Result>> {
    const find = (): Handle => {
      const handle = this.#handles.get(name);
      if (handle) return handle;
      throw failure("playback_not_found", `There is no handle ${quote(name)}.`);
    };
    return find().jobs.run(() => job(find())) as Promise<Awaited<Result>>;
  }

  /** Plays a handle's sound. A handle that is already playing starts over. */
  async play(handle: Handle, options: PlayOptions): Promise<void> {
    const given = Object.entries(options).filter(([, value]) => value !== undefined);
    const old = handle.id;
    const id = handle.id = await this.engine.play(handle.source, {
      ...handle.options,
      ...Object.fromEntries(given),
    });
    handle.options = {};
    this.engine.ended(id).then((reason) => handle.id === id && this.end(handle, reason));
    if (old) await this.engine.stop(old);
  }

  end({ name }: Handle, reason: EndReason): void {
    if (this.#handles.delete(name)) this.onEnded(name, reason);
  }
}
