import { AL, ALC } from "./constants.ts";
import { symbols } from "./library.ts";

/** An OpenAL call failed, or an object was used after it was disposed. */
export class OpenALError extends Error {
  /** The name of this class. */
  override name = "OpenALError";

  /** `code` is the name of OpenAL's error constant, such as `AL_INVALID_VALUE`, or `DISPOSED`. */
  constructor(readonly code: string, action: string) {
    super(`Could not ${action}: ${code === "DISPOSED" ? "it has been disposed" : code}`);
  }
}

function nameOf(constants: Record<string, number>, code: number): string {
  return Object.keys(constants).find((name) => constants[name] === code) ?? `ERROR_${code}`;
}

let selected: ReturnType<typeof symbols> | undefined;

/** Notes which copy of the library the current context belongs to. */
export function selectLibrary(al: ReturnType<typeof symbols>): void {
  selected = al;
}

/** Throws if the last call on the current context failed. */
export function checkAL(action: string): void {
  const code = (selected ?? symbols()).alGetError();
  if (code !== AL.NO_ERROR) throw new OpenALError(`AL_${nameOf(AL, code)}`, action);
}

/** The error for an `alc` call that has reported failure. */
export function deviceError(
  device: Deno.PointerValue,
  action: string,
  al: ReturnType<typeof symbols> = symbols(),
): OpenALError {
  const code = al.alcGetError(device) || ALC.INVALID_VALUE;
  return new OpenALError(`ALC_${nameOf(ALC, code)}`, action);
}

/** Returns `value` if it fits a C float. Some OpenAL versions let a NaN through to the mixer. */
export function finite(value: number): number {
  if (Number.isFinite(Math.fround(value))) return value;
  throw new OpenALError("AL_INVALID_VALUE", `use the number ${value}`);
}
