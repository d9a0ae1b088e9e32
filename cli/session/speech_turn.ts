import { join } from "node:path";
import { mayShare, privateFolder } from "./folders.ts";

const POLL_MS = 40;

/**
 * Waits until no other process of the user's is speaking, and keeps them waiting until the result is
 * disposed. `waiting` is called if there is a wait. Where no lock can be had, there is none.
 */
export async function takeTurn(signal: AbortSignal, waiting: () => void): Promise<Disposable> {
  using held = new DisposableStack();
  const open = async (): Promise<Deno.FsFile> =>
    Deno.open(join(await privateFolder(), "speech.lock"), { write: true, create: true });
  const lock = held.use(mayShare() ? await open().catch(() => null) : null);
  // The lock is polled, since a call that waits for it could not be cancelled.
  for (let tries = 0; lock && !await lock.tryLock(true).catch(() => true); tries++) {
    if (tries === 0) waiting();
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    signal.throwIfAborted();
  }
  return held.move();
}
