// A request times out only when no byte comes. A server can send bytes for ever and still give no
// sound, so the wait for sound is timed here.
import { derive } from "../decode/pcm_source.ts";
import { type FetchObserver, type Network, Soundless, STATION_TIMEOUT_MS } from "./network.ts";
import type { Tuned } from "./tuned.ts";

const MAX_TICK_MS = 100;
/** A trickle is under half the lowest bit rate of MP3. */
const TRICKLE_BYTES_PER_MS = 0.5;
/** A wait is over once it has given a tenth of the timeout in sound, or this much. */
const ENOUGH_SOUND_MS = 1000;

const tickOf = ({ timeoutMs }: Network): number => Math.min(MAX_TICK_MS, timeoutMs / 10);

/** Tells the listener why a sound is not coming, whichever of its addresses is being tried. */
export class Silence implements Disposable {
  readonly #timer: ReturnType<typeof setTimeout>;
  #said: string | null = null;

  constructor(readonly network: Network) {
    const { name, timeoutMs } = network;
    // Each step of an opening may be in time while their sum is not. A step's own failure says more,
    // so this timer lets it go first.
    this.#timer = setTimeout(
      () => this.say(`${name} has given no sound in ${timeoutMs / 1000} s. Sonal keeps trying.`),
      timeoutMs + 3 * tickOf(network),
    );
  }

  say(message: string): void {
    const { listening, warn, signal } = this.network;
    this.stopTimer();
    if (signal.aborted) return;
    if (listening) listening.troubled(message);
    else if (message !== this.#said) warn(message);
    this.#said = message;
  }

  end(): void {
    if (this.#said === null || !this.network.listening) return;
    this.#said = null;
    this.network.listening.troubled(null);
  }

  stopTimer(): void {
    clearTimeout(this.#timer);
  }

  [Symbol.dispose](): void {
    this.stopTimer();
  }
}

/** Times the waits for one address's sound. It reports a long one, or gives the address up. */
export class Watchdog implements FetchObserver {
  /** Requests made with this are counted, and are aborted if the address is given up. */
  readonly network: Network;
  /** A broadcast that falls far behind is given up, while a download may take as long as it needs. */
  live = false;
  /** A download that states no size may be a broadcast that does not say so. */
  sizeless = false;
  /** Whether live HLS is waiting for its next segment to be made. */
  idle = false;
  /** Whether a segment has gone to the decoder since the last sound, which makes `idle` no excuse. */
  owesSound = false;
  readonly #abort = new AbortController();
  #timer: ReturnType<typeof setInterval> | undefined;
  #waiting = false;
  #waitedMs = 0;
  #soundMs = 0;
  /** The time and the bytes since the last verdict, or since the last sound. */
  #window = { ms: 0, bytes: 0 };
  #byteAt = -Infinity;

  /** `replaceable` says that another address can be tried, which holds until this one has played. */
  constructor(network: Network, readonly silence: Silence, private replaceable: boolean) {
    const signal = AbortSignal.any([this.#abort.signal, network.signal]);
    this.network = { ...network, signal, watchdog: this };
  }

  received(bytes: number): void {
    this.#window.bytes += bytes;
    this.#byteAt = performance.now();
  }

  /** Counts the time that `work` takes. If the address is given up meanwhile, this throws why. */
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

  /** Opens the address's sound, and goes on to time its reads. */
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
      // A machine that was asleep has not been waiting for the server.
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
