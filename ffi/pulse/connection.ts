import { toCString } from "../native/c_string.ts";

const SYMBOLS = {
  pa_mainloop_new: { parameters: [], result: "pointer" },
  pa_mainloop_get_api: { parameters: ["pointer"], result: "pointer" },
  pa_mainloop_iterate: { parameters: ["pointer", "i32", "pointer"], result: "i32" },
  pa_mainloop_free: { parameters: ["pointer"], result: "void" },
  pa_context_new: { parameters: ["pointer", "buffer"], result: "pointer" },
  pa_context_connect: { parameters: ["pointer", "pointer", "i32", "pointer"], result: "i32" },
  pa_context_get_state: { parameters: ["pointer"], result: "i32" },
  pa_context_subscribe: { parameters: ["pointer", "i32", "pointer", "pointer"], result: "pointer" },
  pa_context_disconnect: { parameters: ["pointer"], result: "void" },
  pa_context_unref: { parameters: ["pointer"], result: "void" },
  pa_context_stat: { parameters: ["pointer", "pointer", "pointer"], result: "pointer" },
  pa_operation_get_state: { parameters: ["pointer"], result: "i32" },
  pa_operation_unref: { parameters: ["pointer"], result: "void" },
  pa_context_get_sink_input_info_list: {
    parameters: ["pointer", "function", "pointer"],
    result: "pointer",
  },
  pa_context_get_server_info: { parameters: ["pointer", "function", "pointer"], result: "pointer" },
  pa_context_get_index: { parameters: ["pointer"], result: "u32" },
  pa_context_get_client_info: {
    parameters: ["pointer", "u32", "function", "pointer"],
    result: "pointer",
  },
  pa_proplist_gets: { parameters: ["pointer", "buffer"], result: "pointer" },
} as const;

const NO_AUTOSPAWN = 1;
const UNCONNECTED = 0, READY = 4;
/**
 * The limit on events handled in one `dispatch`, so that a server that keeps sending cannot hold
 * the thread.
 */
const MAX_DISPATCHES = 100;

type Pulse = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

let library: Pulse | null | undefined;

function loadPulse(): Pulse | null {
  if (library !== undefined) return library;
  try {
    return library = Deno.build.os === "linux"
      ? Deno.dlopen("libpulse.so.0", SYMBOLS).symbols
      : null;
  } catch {
    return library = null;
  }
}

/**
 * A connection to PulseAudio, or to PipeWire acting as PulseAudio. It has no thread of its own, and
 * never blocks.
 */
export class PulseConnection {
  readonly context: Deno.PointerValue;
  readonly #loop: Deno.PointerValue;

  private constructor(readonly pulse: Pulse) {
    this.#loop = pulse.pa_mainloop_new();
    this.context = pulse.pa_context_new(pulse.pa_mainloop_get_api(this.#loop), toCString("Sonal"));
    pulse.pa_context_connect(this.context, null, NO_AUTOSPAWN, null);
  }

  /** Starts connecting. Returns null if libpulse is not installed. */
  static open(): PulseConnection | null {
    const pulse = loadPulse();
    return pulse && new PulseConnection(pulse);
  }

  get state(): "connecting" | "ready" | "lost" {
    const state = this.pulse.pa_context_get_state(this.context);
    return state === READY
      ? "ready"
      : state > READY || state === UNCONNECTED
      ? "lost"
      : "connecting";
  }

  /** Sends and receives whatever is ready, and returns whether there was anything. */
  dispatch(): boolean {
    let count = 0;
    while (count < MAX_DISPATCHES && this.pulse.pa_mainloop_iterate(this.#loop, 0, null) > 0) {
      count++;
    }
    return count > 0;
  }

  /**
   * Releases a request's handle, which leaves the request to finish by itself. Returns whether
   * libpulse accepted the request.
   */
  send(operation: Deno.PointerValue): boolean {
    if (operation) this.pulse.pa_operation_unref(operation);
    return operation !== null;
  }

  close(): void {
    this.pulse.pa_context_disconnect(this.context);
    this.pulse.pa_context_unref(this.context);
    this.pulse.pa_mainloop_free(this.#loop);
  }
}
