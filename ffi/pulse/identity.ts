import { fromCString, toCString } from "../native/c_string.ts";
import type { PulseConnection } from "./connection.ts";

/** Offsets in a `pa_server_info` and a `pa_client_info`, on a 64-bit system. */
const SERVER_COOKIE = 64, CLIENT_PROPERTIES = 32;
const CALLBACK = { parameters: ["pointer", "pointer"], result: "void" } as const;

/**
 * Tells one run of a server from the next, which its socket cannot do when systemd holds it open.
 * PulseAudio draws a random cookie at each start. pipewire-pulse gives PipeWire's cookie, and can
 * restart by itself, so its process id counts too.
 */
export class ServerIdentity {
  #cookie: number | undefined;
  #process: string | undefined;
  readonly #callbacks: Deno.UnsafeCallback<typeof CALLBACK>[];

  /**
   * Requests the identity over a connection that is ready. Close the connection before closing this
   * object.
   */
  constructor(connection: PulseConnection) {
    const { pulse, context } = connection;
    const onServer = new Deno.UnsafeCallback(CALLBACK, (_, info) => {
      this.#cookie = info ? new Deno.UnsafePointerView(info).getUint32(SERVER_COOKIE) : 0;
    });
    const onClient = new Deno.UnsafeCallback(CALLBACK, (_, info) => {
      const properties = info && new Deno.UnsafePointerView(info).getPointer(CLIENT_PROPERTIES);
      const id = properties && pulse.pa_proplist_gets(properties, toCString("pipewire.sec.pid"));
      this.#process ??= fromCString(id) ?? "";
    });
    this.#callbacks = [onServer, onClient];
    const index = pulse.pa_context_get_index(context);
    connection.send(pulse.pa_context_get_server_info(context, onServer.pointer, null));
    if (
      !connection.send(pulse.pa_context_get_client_info(context, index, onClient.pointer, null))
    ) {
      this.#process = "";
    }
  }

  /** The identity as text, which is empty until the server has answered. */
  get text(): string {
    const known = this.#cookie !== undefined && this.#process !== undefined;
    return known ? `${this.#cookie}:${this.#process}` : "";
  }

  close(): void {
    for (const callback of this.#callbacks) callback.close();
  }
}
