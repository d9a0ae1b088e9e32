import { SonicEngineError } from "../api/error.ts";

/** The error for a path or a URL that a caller's `Access` does not allow. */
export class Refusal extends SonicEngineError {
  constructor(message: string) {
    super({ code: "permission_denied", message });
  }
}
