const ATTEMPTS = 40, WAIT_MS = 50;

/**
 * Retries a change to a file on Windows, which refuses to move or delete a file that a reader or a
 * virus scanner has open.
 */
export async function whenFree(change: () => Promise<void>): Promise<void> {
  for (let attempt = 1;; attempt++) {
    try {
      return await change();
    } catch (error) {
      if (
        Deno.build.os !== "windows" || attempt === ATTEMPTS || error instanceof Deno.errors.NotFound
      ) throw error;
      await new Promise((resolve) => setTimeout(resolve, WAIT_MS));
    }
  }
}
