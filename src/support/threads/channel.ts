/** A worker, or a worker's own global scope. */
export interface Port {
  postMessage(message: unknown): void;
  onmessage: ((event: MessageEvent) => void) | null;
}

// deno-lint-ignore no-explicit-any
type Method = (...args: any[]) => unknown;
type Methods<Api> = { [Name in keyof Api]: Method };

type Message =
  | { id: number | null; method: string; args: unknown[] }
  | { id: number; result?: unknown; error?: object };

/** Turns the error that a method throws into plain data that can cross threads, and back. */
export interface ErrorCodec {
  encode(error: unknown): object;
  decode(data: object): Error;
}

/** Calls between two threads, in both directions and in order. `Remote` is the other side's API. */
export class Channel<Remote extends Methods<Remote>> {
  readonly #local: Record<string, Method>;
  readonly #pending = new Map<number, PromiseWithResolvers<unknown>>();
  #closedWith: Error | null = null;
  #nextId = 0;

  constructor(private readonly port: Port, local: object, private readonly errors: ErrorCodec) {
    this.#local = local as Record<string, Method>;
    port.onmessage = (event) => void this.#receive(event.data);
  }

  call<Name extends keyof Remote & string>(
    method: Name,
    ...args: Parameters<Remote[Name]>
  ): Promise<Awaited<ReturnType<Remote[Name]>>> {
    if (this.#closedWith) return Promise.reject(this.#closedWith);
    const id = this.#nextId++;
    const reply = Promise.withResolvers<unknown>();
    this.#send({ id, method, args });
    this.#pending.set(id, reply);
    return reply.promise as Promise<Awaited<ReturnType<Remote[Name]>>>;
  }

  /** Calls a method on the other side without waiting for an answer. */
  notify<Name extends keyof Remote & string>(
    method: Name,
    ...args: Parameters<Remote[Name]>
  ): void {
    this.#send({ id: null, method, args });
  }

  /** Fails every call still waiting, and all later ones, with `reason`. */
  close(reason: Error): void {
    this.#closedWith ??= reason;
    this.failWaiting(reason);
  }

  failWaiting(reason: Error): void {
    for (const reply of this.#pending.values()) reply.reject(reason);
    this.#pending.clear();
  }

  #send(message: Message): void {
    if (!this.#closedWith) this.port.postMessage(message);
  }

  async #receive(message: Message): Promise<void> {
    if (this.#closedWith) return;
    if ("method" in message) {
      const { id, method, args } = message;
      try {
        const result = await this.#local[method]!(...args);
        if (id !== null) this.#send({ id, result });
      } catch (error) {
        if (id === null) throw error;
        this.#send({ id, error: this.errors.encode(error) });
      }
    } else {
      const reply = this.#pending.get(message.id);
      this.#pending.delete(message.id);
      if (message.error) reply?.reject(this.errors.decode(message.error));
      else reply?.resolve(message.result);
    }
  }
}
