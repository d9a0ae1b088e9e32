import { LibraryError } from "../../ffi/native/library.ts";
import type { ErrorCodec } from "../support/threads/channel.ts";

/** The kind of failure, as a name that a program can test for. */
export type ErrorCode =
  | "invalid_params"
  | "method_not_found"
  | "playback_not_found"
  | "device_unavailable"
  | "seek_unsupported"
  | "invalid_source"
  | "unsupported_format"
  | "engine_busy"
  | "lease_expired"
  | "synthesis_validation_failed"
  | "synthesis_voice_not_found"
  | "synthesis_model_missing"
  | "synthesis_model_load_failed"
  | "synthesis_inference_failed"
  | "synthesis_not_configured"
  | "internal_error"
  | "library_missing"
  | "permission_denied";

/** An error as plain data, which can cross a thread or a wire. */
export interface SonicError {
  /** The kind of failure, as a name that a program can test for. */
  code: ErrorCode;
  /** The cause of the failure, written for people. */
  message: string;
  /** Whether the same call may work later. */
  retryable: boolean;
}

const RETRYABLE: readonly ErrorCode[] = ["device_unavailable", "synthesis_inference_failed"];

/** The error that every engine command fails with. */
export class SonicEngineError extends Error {
  /** The name of this class. */
  override name = "SonicEngineError";
  /** The code, the message, and whether to try again. */
  readonly sonic: SonicError;

  /** Makes an error. If `retryable` is left out, the code decides it. */
  constructor(
    error: { code: ErrorCode; message: string; retryable?: boolean | undefined },
    options?: ErrorOptions,
  ) {
    super(error.message, options);
    const { code, message, retryable = RETRYABLE.includes(code) } = error;
    this.sonic = { code, message, retryable };
  }
}

/** Rebuilds an error from a value with a code and a message, at its top level or in `sonic`. */
export function errorFrom(value: unknown): SonicEngineError | null {
  if (value instanceof SonicEngineError) return value;
  const { code, message, retryable } = Object(Object(value).sonic ?? value);
  if (typeof code !== "string" || !/^[a-z_]+$/.test(code) || typeof message !== "string") {
    return null;
  }
  return new SonicEngineError({ code: code as ErrorCode, message, retryable });
}

/** Shorthand for making a {@linkcode SonicEngineError}. */
export function failure(code: ErrorCode, message: string): SonicEngineError {
  return new SonicEngineError({ code, message });
}

/** Gives the message of any thrown value. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/**
 * Wraps any thrown value as an engine error. A value with no code of its own gets `code`, and
 * `action` goes in front of its message.
 */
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

/** Encodes and decodes an error that crosses from one thread to another. */
export const ENGINE_ERRORS: ErrorCodec = {
  encode: (error) => toEngineError(error).sonic,
  decode: (data) => new SonicEngineError(data as SonicError),
};
