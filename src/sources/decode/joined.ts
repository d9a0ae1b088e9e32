import { STEREO } from "../../dsp/speakers.ts";
import { checkFormat, foldDown } from "./fold_down.ts";
import { derive, discard, type OpenContext, type PcmSource } from "./pcm_source.ts";
import { resampled } from "./resampled.ts";

/** One of several files that have been joined end to end. */
export interface Part {
  source: PcmSource;
  /** Its exact length, if that is known. */
  frames: number | null;
  /** Opens the part after it, once this one has been read to its end. */
  next(): Promise<Part | null>;
}

/**
 * Plays the parts as one sound, in surround only if the first is, and at the first part's sample rate. `frames` is the length of
 * the whole, when that is more than the first part's.
 */
export async function joinParts(
  openFirst: () => Promise<Part>,
  frames: number | null | undefined,
  context: OpenContext,
): Promise<PcmSource> {
  let part = await openFirst();
  const { sampleRate } = part.source;
  const speakers = part.source.channels > 2 ? context.speakers ?? STEREO : STEREO;
  let sound: PcmSource;
  let closed = false;
  let ended = false;
  /** In frames of the whole: where `part` begins, and how far reading has got. */
  let partStart = 0, position = 0;

  async function enter(next: Part): Promise<void> {
    const previous = part;
    part = next;
    partStart = position;
    if (previous !== next) await previous.source.close();
    try {
      if (closed) throw new Error("it has been closed");
      checkFormat(part.source, context.name);
    } catch (error) {
      await part.source.close();
      throw error;
    }
    sound = resampled(foldDown(part.source, speakers, true), sampleRate);
  }

  async function read(into: Float32Array): Promise<number> {
    while (!ended && !closed) {
      const count = await sound.read(into);
      position += count;
      if (count > 0) return count;
      const next = await part.next();
      if (next) await enter(next);
      else ended = true;
    }
    return 0;
  }

  async function seek(frame: number): Promise<void> {
    ended = false;
    if (frame < partStart) {
      position = 0;
      await enter(await openFirst());
    }
    while (!closed) {
      const start = partStart;
      const length = part.frames === null
        ? Infinity
        : Math.floor(part.frames * sampleRate / part.source.sampleRate);
      const within = Math.max(0, Math.min(frame - start, length - 1));
      await sound.seek!(within);
      position = start + within;
      // Reading off the end of a part is what leads to the next.
      while (position < frame && partStart === start && !ended && !closed) {
        await discard({ channels: speakers.length, read }, 1);
      }
      if (position >= frame || ended) return;
    }
  }

  await enter(part);
  return derive(sound!, {
    frames: frames === undefined ? part.frames : frames,
    read,
    seek: part.source.seek && seek,
    close() {
      closed = true;
      return part.source.close();
    },
  });
}
