import { HTTPException } from "npm:hono@^4.13.27/http-exception";
import type { ContentfulStatusCode } from "npm:hono@^4.13.27/utils/http-status";
import { MixerError } from "../../src/ambient/error.ts";
import { type ErrorCode, toEngineError } from "../../src/api/error.ts";

const MIXER_STATUSES = { unknown: 404, conflict: 409, storage: 500, download: 502 } as const;

const ENGINE_STATUSES: Partial<Record<ErrorCode, ContentfulStatusCode>> = {
  invalid_params: 400,
  invalid_source: 400,
  unsupported_format: 400,
  seek_unsupported: 400,
  synthesis_validation_failed: 400,
  synthesis_voice_not_found: 400,
  permission_denied: 403,
  method_not_found: 404,
  playback_not_found: 404,
  engine_busy: 409,
  lease_expired: 409,
};

export function refusal(status: ContentfulStatusCode, message: string): HTTPException {
  return new HTTPException(status, { message });
}

/**
 * Returns the status and body for an error. The engine's route adds the fields that `SonicClient`
 * needs.
 */
export function explain(error: unknown, isEngineRoute: boolean): [ContentfulStatusCode, object] {
  if (error instanceof HTTPException) return [error.status, { error: error.message }];
  if (error instanceof MixerError) return [MIXER_STATUSES[error.kind], { error: error.message }];
  const { code, message, retryable } = toEngineError(error).sonic;
  if (!isEngineRoute) {
    // On these routes a 404 or a 409 speaks of the mix, so the engine's own are failures.
    const status = ENGINE_STATUSES[code];
    return [status === 400 || status === 403 ? status : 500, { error: message }];
  }
  return [ENGINE_STATUSES[code] ?? 500, { error: message, code, retryable }];
}
