import { RateConverter } from "../../dsp/rate_converter.ts";
import { STEREO } from "../../dsp/speakers.ts";
import { checkFormat, foldDown, sanitised } from "./fold_down.ts";
import { discard, type OpenContext, type PcmSource } from "./pcm_source.ts";

/** One of several sounds that follow one another, each in a format of its own. */
export interface JoinedPart {
  source: PcmSource;
  /** The part's exact length, if that is known. */
  frames: number | null;
  /** Opens the next part. Call this once this part has been read to its end. */
  next(): Promise<JoinedPart | null>;
  /**
   * Skips a part of unknown length without decoding it. If the part ends by `frame`, returns its
   * length and a way to open the next part.
   */
  skip?(frame: number): Promise<{ frames: number; next(): Promise<JoinedPart | null> } | null>;
}

/** What is known about all the parts of a joined sound together. */
export interface Whole {
  /** The total length. If it is left out, the first part's length is used. */
  seconds?: number | null;
  /** The highest sample rate among the parts. */
  sampleRate?: number | undefined;
  /** Whether every part is known to have at most two channels. */
  stereo?: boolean;
}

/** A rate at or above this keeps everything audible, whatever the rates of later parts. */
export const FULL_RATE = 44_100;
const DEFAULT_RATE = 48_000;
const READ_FRAMES = 4096;

/**
 * Chooses the rate for a sound that begins as `first` and may continue at any rate. A low rate is
 * raised to the output's, which costs no extra resampling.
 */
export async function joinedRate(
  first: Pick<PcmSource, "sampleRate" | "pace">,
  { listening }: OpenContext,
): Promise<number> {
  if (first.sampleRate >= FULL_RATE) return first.sampleRate;
  const wanted = await listening?.outputRate() ?? (first.pace === "local" ? DEFAULT_RATE : 0);
  return Math.max(first.sampleRate, wanted);
}

/** A sound's title in the form that stations use: "Artist - Title". */
function streamTitleOf({ details: { artist, title } }: PcmSource): string {
  return title ? [artist, title].filter(Boolean).join(" - ") : "";
}

class Joined {
  readonly channels: number;
  #part: JoinedPart;
  /** The current part's sound, remixed to `speakers`. */
  #sound: PcmSource;
  /**
   * The seconds before the current part, and how many of the part's own frames have been passed.
   */
  #partStart = 0;
  #partFrames = 0;
  /**
   * The converter keeps its state from part to part, because the parts may be pieces of one
   * continuous sound.
   */
  readonly #converter: RateConverter;
  readonly #scratch: Float32Array;
  #converted = new Float32Array(0);
  #ended = false;
  #closed = false;

  constructor(
    first: JoinedPart,
    readonly sampleRate: number,
    readonly speakers: string,
    readonly context: OpenContext,
  ) {
    this.channels = speakers.length;
    this.#part = first;
    this.#sound = this.#fit(first.source);
    this.#converter = new RateConverter(sampleRate, this.channels);
    this.#scratch = new Float32Array(READ_FRAMES * this.channels);
  }

  async read(into: Float32Array): Promise<number> {
    while (this.#converted.length === 0 && !this.#ended && !this.#closed) {
      const { sampleRate } = this.#sound, direct = sampleRate === this.sampleRate;
      const frames = await this.#sound.read(direct ? into : this.#scratch);
      if (this.#closed) return 0;
      this.#partFrames += frames;
      if (frames > 0 && direct) return frames;
      if (frames > 0) {
        const samples = this.#scratch.subarray(0, frames * this.channels);
        this.#converted = this.#converter.convert(samples, sampleRate);
        continue;
      }
      await this.#enter(await this.#part.next());
      if (this.#ended || this.#sound.sampleRate !== sampleRate) {
        this.#converted = this.#converter.finish();
      }
    }
    const given = this.#converted.subarray(0, into.length - into.length % this.channels);
    into.set(given);
    this.#converted = this.#converted.subarray(given.length);
    return given.length / this.channels;
  }

  async seek(frame: number, openFirst: () => Promise<JoinedPart>): Promise<void> {
    const within = (): number =>
      Math.round((frame / this.sampleRate - this.#partStart) * this.#sound.sampleRate);
    this.#converter.reset();
    this.#converted = new Float32Array(0);
    this.#ended = false;
    if (within() < (this.#sound.seek ? 0 : this.#partFrames)) {
      await this.#enter(await openFirst());
      this.#partStart = 0;
    }
    while (!this.#ended && !this.#closed) {
      const part = this.#part, sound = this.#sound, wanted = within();
      const skipped = await part.skip?.(wanted);
      if (skipped) {
        this.#partFrames = skipped.frames;
        await this.#enter(await skipped.next());
        continue;
      }
      if (sound.seek) {
        this.#partFrames = Math.max(0, Math.min(wanted, (part.frames ?? Infinity) - 1));
        await sound.seek(this.#partFrames);
      }
      // The next part can be opened only after this one has been read to its end.
      this.#partFrames += await discard(sound, Math.max(0, wanted - this.#partFrames));
      if (this.#partFrames >= wanted) return;
      await this.#enter(await part.next());
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#converter.reset();
    await this.#part.source.close();
  }

  #fit(source: PcmSource): PcmSource {
    checkFormat(source, this.context.name);
    source = sanitised(source, this.context);
    // Mono is made stereo first, so that it goes to the front pair as it does when it is played
    // alone.
    const narrow = source.channels === 1 && this.speakers !== STEREO;
    return foldDown(narrow ? foldDown(source, STEREO, true) : source, this.speakers, true);
  }

  async #enter(next: JoinedPart | null): Promise<void> {
    if (!next) return void (this.#ended = true);
    const previous = this.#part;
    this.#partStart += this.#partFrames / previous.source.sampleRate;
    this.#partFrames = 0;
    this.#part = next;
    await previous.source.close();
    if (this.#closed) return await next.source.close();
    this.#sound = this.#fit(next.source);
    if (streamTitleOf(next.source)) this.context.listening?.titled(streamTitleOf(next.source));
  }
}

/** Plays the parts as one sound, at a rate and with channels that can hold any of them. */
export async function joinParts(
  openFirst: () => Promise<JoinedPart>,
  whole: Whole,
  context: OpenContext,
): Promise<PcmSource> {
  const first = await openFirst(), { source } = first, { loop } = source.details;
  const speakers = !whole.stereo && context.speakers || STEREO;
  let joined: Joined;
  try {
    joined = new Joined(
      first,
      whole.sampleRate ?? await joinedRate(source, context),
      speakers,
      context,
    );
  } catch (error) {
    await source.close();
    throw error;
  }
  const { sampleRate } = joined;
  const scaled = (frames: number): number => Math.round(frames * sampleRate / source.sampleRate);
  return {
    sampleRate,
    channels: speakers.length,
    frames: whole.seconds === undefined
      ? first.frames && scaled(first.frames)
      : whole.seconds && Math.round(whole.seconds * sampleRate),
    details: {
      ...source.details,
      layout: speakers,
      loop: loop && { start: scaled(loop.start), end: loop.end && scaled(loop.end) },
    },
    pace: source.pace,
    read: (into) => joined.read(into),
    seek: source.seek && ((frame) => joined.seek(frame, openFirst)),
    close: () => joined.close(),
  };
}
