import { dirname } from "node:path";
import { whenFree } from "./when_free.ts";
import { writeAll } from "./write_all.ts";

/** Waits until no other process holds the lock of `path`. Disposing of the result unlocks it. */
export async function lockFile(path: string, maxWaitMs: number): Promise<Disposable> {
  const lock = await Deno.open(`${path}.lock`, { write: true, create: true });
  try {
    for (const deadline = Date.now() + maxWaitMs; !await lock.tryLock(true);) {
      if (Date.now() > deadline) throw new Error("another process has kept it locked");
      await new Promise((resolve) => setTimeout(resolve, 10 * Math.random()));
    }
    return lock;
  } catch (error) {
    lock.close();
    throw error;
  }
}

/**
 * Replaces a file so that it is always whole, old or new. The caller must hold its lock. The file
 * keeps its permissions, and a new one gets `newMode`.
 */
export async function replaceFile(
  path: string,
  bytes: Uint8Array,
  newMode?: number,
): Promise<void> {
  // A fixed temporary name is safe while the lock is held. A file that a killed writer left is
  // overwritten.
  const temporary = `${path}.tmp`;
  const mode = (await Deno.stat(path).catch(() => null))?.mode ?? newMode;
  try {
    {
      const permissions = mode ? { mode: mode & 0o777 } : {};
      using file = await Deno.open(temporary, {
        write: true,
        create: true,
        truncate: true,
        ...permissions,
      });
      await writeAll(file, bytes);
      await file.sync();
    }
    await whenFree(() => Deno.rename(temporary, path));
  } catch (error) {
    await Deno.remove(temporary).catch(() => {});
    throw error;
  }
  // A rename is durable only once its folder is synced. Windows cannot open a folder, so it skips
  // this.
  using folder = await Deno.open(dirname(path)).catch(() => null);
  await folder?.sync().catch(() => {});
}
