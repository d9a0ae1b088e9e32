import { failure, messageOf, SonicEngineError } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import { type JoinedPart, joinParts } from "../decode/joined.ts";
import { type Decode, derive, type PcmSource } from "../decode/pcm_source.ts";
import { Backoff } from "./backoff.ts";
import { Cookies } from "./cookies.ts";
import { ContentChanged, FetchFailure, type Network, Soundless } from "./network.ts";
import { SoftEdges } from "./soft_edges.ts";
import { type Found, Walk } from "./walk.ts";
import { Silence } from "./watchdog.ts";

/**
 * A connection that gave less sound than this counts as failed, so the next attempt waits longer.
 */
const WORKING_SECONDS = 2;
/**
 * A station that refuses connections, or that is being rendered offline, is given up after this
 * many timeouts.
 */
const TIMEOUTS_BEFORE_GIVING_UP = 2;

type Results = AsyncGenerator<Found | Error>;

/**
 * Plays everything that some URLs lead to as one sound: files in their order, and a station without
 * end.
 */
class Programme {
  readonly #abort = new AbortController();
  readonly #network: Network;
  readonly #silence: Silence;
  readonly #results: Results;
  /** The URLs that answered and then gave almost no sound. */
  readonly #flaky = new Set<string>();
  #backoff = new Backoff();

  constructor(readonly urls: readonly string[], network: Network, readonly decode: Decode) {
    const signal = AbortSignal.any([this.#abort.signal, network.signal]);
    this.#network = { ...network, signal, cookies: new Cookies() };
    this.#silence = new Silence(this.#network);
    this.#results = new Walk(this.#network, decode, this.#silence).through(urls);
  }

  async open(): Promise<PcmSource> {
    try {
      const source = await this.#open();
      return derive(source, { close: () => (this.#silence.stopTimer(), source.close()) });
    } catch (error) {
      this.#silence.stopTimer();
      throw error;
    }
  }

  async #open(): Promise<PcmSource> {
    const { found, errors } = await this.#first(this.#results);
    if (!found) throw this.#noneOf(errors);
    for (const { message } of errors) this.#network.warn(message);
    const { source, live, unmarked } = found.tuned, title = source.details.title ?? found.title;
    if (found.only && !live && !unmarked) {
      return derive(source, { details: { ...source.details, title } });
    }
    const whole = await joinParts(() => Promise.resolve(this.#partOf(found, live)), {
      seconds: null,
    }, this.#network);
    return derive(whole, {
      details: { ...whole.details, title, loop: null, endless: live, sizeless: live || unmarked },
      close: () => {
        this.#abort.abort();
        this.#network.listening?.reportProblem(null);
        return whole.close();
      },
    });
  }

  /** Returns the next sound that opens and is `wanted`, and the errors met before it. */
  async #first(
    results: Results,
    wanted = (_: Found): boolean => true,
  ): Promise<{ found?: Found; errors: Error[] }> {
    const errors: Error[] = [];
    for (let tries = 0; tries < LIMITS.dead_entries; tries++) {
      const { value, done } = await results.next();
      if (done) return { errors };
      if (value instanceof Error) errors.push(value);
      else if (wanted(value)) return { found: value, errors };
      else await value.tuned.source.close();
    }
    const limit =
      `${this.#network.name} is past the limit of ${LIMITS.dead_entries} entries in a row that fail.`;
    return { errors: [failure("invalid_source", `${limit} ${errors[0]?.message ?? ""}`.trim())] };
  }

  #noneOf([first, ...rest]: Error[]): Error {
    if (!first) return failure("invalid_source", `${this.#network.name} leads to no sound.`);
    if (rest.length === 0 || !(first instanceof SonicEngineError)) return first;
    const message = `None of the ${
      rest.length + 1
    } entries of ${this.#network.name} plays. ${first.message}`;
    return new SonicEngineError({ ...first.sonic, message });
  }

  #partOf(found: Found, fadesIn: boolean): JoinedPart {
    const { tuned } = found, { listening, warn } = this.#network;
    const edges = new SoftEdges(
      tuned.source,
      () => tuned.live,
      fadesIn,
      () => listening?.reportProblem(null),
    );
    const next = async (): Promise<JoinedPart | null> => {
      const { failure } = edges;
      this.#network.signal.throwIfAborted();
      if (tuned.live || (tuned.unmarked && failure instanceof ContentChanged)) {
        return this.#partOf(await this.#reconnect(found, edges), true);
      }
      if (failure && found.only) throw failure;
      if (failure) warn(messageOf(failure));
      const { found: following, errors } = await this.#first(this.#results);
      for (const { message } of errors) warn(message);
      if (following?.title) listening?.titled(following.title);
      return following ? this.#partOf(following, following.tuned.live) : null;
    };
    return { source: edges.source, frames: null, next };
  }

  async #reconnect(last: Found, { failure, seconds }: SoftEdges): Promise<Found> {
    const network = this.#network, { name, listening, timeoutMs, signal } = network;
    const cause = failure instanceof FetchFailure && !(failure instanceof ContentChanged)
      ? failure.problem
      : "the connection ended";
    const dropped = (cause: string): void =>
      listening?.reportProblem(`${name} has dropped (${cause}). Sonal keeps trying.`);
    dropped(cause);
    await last.tuned.source.close();
    if (seconds < WORKING_SECONDS) this.#flaky.add(last.url);
    else this.#backoff = new Backoff();
    for (let hopefulAt = performance.now();;) {
      await this.#backoff.wait(signal);
      const errors: Error[] = [], { resumeAt } = last.tuned;
      // The URL that was playing is tried first, since that needs no playlist. The other mirrors
      // come next.
      const searches: [readonly string[], Set<string>][] = [
        [[last.url], this.#flaky],
        [this.urls, new Set([last.url, ...this.#flaky])],
      ];
      if (this.#flaky.size > 0) searches.push([[...this.#flaky], new Set()]);
      for (const [urls, skipped] of searches) {
        const results = new Walk(network, this.decode, this.#silence, { skipped, resumeAt })
          .through(urls);
        const outcome = await this.#first(
          results,
          ({ tuned }) => tuned.live || tuned.unmarked === true,
        );
        if (outcome.found && skipped.size === 0) this.#flaky.clear();
        if (outcome.found) return { ...outcome.found, only: last.only };
        errors.push(...outcome.errors);
        for (const error of outcome.errors) if (error instanceof Soundless) dropped(error.problem);
      }
      const refused = errors.every((error) => !Object(error).sonic?.retryable);
      if (!refused && listening?.realTime) hopefulAt = performance.now();
      if (performance.now() - hopefulAt > TIMEOUTS_BEFORE_GIVING_UP * timeoutMs) {
        throw this.#noneOf(errors.slice(0, 1));
      }
    }
  }
}

/** Opens a URL, or the mirrors of a station. */
export function openProgramme(
  urls: readonly string[],
  network: Network,
  decode: Decode,
): Promise<PcmSource> {
  return new Programme(urls, network, decode).open();
}
