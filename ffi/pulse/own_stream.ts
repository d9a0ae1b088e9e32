import { fromCString, toCString } from "../native/c_string.ts";
import { PulseConnection } from "./connection.ts";

/** Offsets in a `pa_sink_input_info`, on a 64-bit system. */
const INDEX = 0, CHANNELS = 36, PROPERTIES = 344;
const TIMEOUT_MS = 1000;

/** How many channels this process's newest stream has. Null if the sound server does not say. */
export async function channelsOfNewestStream(): Promise<number | null> {
  const connection = PulseConnection.open();
  if (!connection) return null;
  const { pulse, context } = connection;
  let newest = -1, channels: number | null = null, asked = false, done = false;
  const callback = new Deno.UnsafeCallback(
    { parameters: ["pointer", "pointer", "i32", "pointer"], result: "void" },
    (_, pointer) => {
      done = pointer === null;
      if (!pointer) return;
      const info = new Deno.UnsafePointerView(pointer);
      const owner = pulse.pa_proplist_gets(
        info.getPointer(PROPERTIES),
        toCString("application.process.id"),
      );
      if (fromCString(owner) !== String(Deno.pid) || info.getUint32(INDEX) < newest) return;
      newest = info.getUint32(INDEX);
      channels = info.getUint8(CHANNELS);
    },
  );
  try {
    for (const began = performance.now(); !done && performance.now() - began < TIMEOUT_MS;) {
      if (!connection.dispatch()) await new Promise((resolve) => setTimeout(resolve, 1));
      if (connection.state === "lost") break;
      if (connection.state !== "ready" || asked) continue;
      asked = connection.send(
        pulse.pa_context_get_sink_input_info_list(context, callback.pointer, null),
      );
    }
    return channels;
  } finally {
    connection.close();
    callback.close();
  }
}
