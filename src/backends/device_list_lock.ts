let lock: Int32Array | undefined;

/** The lock that all engines in the process hold while they use OpenAL's one list of devices. */
export function deviceListLock(): Int32Array {
  return lock ??= new Int32Array(new SharedArrayBuffer(4));
}
