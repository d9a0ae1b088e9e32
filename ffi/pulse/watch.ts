// OpenAL connects to the sound server afresh for each listing of devices, which costs more than
// playing a file does, and waits for half a minute if the server is frozen. One standing connection
// says when a listing is worth making, and when it is safe.
import { PulseConnection } from "./connection.ts";
import { ServerIdentity } from "./identity.ts";

const SINKS_AND_SERVER = 0x01 | 0x80;
const RUNNING = 0;
/**
 * A request is dropped at this age, because libpulse gives it up after 30 s, which would look like
 * an answer.
 */
const MAX_REQUEST_MS = 25_000;

export type ServerState = "answering" | "frozen" | "absent";

/** Watches PulseAudio, or PipeWire acting as PulseAudio, for changes and for freezes. */
export class PulseWatch {
  #connection: PulseConnection | null = null;
  #identity: ServerIdentity | null = null;
  #subscribed = false;
  #changed = true;
  /**
   * The request that is still unanswered, if any. The next `ask` waits for it instead of sending
   * another.
   */
  #request: Deno.PointerValue = null;
  #askedAt: number | null = null;

  /**
   * An identity that changes whenever the server starts. It is known once `ask` has had an answer.
   */
  get identity(): string {
    return this.#identity?.text ?? "";
  }

  /**
   * Whether the outputs may have changed since the last call. Always true when there is no server.
   */
  changed(): boolean {
    const changed = this.#dispatch() || this.#changed || !this.#subscribed;
    this.#changed = false;
    return changed;
  }

  async ask(timeoutMs: number): Promise<ServerState> {
    if (performance.now() - (this.#askedAt ?? Infinity) > MAX_REQUEST_MS) this.close();
    // A connection that has stood for a while may be to a server that has since been replaced.
    this.#dispatch();
    this.#askedAt ??= performance.now();
    // The wait is counted in sleeps, not by the clock, so that a stall of this thread is not blamed
    // on the server.
    for (let waited = 0, sleepMs; waited < timeoutMs; waited += sleepMs) {
      this.#dispatch();
      const connection = this.#connection;
      if (!connection) return "absent";
      const { pulse, context, state } = connection;
      if (state === "ready") {
        this.#identity ??= new ServerIdentity(connection);
        this.#request ??= pulse.pa_context_stat(context, null, null);
        connection.dispatch();
        if (
          connection.state === "ready" && this.identity &&
          pulse.pa_operation_get_state(this.#request) !== RUNNING
        ) {
          this.#forgetRequest();
          return "answering";
        }
      }
      sleepMs = waited < 20 ? 1 : 20;
      await new Promise((resolve) => setTimeout(resolve, sleepMs));
    }
    return "frozen";
  }

  /** Closes the connection. The next call to `ask` or `changed` connects again. */
  close(): void {
    this.#forgetRequest();
    this.#connection?.close();
    this.#identity?.close();
    this.#connection = this.#identity = null;
    this.#subscribed = false;
  }

  #forgetRequest(): void {
    this.#connection?.send(this.#request);
    this.#request = this.#askedAt = null;
  }

  #dispatch(): boolean {
    const connection = this.#connection ??= PulseConnection.open();
    if (!connection) return true;
    const changed = connection.dispatch(), { state, pulse, context } = connection;
    if (state === "lost") this.close();
    else if (state === "ready" && !this.#subscribed) {
      const request = pulse.pa_context_subscribe(context, SINKS_AND_SERVER, null, null);
      this.#changed = this.#subscribed = connection.send(request);
    }
    return changed;
  }
}

/** Whether a sound server is there and does not answer, so that any call to OpenAL could hang. */
export async function isServerFrozen(timeoutMs: number): Promise<boolean> {
  const watch = new PulseWatch();
  try {
    return await watch.ask(timeoutMs) === "frozen";
  } finally {
    watch.close();
  }
}
