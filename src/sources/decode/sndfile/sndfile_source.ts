import { SF } from "../../../../ffi/sndfile/library.ts";
import { type ByteSource, isLocal } from "../bytes/byte_source.ts";
import type { Inspection } from "../inspect/inspection.ts";
import { loopOfTags } from "../inspect/vorbis_comment.ts";
import { replayGainOf } from "../replay_gain.ts";
import {
  discard,
  type OpenContext,
  type Pace,
  type PcmSource,
  type SoundDetails,
} from "../pcm_source.ts";
import type { Reader } from "./decode_thread.ts";

/**
 * A frame count above this is not real: libsndfile derived it from the huge size that is claimed
 * for a stream.
 */
const MAX_REAL = 2 ** 36;
/** A block-coded file may end this much short of its header without anything being wrong. */
const SLACK_SECONDS = 0.05;

/**
 * The most frames in a Vorbis page. libsndfile lands wrongly on a seek into the last page, so that
 * page is reached by decoding.
 */
const MAX_VORBIS_PAGE = 255 * 2048;

const FIRST_SKIP = 4096;

export interface SndfileSetup {
  inspection: Inspection;
  context: OpenContext;
  bytes: ByteSource;
  /** Opens the file afresh. Absent for a stream. */
  reopen?: (() => Promise<Reader>) | undefined;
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
  /** The length that the file declares, or null if the length is only a guess. */
  readonly #promised: number | null;
  #reader: Reader;
  #position = 0;
  #pastEnd = false;
  #closed = false;

  constructor(reader: Reader, private readonly setup: SndfileSetup) {
    const { header } = reader;
    const { frames, declaredFrames, details, truncated, uncertainEnd } = setup.inspection;
    const claimed = Math.round((header.frames ?? Infinity) * (uncertainEnd?.share ?? 1));
    const own = claimed < MAX_REAL ? claimed : null;
    this.#reader = reader;
    this.#promised = frames === undefined ? declaredFrames ?? own : null;
    this.sampleRate = header.sampleRate;
    this.channels = header.channels;
    this.frames = frames === undefined ? this.#promised : frames;
    this.pace = isLocal(setup.bytes) ? "local" : "network";
    const { tags = new Map() } = setup.inspection;
    this.details = {
      title: details?.title ?? header.title,
      artist: details?.artist ?? header.artist,
      loop: details?.loop ?? header.loop ?? loopOfTags(tags, header.sampleRate),
      layout: details?.layout,
      replayGain: details?.replayGain ?? replayGainOf(tags),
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
    const { inspection, bytes, context } = this.setup;
    const framesMissing = (this.#promised ?? 0) - this.#position > SLACK_SECONDS * this.sampleRate;
    const bytesMissing = bytes.access === "stream" &&
      (inspection.end ?? 0) > (bytes.size ?? Infinity);
    if (framesMissing || bytesMissing) context.warn(truncationWarning(context.name));
    return framesMissing && await this.#skipDamage() ? this.read(into) : 0;
  }

  /**
   * Skips a damaged stretch, and returns whether sound follows. The FLAC decoder gives up at a bad
   * block, but can seek to a good one after it.
   */
  async #skipDamage(): Promise<boolean> {
    const { reopen, inspection } = this.setup;
    if (!reopen || !inspection.format.endsWith("FLAC")) return false;
    for (let skip = FIRST_SKIP; this.#position + skip < this.#promised!; skip *= 2) {
      if (!await this.#startOver(reopen)) break;
      if (!await this.#reader.seek(this.#position + skip)) continue;
      this.#position += skip;
      return true;
    }
    this.#pastEnd = true;
    return false;
  }

  /** Opens the file again. Returns false if the source was closed meanwhile. */
  async #startOver(reopen: () => Promise<Reader>): Promise<boolean> {
    await this.#reader.close();
    this.#reader = await reopen();
    if (this.#closed) await this.#reader.close();
    return !this.#closed;
  }

  async #seek(frame: number, reopen: () => Promise<Reader>): Promise<void> {
    this.#pastEnd = frame > 0 && frame >= (this.#reader.header.frames ?? Infinity);
    this.#position = frame;
    if (this.#pastEnd) return;
    const read = (into: Float32Array): Promise<number> => this.#reader.read(into);
    const { format, frames } = this.#reader.header;
    const landing = (format & SF.SUBMASK) === SF.VORBIS
      ? Math.max(0, Math.min(frame, (frames ?? Infinity) - MAX_VORBIS_PAGE))
      : frame;
    if (await this.#reader.seek(landing) || this.#closed) {
      return void await discard({ channels: this.channels, read }, frame - landing);
    }
    // Some codecs cannot seek, and a failed seek leaves others unusable: start over and decode.
    if (!await this.#startOver(reopen)) return;
    this.#position = await discard({ channels: this.channels, read }, frame);
  }

  close(): Promise<void> {
    this.#closed = true;
    return this.#reader.close();
  }
}
