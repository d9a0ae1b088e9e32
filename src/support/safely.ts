/** Calls a user's callback. Its own bug is thrown, but not through the code that called it. */
export function safely(callback: () => void): void {
  try {
    callback();
  } catch (error) {
    queueMicrotask(() => reportError(error));
  }
}
