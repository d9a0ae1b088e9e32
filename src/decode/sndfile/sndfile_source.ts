import { type ByteSource, isLocal } from "../bytes/byte_source.ts";
import type { Inspection } from "../inspect/inspection.ts";
import {
  discard,
  type OpenContext,
  type Pace,
  type PcmSource,
  type SoundDetails,
} from "../pcm_source.ts";
import type { Reader } from "./decode_thread.ts";

/** Longer than this is libsndfile's arithmetic on a size that was only claimed. */
const LONGEST_REAL = 2 ** 36;
/** A block-coded file may end this much short of its header without anything being wrong. */
const SLACK_SECONDS = 0.05;

export interface SndfileSetup {
  inspection: Inspection;
  context: OpenContext;
  bytes: ByteSource;
  /** Opens the file afresh. Absent for a stream. */
  reopen?: () => Promise<Reader>;
}

export function truncationWarning(name: string): string {
  return `${name} is cut short or damaged. Playing what is there.`;
}

/** A libsndfile handle as a source. */
export class SndfileSource implements PcmSource {
  readonly sampleRate: number;
  readonly channels: number;
  readonly frames: number | null;
  readonly details: SoundDetails;
  readonly pace: Pace;
  readonly seek?: (frame: number) => Promise<void>;
  readonly #setup: SndfileSetup;
  /** What the file promises, when that is more than a guess. */
  readonly #promised: number | null;
  #reader: Reader;
  #position = 0;
  #pastEnd = false;
  #closed = false;

  constructor(reader: Reader, setup: SndfileSetup) {
    const { header } = reader;
    const { frames, declaredFrames, details, truncated } = setup.inspection;
    const own = header.frames !== null && header.frames < LONGEST_REAL ? header.frames : null;
    this.#reader = reader;
    this.#setup = setup;
    this.#promised = frames === undefined ? declaredFrames ?? own : null;
    this.sampleRate = header.sampleRate;
    this.channels = header.channels;
    this.frames = frames === undefined ? this.#promised : frames;
    this.pace = isLocal(setup.bytes) ? "local" : "network";
    this.details = {
      title: details?.title ?? header.title,
      artist: details?.artist ?? header.artist,
      loop: details?.loop ?? header.loop,
      layout: details?.layout,
    };
    if (setup.reopen) this.seek = (frame) => this.#seek(frame, setup.reopen!);
    if (truncated) setup.context.warn(truncationWarning(setup.context.name));
  }

  /** How far into its view the decoder has read. */
  get bytePosition(): number {
    return this.#reader.bytePosition;
  }

  async read(into: Float32Array): Promise<number> {
    if (this.#pastEnd) return 0;
    const frames = await this.#reader.read(into);
    this.#position += frames;
    if (frames > 0 || this.#closed) return frames;
    const { inspection, bytes, context } = this.#setup;
    const framesMissing = (this.#promised ?? 0) - this.#position > SLACK_SECONDS * this.sampleRate;
    const bytesMissing = bytes.access === "stream" &&
      (inspection.end ?? 0) > (bytes.size ?? Infinity);
    if (framesMissing || bytesMissing) context.warn(truncationWarning(context.name));
    return 0;
  }

  async #seek(frame: number, reopen: () => Promise<Reader>): Promise<void> {
    this.#pastEnd = frame > 0 && frame >= (this.#reader.header.frames ?? Infinity);
    this.#position = frame;
    if (this.#pastEnd || await this.#reader.seek(frame) || this.#closed) return;
    // Some codecs cannot seek, and a failed seek leaves others unusable: start over and decode.
    await this.#reader.close();
    this.#reader = await reopen();
    if (this.#closed) return this.#reader.close();
    const read = (into: Float32Array): Promise<number> => this.#reader.read(into);
    this.#position = await discard({ channels: this.channels, read }, frame);
  }

  close(): Promise<void> {
    this.#closed = true;
    return this.#reader.close();
  }
}
