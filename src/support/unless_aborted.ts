/** Waits for `work`, but rejects once `signal` is aborted. The work itself goes on. */
export function unlessAborted<Result>(
  work: Result,
  signal?: AbortSignal,
): Promise<Awaited<Result>> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => reject(signal!.reason);
    if (signal?.aborted) giveUp();
    signal?.addEventListener("abort", giveUp);
    Promise.resolve(work).then(resolve, reject)
      .finally(() => signal?.removeEventListener("abort", giveUp));
  });
}
