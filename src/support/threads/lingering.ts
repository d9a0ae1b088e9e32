// Ending a thread ends its workers too, and strands any native memory that they have yet to free.
const unfinished = new Set<Promise<unknown>>();

/** Notes tidying that nobody waits for, but that this thread should outlive. */
export function linger(work: Promise<unknown>): void {
  const settled = work.catch(() => {}).then(() => unfinished.delete(settled)) as Promise<unknown>;
  unfinished.add(settled);
}

export async function lingeringDone(): Promise<void> {
  await Promise.all(unfinished);
}
