import { SonicEngineError } from "../../api/error.ts";
import { printable } from "../../support/text.ts";
import type { Puller } from "../../support/threads/puller.ts";
import type { OpenContext } from "../decode/pcm_source.ts";
import { Cookies } from "./cookies.ts";

/**
 * The timeout for a station's body. A station sends constantly, so it can be given up sooner than a
 * file's server.
 */
export const STATION_TIMEOUT_MS = 6000;

/** The context for fetching a sound. */
export interface Network extends OpenContext {
  /** How long a server may send nothing. */
  timeoutMs: number;
  /** With none, no cookie is kept or sent. */
  cookies?: Cookies;
  /** The watchdog is told what arrives, so that it can name the cause of a long wait. */
  watchdog?: FetchObserver;
}

/** What the code that fetches a sound reports to the `Watchdog` that times it. */
export interface FetchObserver {
  /**
   * True for a broadcast, which is given up if it falls far behind. A download may take any time.
   */
  live: boolean;
  /** True for a download that states no size, which may be an undeclared broadcast. */
  sizeless: boolean;
  /** True while live HLS is waiting for its next segment to be published. */
  idle: boolean;
  /**
   * True if a segment has gone to the decoder since the last sound. Idle time then counts as
   * waiting.
   */
  owesSound: boolean;
  received(bytes: number): void;
}

/** A server's response, whether it came through `fetch` or a bare socket. */
export interface Answer {
  status: number;
  statusText: string;
  headers: Headers;
  body: Puller<Uint8Array>;
  /** Whether the status line began with SHOUTcast's `ICY` instead of `HTTP`. */
  icy: boolean;
}

/** The settings for a download that belongs to no playback, and so is never aborted. */
export function standaloneNetwork(name: string, timeoutMs: number): Network {
  return {
    name,
    signal: new AbortController().signal,
    warn() {},
    timeoutMs,
    cookies: new Cookies(),
  };
}

export class FetchFailure extends SonicEngineError {
  /** The cause without the sound's name, safe to print. */
  readonly problem: string;

  constructor(name: string, problem: string, retryable = true) {
    const message = `Could not fetch ${name}: ${printable(problem)}`;
    super({ code: "invalid_source", message, retryable });
    this.problem = printable(problem);
  }
}

/** The server sent different content when it was asked again after a break. */
export class ContentChanged extends FetchFailure {
  constructor(name: string) {
    super(name, "it broke off, and the server now sends something else", false);
  }
}

/** The server went on sending, but too slowly to play, or something that is not sound. */
export class Soundless extends FetchFailure {}

/** The server sent nothing for the whole of a timeout. */
export class TimedOut extends FetchFailure {}

/** The server answered with a status other than success. */
export class BadStatus extends FetchFailure {
  constructor(name: string, readonly status: number, statusText: string) {
    const retryable = status >= 500 || status === 408 || status === 429;
    super(name, `the server answered ${status} ${statusText}`.trim(), retryable);
  }
}
