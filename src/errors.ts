import { LibraryError } from "../ffi/library.ts";
import { type ErrorCode, SonicEngineError } from "./api/error.ts";

export { type ErrorCode, SonicEngineError, type SonicError } from "./api/error.ts";

/** Shorthand for making a {@linkcode SonicEngineError}. */
export function failure(code: ErrorCode, message: string): SonicEngineError {
  return new SonicEngineError({ code, message });
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Gives any thrown value a code. One with no code of its own gets `code`, and `action` in front. */
export function toEngineError(
  error: unknown,
  code: ErrorCode = "internal_error",
  action?: string,
): SonicEngineError {
  if (error instanceof SonicEngineError) return error;
  let message = messageOf(error);
  if (error instanceof LibraryError) code = error.code;
  // Deno's own message names the flag to add.
  else if (error instanceof Deno.errors.NotCapable) code = "permission_denied";
  else if (action) message = `${action}: ${message}`;
  return new SonicEngineError({ code, message }, { cause: error });
}
