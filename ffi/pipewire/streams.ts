// OpenAL has no setting for the properties of its PipeWire streams, but libpipewire adds those in a
// variable to each stream that is made. The variable holds Sonal's only while a device is being
// opened, so that other streams and child processes are left as they were.
import { toCString } from "../native/c_string.ts";
import { linuxLibc } from "../native/libc.ts";
import { systemVariable } from "../native/system_variable.ts";

// int setenv(const char *name, const char *value, int overwrite)
const libc = linuxLibc({ setenv: { parameters: ["buffer", "buffer", "i32"], result: "i32" } });

const VARIABLE = "PIPEWIRE_PROPS";
/**
 * These properties keep a stream on its device. WirePlumber 0.4 knows only the first; without the
 * second, 0.5 leaves the stream running unheard.
 */
const PINNED = "node.dont-reconnect = true node.dont-fallback = true ";

function setVariable(value: string, overwrite: boolean): void {
  libc()?.setenv(toCString(VARIABLE), toCString(value), Number(overwrite));
}

/**
 * Creates PIPEWIRE_PROPS if it is unset. Call this before any thread starts, because adding a
 * variable can crash a thread that is reading another.
 */
export function reserveStreamProperties(): void {
  setVariable("", false);
}

/**
 * Runs `open`, and has PipeWire destroy the streams that it makes when their device is unplugged,
 * instead of linking them to another. This sets a variable of the whole process, so the caller must
 * hold the device list lock.
 */
export async function withPinnedStreams<Result>(open: () => Promise<Result>): Promise<Result> {
  if (Deno.build.os !== "linux") return await open();
  const ofUser = (systemVariable(VARIABLE) ?? "").replace(PINNED, "");
  // A later property wins, so the user's own come last.
  setVariable(ofUser.replace(/^\s*\{?/, (opening) => opening + PINNED), true);
  try {
    return await open();
  } finally {
    setVariable(ofUser, true);
  }
}
