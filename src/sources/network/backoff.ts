const FIRST_WAIT_MS = 500;
const MAX_WAIT_MS = 5000;

/** Waits for `ms`, but rejects as soon as `signal` is aborted. */
export function pause(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const abort = (): void => (clearTimeout(timer), reject(signal.reason));
    const timer = setTimeout(() => (signal.removeEventListener("abort", abort), resolve()), ms);
    signal.addEventListener("abort", abort, { once: true });
  });
}

/** Spaces out attempts: the first comes at once, and then each waits twice as long as the last. */
export class Backoff {
  attempts = 0;
  readonly #began = performance.now();

  get elapsedMs(): number {
    return performance.now() - this.#began;
  }

  wait(signal: AbortSignal): Promise<void> {
    const ms = this.attempts && Math.min(MAX_WAIT_MS, FIRST_WAIT_MS * 2 ** (this.attempts - 1));
    this.attempts++;
    return pause(ms, signal);
  }
}
