// Deno lets a worker stop keeping the process alive, but publishes that only through
// `node:worker_threads`, whose workers start much more slowly. The method behind it is used here.
const method = Object.getOwnPropertySymbols(Worker.prototype).find((key) =>
  key.description === undefined &&
  String(Object.getOwnPropertyDescriptor(Worker.prototype, key)?.value).includes("unrefOpPromise")
);

/**
 * Whether this Deno has that method. Without it, only terminating a worker lets the process exit.
 */
export const CAN_RELEASE: boolean = method !== undefined;

const released = new WeakSet<Worker>();

/** Sets whether `worker` keeps the process from exiting. */
export function keepAlive(worker: Worker, keep: boolean): void {
  // The method counts its calls, so each change is passed on only once.
  if (!method || keep !== released.has(worker)) return;
  if (keep) released.delete(worker);
  else released.add(worker);
  Reflect.apply(Reflect.get(worker, method), worker, [keep]);
}
