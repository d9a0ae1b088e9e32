import { type Action, type ActionName, ACTIONS } from "../../server/actions/table.ts";
import type { MixerState } from "../../src/ambient/types.ts";
import { apiRequest } from "../../src/client/api_request.ts";
import { quote } from "../../src/support/text.ts";
import type { Guest } from "../session/guest.ts";

const TIMEOUT_MS = 15_000;

/** Sends a request to the server. A `slow` one has no time limit. */
export type Ask = <Answer = MixerState>(
  method: string,
  path: string,
  body?: object,
  slow?: boolean,
) => Promise<Answer>;

export function connect(url: string, token: string | undefined): Ask {
  const root = url.replace(/\/$/, "");
  return async (method, path, body, slow) => {
    const signal = slow ? undefined : AbortSignal.timeout(TIMEOUT_MS);
    const reply = await apiRequest(root, path, { method, body, token, signal }).catch((error) => {
      if (error instanceof Deno.errors.NotCapable) throw error;
      throw new Error(`No server answers at ${quote(url)}. Start one with: sonal serve`);
    });
    if (reply.problem === null) return reply.answer as never;
    if (reply.status !== 401) throw new Error(reply.problem);
    const problem = token ? "refused the token" : "needs its token";
    throw new Error(`The server ${problem}. Give the one in its link as --token or SONAL_TOKEN.`);
  };
}

/** Asks the user's own server, which needs no token. */
export function askAsGuest(guest: Guest): Ask {
  return async (method, path, body) => {
    const [status, answer] = await guest.request(method, path, body);
    if (status === 200) return answer as never;
    throw new Error(Object(answer).error);
  };
}

/** Has the server carry out one of the mixer's actions, by the route that the table gives it. */
export function act(
  ask: Ask,
  name: ActionName,
  params: Record<string, unknown> = {},
): Promise<unknown> {
  const { route, slow }: Action = ACTIONS[name], { id, ...body } = params as { id?: string };
  const [method, path] = route!.split(" ") as [string, string];
  const address = path.replace(":id", () => encodeURIComponent(id!));
  return ask(method, address, method === "GET" ? undefined : body, slow);
}
