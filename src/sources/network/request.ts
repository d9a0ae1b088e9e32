// Every request that Sonal makes for a sound goes through here.
import { guessText } from "../../support/guess_text.ts";
import { messageOf, toEngineError } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import { pullFrom } from "../../support/threads/puller.ts";
import { VERSION } from "../../support/version.ts";
import { loadLate } from "../decode/pcm_source.ts";
import { type Answer, BadStatus, FetchFailure, type Network, TimedOut } from "./network.ts";

const REDIRECTS = [301, 302, 303, 307, 308];

/** A successful response, whose body throws if the server stops sending. */
export interface Reply extends Answer {
  /** The URL that answered, after redirects. */
  url: string;
  /** How long a read of the body may wait for bytes. */
  idleTimeoutMs: number;
}

function causeOf(error: unknown): string {
  return messageOf((error as Error).cause ?? error);
}

async function ask(
  url: URL,
  headers: Record<string, string>,
  network: Network,
  signal: AbortSignal,
): Promise<Answer> {
  try {
    const response = await fetch(url, { headers, signal, redirect: "manual" });
    const { status, statusText, body } = response;
    return {
      status,
      statusText,
      headers: response.headers,
      icy: false,
      body: pullFrom(body ?? ReadableStream.from([])),
    };
  } catch (error) {
    if (!/invalid HTTP (version|header|status)/.test(causeOf(error))) throw error;
    const { icyRequest } = await loadLate(network, () => import("./icy_request.ts"));
    return await icyRequest(url, headers, signal);
  }
}

/** Requests a URL, and follows its redirects. Throws unless the final status is a success. */
export async function request(
  address: string,
  extra: Record<string, string>,
  network: Network,
): Promise<Reply> {
  const { name, signal } = network, abort = new AbortController();
  const headers = { "User-Agent": `sonal/${VERSION}`, ...extra };
  let answer: Answer | undefined;
  function close(): void {
    signal.removeEventListener("abort", close);
    answer?.body.cancel();
    abort.abort();
  }
  // Awaits one network step, with a timeout. The timer runs only during the step, so a paused
  // playback does not time out.
  async function guarded<Result>(ms: number, waiting: () => Promise<Result>): Promise<Result> {
    let timedOut = false;
    // The body is cancelled too, since an abort does not always end a read that is waiting.
    const timer = setTimeout(() => (timedOut = true, close()), ms);
    try {
      const result = await waiting();
      if (timedOut) throw abort.signal.reason;
      return result;
    } catch (error) {
      close();
      if (error instanceof Deno.errors.NotCapable) throw toEngineError(error);
      if (timedOut) throw new TimedOut(name, `nothing came for ${ms / 1000} s`);
      throw new FetchFailure(name, causeOf(error).split(": ").at(-1)!);
    } finally {
      clearTimeout(timer);
    }
  }
  function refuse(problem: string): never {
    close();
    throw new FetchFailure(name, problem, false);
  }

  signal.throwIfAborted();
  signal.addEventListener("abort", close);
  let url = new URL(address);
  for (let redirects = 0;; redirects++) {
    const sent = { ...headers, ...await network.cookies?.headersFor(url) };
    answer = await guarded(network.timeoutMs, () => ask(url, sent, network, abort.signal));
    await network.cookies?.note(url, answer.headers, network);
    const location = REDIRECTS.includes(answer.status) && answer.headers.get("location");
    if (!location) break;
    answer.body.cancel();
    const next = URL.parse(headerText(location), url);
    if (!next || !isWeb(next)) refuse("it redirects to something that is not an http(s) URL");
    if (redirects === LIMITS.redirects) {
      refuse(`it is past the limit of ${LIMITS.redirects} redirects`);
    }
    url = next;
  }
  const { status, statusText, body } = answer;
  if (status < 200 || status >= 300) {
    close();
    throw new BadStatus(name, status, statusText);
  }
  const reply: Reply = {
    ...answer,
    url: url.href,
    idleTimeoutMs: network.timeoutMs,
    body: {
      async pull() {
        const chunk = await guarded(reply.idleTimeoutMs, () => body.pull());
        if (chunk) network.watchdog?.received(chunk.length);
        else close();
        return chunk;
      },
      cancel: close,
    },
  };
  return reply;
}

export function isWeb({ protocol }: URL): boolean {
  return protocol === "http:" || protocol === "https:";
}

/**
 * Decodes a header's value as text. `Headers` holds one character for each byte, whatever the
 * encoding was.
 */
export function headerText(value: string): string {
  return guessText(Uint8Array.from(value, (character) => character.charCodeAt(0)));
}
