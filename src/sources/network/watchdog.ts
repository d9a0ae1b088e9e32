// A request times out only when no byte comes. A server can send bytes for ever and still give no
// sound, so the wait for sound is timed here.
import { derive } from "../decode/pcm_source.ts";
import { type FetchObserver, type Network, Soundless, STATION_TIMEOUT_MS } from "./network.ts";
import type { Tuned } from "./tuned.ts";

const MAX_TICK_MS = 100;
/** A byte rate below this counts as a trickle. It is half the lowest bit rate of MP3. */
const TRICKLE_BYTES_PER_MS = 0.5;
/**
 * A wait counts as over once a tenth of the timeout has arrived as sound, or this much if that is
 * less.
 */
const ENOUGH_SOUND_MS = 1000;

const tickOf = ({ timeoutMs }: Network): number => Math.min(MAX_TICK_MS, timeoutMs / 10);

/**
 * Reports why a sound is not arriving. One instance serves all the URLs that are tried for the
 * sound.
 */
export class Silence implements Disposable {
  readonly #timer: ReturnType<typeof setTimeout>;
  #said: string | null = null;

  constructor(readonly network: Network) {
    const { name, timeoutMs } = network;
    // Each step of opening a sound may be in time while their sum is not. This timer fires a little
    // late, so that a step's own, more precise failure is reported first.
    this.#timer = setTimeout(
      () => this.say(`${name} has given no sound in ${timeoutMs / 1000} s. Sonal keeps trying.`),
      timeoutMs + 3 * tickOf(network),
    );
  }

  say(message: string): void {
    const { listening, warn, signal } = this.network;
    this.stopTimer();
    if (signal.aborted) return;
    if (listening) listening.reportProblem(message);
    else if (message !== this.#said) warn(message);
    this.#said = message;
  }

  end(): void {
    if (this.#said === null || !this.network.listening) return;
    this.#said = null;
    this.network.listening.reportProblem(null);
  }

  stopTimer(): void {
    clearTimeout(this.#timer);
  }

  [Symbol.dispose](): void {
    this.stopTimer();
  }
}

/** Times the waits for one URL's sound. It reports a long wait, or gives the URL up. */
export class Watchdog implements FetchObserver {
  /**
   * Requests made with this context have their bytes counted, and are aborted if the URL is given
   * up.
   */
  readonly network: Network;
  live = false;
  sizeless = false;
  idle = false;
  owesSound = false;
  readonly #abort = new AbortController();
  #timer: ReturnType<typeof setInterval> | undefined;
  #waiting = false;
  #waitedMs = 0;
  #soundMs = 0;
  /**
   * The time waited and the bytes received since the last check of the rate, or since the last
   * sound.
   */
  #window = { ms: 0, bytes: 0 };
  #byteAt = -Infinity;

  /**
   * `replaceable` says that another URL can be tried instead. It stops applying once this URL has
   * played.
   */
  constructor(network: Network, readonly silence: Silence, private replaceable: boolean) {
    const signal = AbortSignal.any([this.#abort.signal, network.signal]);
    this.network = { ...network, signal, watchdog: this };
  }

  received(bytes: number): void {
    this.#window.bytes += bytes;
    this.#byteAt = performance.now();
  }

  /**
   * Counts the time that `work` takes as waiting. If the URL is given up meanwhile, this throws the
   * reason.
   */
  async during<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    this.#waiting = true;
    this.#startTimer();
    try {
      return await work();
    } catch (error) {
      this.#abort.signal.throwIfAborted();
      throw error;
    } finally {
      this.#waiting = false;
    }
  }

  /** Opens the URL's sound, and wraps it so that its reads and seeks are timed too. */
  async open(work: () => Promise<Tuned>): Promise<Tuned> {
    const tuned = await this.during(work), { source } = tuned;
    tuned.source = derive(source, {
      read: async (into) => {
        const frames = await this.during(() => source.read(into));
        this.silence.stopTimer();
        if (frames > 0) this.#heard(1000 * frames / source.sampleRate);
        else this.#abort.signal.throwIfAborted();
        if (frames === 0 && !tuned.live) this.silence.end();
        return frames;
      },
      seek: source.seek && ((frame) => this.during(() => source.seek!(frame))),
      close: () => (this.stopTimer(), source.close()),
    });
    return tuned;
  }

  stopTimer(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  #startTimer(): void {
    const tickMs = tickOf(this.network);
    let tickedAt = performance.now();
    this.#timer ??= setInterval(() => {
      // A tick counts for at most two intervals, so that time in which the machine slept is not
      // blamed on the server.
      const ms = Math.min(performance.now() - tickedAt, 2 * tickMs);
      tickedAt = performance.now();
      if (!this.#waiting) this.stopTimer();
      else if (!this.idle || this.owesSound) this.#waited(ms);
    }, tickMs);
  }

  #heard(ms: number): void {
    this.owesSound = false;
    if ((this.#soundMs += ms) < Math.min(ENOUGH_SOUND_MS, this.network.timeoutMs / 10)) return;
    this.#waitedMs = this.#soundMs = 0;
    this.#window = { ms: 0, bytes: 0 };
    this.replaceable = false;
    this.silence.end();
  }

  #waited(ms: number): void {
    const { name, timeoutMs } = this.network, window = this.#window;
    this.#waitedMs += ms;
    // A server that has stopped sending altogether is left to its request's own timeout.
    if ((window.ms += ms) < timeoutMs || performance.now() - this.#byteAt > timeoutMs / 2) return;
    this.#window = { ms: 0, bytes: 0 };
    const trickles = window.bytes < TRICKLE_BYTES_PER_MS * window.ms, seconds = timeoutMs / 1000;
    const problem = trickles
      ? `it is too slow, as only a trickle came for ${seconds} s`
      : `it is too slow or is not audio, as next to no sound came for ${seconds} s`;
    // A station with a low bit rate needs a few seconds to open, however short the timeout is.
    const hopeless = trickles
      ? this.live || this.replaceable
      : this.#waitedMs >= STATION_TIMEOUT_MS && (this.live || this.replaceable && this.sizeless);
    if (hopeless) this.#abort.abort(new Soundless(name, problem));
    else this.silence.say(`${name} is not playing: ${problem}. Sonal keeps waiting.`);
  }
}
