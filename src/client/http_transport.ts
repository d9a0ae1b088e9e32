import { errorFrom, SonicEngineError } from "../api/error.ts";
import type { Transport } from "./sonic_client.ts";

/** The options of {@linkcode httpTransport}. */
export interface HttpTransportOptions {
  /** The token that the server asks for, if it does. */
  token?: string;
  /** Aborts every request that is under way, and later ones. */
  signal?: AbortSignal;
}

/** Posts each command to `/api/engine/:command` of the server at `url`. */
export function httpTransport(
  url: string | URL,
  { token, signal }: HttpTransportOptions = {},
): Transport {
  const base = `${String(url).replace(/(\/api(\/engine)?)?\/*$/, "")}/api/engine/`;
  const headers = {
    "content-type": "application/json",
    ...token && { authorization: `Bearer ${token}` },
  };
  return {
    async call(method: string, params: Record<string, unknown>): Promise<unknown> {
      const response = await fetch(base + method, {
        method: "POST",
        headers,
        body: JSON.stringify(params),
        signal,
      })
        .catch((cause) => Promise.reject(new Error(`Could not reach ${url}.`, { cause })));
      const body = await response.json().catch(() => null);
      if (response.ok && body !== null) return body;
      const { status } = response;
      const message = String(
        body?.error ?? `${url} answered ${status}, and not as a Sonal server does.`,
      );
      const code = status === 401 || status === 403
        ? "permission_denied"
        : status === 429
        ? "engine_busy"
        : "internal_error";
      throw errorFrom({ ...body, message }) ??
        new SonicEngineError({ code, message, retryable: status === 429 || status > 500 });
    },
  };
}
