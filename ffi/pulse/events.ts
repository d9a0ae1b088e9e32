// OpenAL connects to the sound server afresh for each listing of devices, which costs more than
// playing a file does. One connection that is told of changes says when a listing is worth making.
import { PulseConnection } from "./connection.ts";

const SINKS_AND_SERVER = 0x01 | 0x80;

/** Says whether the sound server's outputs may have changed. */
export class PulseEvents {
  #connection: PulseConnection | null = null;
  #subscribed = false;

  /** Since the last call. With no server to ask, they always may have. */
  changed(): boolean {
    const connection = this.#connection ??= PulseConnection.open();
    if (!connection) return true;
    const news = connection.dispatch(), { state, pulse, context } = connection;
    if (state === "ready" && this.#subscribed) return news;
    if (state === "ready") {
      this.#subscribed = connection.send(
        pulse.pa_context_subscribe(context, SINKS_AND_SERVER, null, null),
      );
    } else if (state === "lost") {
      this.close();
    }
    return true;
  }

  /** The next `changed` connects again. */
  close(): void {
    this.#connection?.close();
    this.#connection = null;
    this.#subscribed = false;
  }
}
