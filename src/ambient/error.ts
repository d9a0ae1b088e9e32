import { type ErrorCode, SonicEngineError } from "../api/error.ts";

const CODES: Record<MixerError["kind"], ErrorCode> = {
  unknown: "invalid_params",
  conflict: "engine_busy",
  storage: "internal_error",
};

/** A failure of the mixer's own, as opposed to one of its engine. */
export class MixerError extends SonicEngineError {
  /** `kind` tells a name that is not known, from a clash with what is there, from a bad file. */
  constructor(readonly kind: "unknown" | "conflict" | "storage", message: string) {
    super({ code: CODES[kind], message });
  }
}
