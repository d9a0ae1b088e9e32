import type {
  AudioBackend,
  BackendCommands,
  BackendEvent,
  CommandHandlers,
} from "../api/backend.ts";
import { failure } from "../api/error.ts";
import { NullClock } from "./null_clock.ts";
import { NullRuntime } from "./null_runtime.ts";
import { checkOptions, oneOf, type Rule } from "./options.ts";

const STEP: Rule = ["a finite number from 0 up", (ms) => Number.isFinite(ms) && Number(ms) >= 0];

/** One command that a {@linkcode NullBackend} was given. */
export interface RecordedCall {
  /** The command's name, or `"dispose"`. */
  method: string;
  /** The command's arguments, as the backend received them. */
  args: unknown[];
}

/**
 * Makes no sound, opens no file and needs no permission: for testing code that uses an engine. Its
 * playbacks run until they are stopped, or until `complete` is called. Delays, queues, positions
 * and scheduled commands keep to its clock, and fades take no time.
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
  /** The commands that the backend has been given, oldest first. */
  readonly calls: RecordedCall[] = [];
  readonly #listeners: ((event: BackendEvent) => void)[] = [];
  readonly #events: BackendEvent[] = [];
  readonly #clock: NullClock;
  readonly #runtime: NullRuntime;

  /**
   * Makes the backend. With `stepped`, time passes only in `advance`, and not by the wall clock.
   */
  constructor(options: { stepped?: boolean | undefined } = {}) {
    checkOptions("NullBackend", options, { stepped: oneOf(true, false) });
    this.#clock = new NullClock(options.stepped ?? false);
    this.#runtime = new NullRuntime(
      this.#clock,
      (event) => this.#events.push(event),
      (action) => Promise.resolve().then(() => this.#run(action)),
    );
  }

  /** Ends a playback as if its sound had run out. */
  complete(playback_id: string): void {
    this.#run(() => this.#runtime.end(playback_id, "completed"));
  }

  /** Lets `ms` go by, and carries out all that falls due. The backend must be `stepped`. */
  advance(ms: number): void {
    checkOptions("advance", { ms: ms ?? null }, { ms: STEP });
    if (!this.#clock.stepped) {
      throw failure("invalid_params", "advance: the backend must be made with { stepped: true }.");
    }
    this.#run(() => this.#clock.reach(this.#clock.now() + ms));
  }

  /** Gives the time on the backend's clock. */
  now_ms(): number {
    return this.#clock.present;
  }

  /** Records one of the engine's commands. */
  async call<Method extends keyof BackendCommands>(
    method: Method,
    ...args: Parameters<BackendCommands[Method]>
  ): Promise<ReturnType<BackendCommands[Method]>> {
    // A command with no handler changes only the sound, and there is none.
    const handler = (this.#runtime as Partial<CommandHandlers>)[method];
    return await this.#run(() => {
      // `calls` lists what the program asked for, and not the steps that the engine adds.
      if (method !== "end_tails" && method !== "call_off") this.calls.push({ method, args });
      const result = handler && Reflect.apply(handler, this.#runtime, args);
      if (method === "call_off" && result) this.calls.push({ method: "stop", args: [args[0], 0] });
      return result;
    });
  }

  /** Adds a listener for the backend's events. */
  subscribe(listener: (event: BackendEvent) => void): void {
    this.#listeners.push(listener);
  }

  /** Ends every playback. */
  dispose(): Promise<void> {
    this.calls.push({ method: "dispose", args: [] });
    this.#run(() => this.#runtime.dispose());
    return Promise.resolve();
  }

  /**
   * Moves the clock to the present and runs `action`. Events are delivered afterwards, because
   * their listeners may give commands.
   */
  #run<Result>(action: () => Result): Result {
    this.#clock.reach(this.#clock.present);
    try {
      return action();
    } finally {
      // The timer is set only while an ending is due, so that nothing else keeps the program alive.
      this.#clock.setAlarm(this.#runtime.expectsEnd ? () => this.#run(() => {}) : null);
      for (let event; (event = this.#events.shift());) {
        for (const listener of this.#listeners) listener(event);
      }
    }
  }
}
