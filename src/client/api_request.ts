/** The parts of a request that its path does not give. */
interface RequestOptions {
  method: string;
  body?: object | undefined;
  token?: string | undefined;
  signal?: AbortSignal | undefined;
}

/**
 * Sends a JSON request to `/api` of the server at `root`. `problem` is null if the request
 * succeeded. Only a failure to connect, or an abort, is thrown.
 */
export async function apiRequest(
  root: string,
  path: string,
  { method, body, token, signal }: RequestOptions,
): Promise<{ status: number; answer: unknown; problem: string | null }> {
  const response = await fetch(`${root}/api${path}`, {
    method,
    headers: {
      "content-type": "application/json",
      ...token && { authorization: `Bearer ${token}` },
    },
    body: body ? JSON.stringify(body) : null,
    signal: signal ?? null,
  });
  const { ok, status } = response, answer = await response.json().catch(() => null);
  const problem = answer?.error ?? `${root} answered ${status}, and not as a Sonal server does.`;
  return { status, answer, problem: ok && answer !== null ? null : String(problem) };
}
