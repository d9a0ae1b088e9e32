// The cleanup that is still running. Ending a thread ends its workers too, and leaks any native
// memory that they have yet to free.
const unfinished = new Set<Promise<unknown>>();

/** Registers cleanup that nobody awaits, but that must finish before this thread is ended. */
export function linger(work: Promise<unknown>): void {
  const settled = work.catch(() => {}).then(() => unfinished.delete(settled)) as Promise<unknown>;
  unfinished.add(settled);
}

export async function lingeringDone(): Promise<void> {
  await Promise.all(unfinished);
}
