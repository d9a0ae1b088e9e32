// OpenAL connects to the sound server afresh for each listing of devices, which costs more than
// playing a file does. One connection that is told of changes says when a listing is worth making.
import { toCString } from "./c_string.ts";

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
  pa_operation_unref: { parameters: ["pointer"], result: "void" },
} as const;

const NO_AUTOSPAWN = 1;
const READY = 4;
const SINKS_AND_SERVER = 0x01 | 0x80;
/** A server that never falls quiet must not hold the thread. */
const MOST_DISPATCHES = 100;

let pulse: Deno.DynamicLibrary<typeof SYMBOLS>["symbols"] | null | undefined;

function loadPulse(): typeof pulse {
  try {
    return pulse ??= Deno.dlopen("libpulse.so.0", SYMBOLS).symbols;
  } catch {
    return pulse = null;
  }
}

/** Says whether the outputs of PulseAudio, or of PipeWire in its place, may have changed. It never waits. */
export class PulseEvents {
  #link: { loop: Deno.PointerValue; context: Deno.PointerValue; subscribed: boolean } | null = null;

  /** Since the last call. With no server to ask, they always may have. */
  changed(): boolean {
    if (Deno.build.os !== "linux" || pulse === null || !loadPulse()) return true;
    const pa = pulse!, link = this.#link ??= this.#connect();
    let dispatches = 0;
    while (dispatches < MOST_DISPATCHES && pa.pa_mainloop_iterate(link.loop, 0, null) > 0) {
      dispatches++;
    }
    const state = pa.pa_context_get_state(link.context);
    if (state === READY && link.subscribed) return dispatches > 0;
    if (state === READY) {
      const operation = pa.pa_context_subscribe(link.context, SINKS_AND_SERVER, null, null);
      if (operation) pa.pa_operation_unref(operation);
      link.subscribed = operation !== null;
    } else if (state > READY || state === 0) {
      this.close();
    }
    return true;
  }

  /** The next `changed` connects again. */
  close(): void {
    if (!this.#link) return;
    pulse!.pa_context_disconnect(this.#link.context);
    pulse!.pa_context_unref(this.#link.context);
    pulse!.pa_mainloop_free(this.#link.loop);
    this.#link = null;
  }

  #connect(): { loop: Deno.PointerValue; context: Deno.PointerValue; subscribed: boolean } {
    const loop = pulse!.pa_mainloop_new();
    const context = pulse!.pa_context_new(pulse!.pa_mainloop_get_api(loop), toCString("Sonal"));
    pulse!.pa_context_connect(context, null, NO_AUTOSPAWN, null);
    return { loop, context, subscribed: false };
  }
}
