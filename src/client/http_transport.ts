import { errorFrom, SonicEngineError } from "../api/error.ts";
import type { Transport } from "./sonic_client.ts";
import { apiRequest } from "./api_request.ts";

/** The options of {@linkcode httpTransport}. */
export interface HttpTransportOptions {
  /** The token that the server asks for, if it does. */
  token?: string | undefined;
  /** Aborts every request that is under way, and later ones. */
  signal?: AbortSignal | undefined;
}

/** Posts each command to `/api/engine/:command` of the server at `url`. */
export function httpTransport(
  url: string | URL,
  { token, signal }: HttpTransportOptions = {},
): Transport {
  const root = String(url).replace(/(\/api(\/engine)?)?\/*$/, "");
  return {
    async call(command: string, body: Record<string, unknown>): Promise<unknown> {
      const options = { method: "POST", body, token, signal };
      const { status, answer, problem: message } = await apiRequest(
        root,
        `/engine/${command}`,
        options,
      )
        .catch((cause) => Promise.reject(new Error(`Could not reach ${url}.`, { cause })));
      if (message === null) return answer;
      const code = status === 401 || status === 403
        ? "permission_denied"
        : status === 429
        ? "engine_busy"
        : "internal_error";
      throw errorFrom({ ...Object(answer), message }) ??
        new SonicEngineError({ code, message, retryable: status === 429 || status > 500 });
    },
  };
}
