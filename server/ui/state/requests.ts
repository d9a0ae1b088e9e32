import { forPeople } from "../text/wording.ts";
import { inform, notice, withdraw } from "./notices.ts";
import { soundOf } from "./store.ts";

/** A request on a connection that has died with no close would otherwise wait for ever. */
const TIMEOUT_MS = 10_000;
/** These requests wait for a download, an upload or a station, so they get no deadline. */
const SLOW = /^(say|media|mix|last-mix\/play|packs\/.+|presets\/.+\/load|sounds\/upload.*)$/;

export type Method = "GET" | "POST" | "PATCH" | "DELETE";

/** The server's own refusal. Any other failure of a request means that it was not reached. */
export class ApiError extends Error {
  constructor(readonly status: number, message: string) {
    super(message);
  }
}

let lineLost = new AbortController();

/** Fails every request that is under way, once the connection is known to be dead. */
export function abandonRequests(): void {
  lineLost.abort();
  lineLost = new AbortController();
}

export const pathTo = (list: string, id: string): string => `${list}/${encodeURIComponent(id)}`;

export async function request<Answer>(
  method: Method,
  path: string,
  body?: object,
  timeoutMs: number | null = SLOW.test(path) ? null : TIMEOUT_MS,
): Promise<Answer> {
  let response, answer;
  try {
    response = await fetch(`api/${path}`, {
      method,
      body: body instanceof Blob ? body : body ? JSON.stringify(body) : null,
      signal: timeoutMs ? AbortSignal.timeout(timeoutMs) : lineLost.signal,
    });
    // A proxy whose server is down answers with a page of its own, which fails here.
    answer = await response.json();
  } catch {
    throw new Error("The server cannot be reached.");
  }
  withdraw("unreachable");
  if (!response.ok) throw new ApiError(response.status, answer.error);
  return answer;
}

export const reword = (message: string): string => forPeople(message, (id) => soundOf(id).name);

export function complain(error: unknown): void {
  inform(reword((error as Error).message), error instanceof ApiError ? "error" : "unreachable");
}

/**
 * Resolves to whether a change succeeded. A failure is shown, and a success ends the error that
 * was being shown when it began.
 */
export async function attempt(change: Promise<unknown>): Promise<boolean> {
  const before = notice.value;
  try {
    await change;
  } catch (error) {
    complain(error);
    return false;
  }
  if (notice.value === before) withdraw("error");
  return true;
}

/** Sends a change, and resolves to whether it succeeded. The new state arrives as an event. */
export function send(path: string, body?: object, method: Method = "POST"): Promise<boolean> {
  return attempt(request(method, path, body));
}
