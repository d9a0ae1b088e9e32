import { type ErrorCode, SonicEngineError } from "../api/error.ts";

const CODES: Record<MixerError["kind"], ErrorCode> = {
  unknown: "invalid_params",
  conflict: "engine_busy",
  storage: "internal_error",
  download: "internal_error",
};

/** An error from the mixer itself, rather than from its engine. */
export class MixerError extends SonicEngineError {
  /**
   * Creates an error whose `kind` is an unknown name, a conflict with the current state, or a
   * failure of storage or of a download.
   */
  constructor(readonly kind: "unknown" | "conflict" | "storage" | "download", message: string) {
    super({ code: CODES[kind], message });
  }
}
