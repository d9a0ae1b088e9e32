import { fromCStringList } from "../native/c_string.ts";
import { quietly } from "../native/quiet.ts";
import { ALC } from "./constants.ts";
import { Context, type ContextOptions } from "./context.ts";
import { Device } from "./device.ts";
import { expectEngine, symbols } from "./library.ts";

/** An open device with one context. Disposing it closes both. */
export interface Session extends Disposable {
  /** The open device. */
  device: Device;
  /** The device's context. */
  context: Context;
  /** Closes the context, the device, and all that was made on them. */
  close(): void;
}

/** Which device {@linkcode open} opens, and the settings to request for its context. */
export interface OpenOptions extends ContextOptions {
  /** A name from {@linkcode deviceNames}. The system's default if left out. */
  device?: string;
  /** Render into memory with `device.render`, instead of to a sound card. */
  loopback?: boolean;
}

/** Opens a device and a context in one call. */
export function open(options: OpenOptions = {}): Session {
  const device = options.loopback ? Device.loopback() : Device.open(options.device);
  const close = (): void => device.dispose();
  try {
    return { device, context: Context.create(device, options), close, [Symbol.dispose]: close };
  } catch (error) {
    close();
    throw error;
  }
}

/** The library's version, such as "1.24.3". Needs no sound card. */
export function version(): string {
  using session = open({ loopback: true });
  const full = session.context.version;
  return /ALSOFT (\S+)/.exec(full)?.[1] ?? full;
}

/** Every output's name with the default first, or for "basic" one name per implementation. */
export function deviceNames(detail: "basic" | "all" = "all"): string[] {
  const { alcGetString } = symbols();
  const name = detail === "all" ? ALC.ALL_DEVICES_SPECIFIER : ALC.DEVICE_SPECIFIER;
  return fromCStringList(quietly(() => alcGetString(null, name)));
}

/**
 * Makes OpenAL load its sound system without blocking this thread, which the first ordinary call
 * would do.
 */
export async function startUpAsync(): Promise<void> {
  expectEngine();
  const { alcLoopbackOpenDeviceAsync, alcCloseDevice } = symbols();
  const device = await quietly(() => alcLoopbackOpenDeviceAsync(null));
  if (device) alcCloseDevice(device);
}

/**
 * Lists every output's name without blocking this thread. OpenAL builds the list in one buffer for
 * the whole process, so the caller must hold the device list lock.
 */
export async function deviceNamesAsync(): Promise<string[]> {
  const { alcGetStringAsync } = symbols();
  return fromCStringList(await quietly(() => alcGetStringAsync(null, ALC.ALL_DEVICES_SPECIFIER)));
}
