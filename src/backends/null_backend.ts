import type {
  AudioBackend,
  BackendCommands,
  BackendEvent,
  CommandHandlers,
} from "../api/backend.ts";
import { NullRuntime } from "./null_runtime.ts";

/** One command that a {@linkcode NullBackend} was given. */
export interface RecordedCall {
  /** The command's name, or `"dispose"`. */
  method: string;
  /** Its arguments, as in `BackendCommands`. */
  args: unknown[];
}

/**
 * Makes no sound, opens no file and needs no permission: for testing code that uses an engine. Its
 * playbacks run until they are stopped, or until `complete` is called.
 *
 * ```ts
 * import { NullBackend, SonicEngine } from "@sonal/sonal";
 *
 * const backend = new NullBackend();
 * await using engine = new SonicEngine(backend);
 * await engine.play({ kind: "asset", asset_ref: "ding.wav" });
 * console.log(backend.calls[0]?.method); // "play"
 * ```
 */
export class NullBackend implements AudioBackend {
  /** Every command so far, oldest first. */
  readonly calls: RecordedCall[] = [];
  readonly #listeners: ((event: BackendEvent) => void)[] = [];
  readonly #runtime = new NullRuntime((event) =>
    this.#listeners.forEach((listener) => listener(event))
  );

  /** Ends a playback as if its sound had run out. */
  complete(playback_id: string): void {
    this.#runtime.end(playback_id, "completed");
  }

  /** Records one of the engine's commands. */
  async call<Method extends keyof BackendCommands>(
    method: Method,
    ...args: Parameters<BackendCommands[Method]>
  ): Promise<ReturnType<BackendCommands[Method]>> {
    this.calls.push({ method, args });
    // A command with no handler changes only the sound, and there is none.
    const handler = (this.#runtime as Partial<CommandHandlers>)[method];
    return await (handler && Reflect.apply(handler, this.#runtime, args));
  }

  /** Adds a receiver of events. */
  subscribe(listener: (event: BackendEvent) => void): void {
    this.#listeners.push(listener);
  }

  /** Ends every playback. */
  dispose(): Promise<void> {
    this.calls.push({ method: "dispose", args: [] });
    this.#runtime.dispose();
    return Promise.resolve();
  }
}
