let lock: Int32Array | undefined;

/** OpenAL keeps one list of devices for the whole process, so all engines take turns by this. */
export function deviceListLock(): Int32Array {
  return lock ??= new Int32Array(new SharedArrayBuffer(4));
}
