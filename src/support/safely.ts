/**
 * Calls a user's callback. An error from it is reported as uncaught, but does not unwind the
 * caller.
 */
export function safely(callback: () => void): void {
  try {
    callback();
  } catch (error) {
    queueMicrotask(() => reportError(error));
  }
}
