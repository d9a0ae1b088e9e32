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
  /** Its arguments, as in `BackendCommands`. */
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
  /** Every command so far, oldest first. */
  readonly calls: RecordedCall[] = [];
  readonly #listeners: ((event: BackendEvent) => void)[] = [];
  readonly #events: BackendEvent[] = [];
  readonly #clock: NullClock;
  readonly #runtime: NullRuntime;

  /** With `stepped`, time passes only in `advance`. Otherwise it goes by the wall. */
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

  /** The time on its clock. */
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

  /** Adds a receiver of events. */
  subscribe(listener: (event: BackendEvent) => void): void {
    this.#listeners.push(listener);
  }

  /** Ends every playback. */
  dispose(): Promise<void> {
    this.calls.push({ method: "dispose", args: [] });
    this.#run(() => this.#runtime.dispose());
    return Promise.resolve();
  }

  /** Runs `action` at the present time. Events wait until it is done, as listeners give commands. */
  #run<Result>(action: () => Result): Result {
    this.#clock.reach(this.#clock.present);
    try {
      return action();
    } finally {
      // Only an ending can be waited for, so no other change may keep the program alive.
      this.#clock.setAlarm(this.#runtime.expectsEnd ? () => this.#run(() => {}) : null);
      for (let event; (event = this.#events.shift());) {
        for (const listener of this.#listeners) listener(event);
      }
    }
  }
}
