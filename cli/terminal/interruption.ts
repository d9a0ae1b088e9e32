/** The exit status for a signal is 128 plus its number, as shells report it. */
const STATUSES: Partial<Record<Deno.Signal, number>> = Deno.build.os === "windows"
  ? { SIGINT: 130, SIGBREAK: 130 }
  : { SIGINT: 130, SIGTERM: 143, SIGHUP: 129, SIGQUIT: 131 };

export const INTERRUPTED = 130;

/** Turns the signals that end a program into a promise, so that the program can clean up first. */
export class Interruption implements Disposable {
  readonly #status = Promise.withResolvers<number>();
  readonly #listeners = Object.entries(STATUSES).map(([signal, status]) =>
    [signal as Deno.Signal, () => this.#status.resolve(status)] as const
  );

  constructor() {
    for (const [signal, listener] of this.#listeners) Deno.addSignalListener(signal, listener);
  }

  /** Resolves with the exit status when a signal arrives. */
  get status(): Promise<number> {
    return this.#status.promise;
  }

  [Symbol.dispose](): void {
    for (const [signal, listener] of this.#listeners) Deno.removeSignalListener(signal, listener);
  }
}
