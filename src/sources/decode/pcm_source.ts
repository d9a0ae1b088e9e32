import type { ByteSource } from "./bytes/byte_source.ts";

/** A stretch of a sound, in frames. The end is exclusive; null means the sound's own end. */
export interface Region {
  start: number;
  end: number | null;
}

/** The gain that brings a track, or its album, to a common loudness, and its highest sample. */
export type ReplayGain = Partial<Record<"track" | "album", { db: number; peak: number | null }>>;

/** A sound's tags, and other facts about it that affect how it is played. */
export interface SoundDetails {
  title?: string | null | undefined;
  artist?: string | null | undefined;
  /** The region that the sound's author meant to be repeated. */
  loop?: Region | null | undefined;
  /** The speaker of each channel, as `speakers.ts` writes it, or `AMBISONIC`. */
  layout?: string | null | undefined;
  replayGain?: ReplayGain | undefined;
  /** True for a download whose server stated no size. */
  sizeless?: boolean | undefined;
  /** True if the sound never ends, so there is nothing to loop. */
  endless?: boolean;
  /**
   * Set if the sound arrives by a clock of its own, as an input does, in pieces of up to this
   * length.
   */
  burstSeconds?: number;
  /** How far ahead to read a source that now and then takes longer than its pace suggests. */
  aheadSeconds?: number;
  /** True if another thread does the decoding, so that reading does not block the caller. */
  readOffThread?: boolean;
}

/** How soon data can be expected: from a disk, over a network, or whenever its maker likes. */
export type Pace = "local" | "network" | "live";

/**
 * The interface through which all sound enters the engine. Only `close` may be called while another
 * call is pending.
 */
export interface PcmSource {
  readonly sampleRate: number;
  readonly channels: number;
  /**
   * The length as a hint for progress bars, or null if unknown. Only `read` says where the sound
   * really ends.
   */
  readonly frames: number | null;
  readonly details: SoundDetails;
  readonly pace: Pace;
  /** Writes interleaved frames to the start of `into` and returns how many. 0 means the end. */
  read(into: Float32Array): number | Promise<number>;
  /**
   * Moves to a frame. Absent if the source cannot seek. After a seek past the end, `read` returns
   * 0.
   */
  seek?: ((frame: number) => void | Promise<void>) | undefined;
  close(): void | Promise<void>;
}

/** What opening a sound needs from the playback that wants it. */
export interface OpenContext {
  /** The sound as error messages name it, already quoted. */
  name: string;
  /** The speakers that a sound of over two channels is to be put on. Default: stereo. */
  speakers?: string;
  /** Aborted when the sound is no longer wanted. */
  signal: AbortSignal;
  /** Reports damage that does not stop the sound from playing. */
  warn(message: string): void;
  /** Counts samples that were not finite, and were silenced. */
  repaired?(samples: number): void;
  /** Present if the sound is played while it is read, and absent if it is only being loaded. */
  listening?: Listening;
}

/** The calls that a source can make to the playback that is playing it. */
export interface Listening {
  /**
   * Whether the playback runs in real time, so that a source which has dropped is worth waiting
   * for.
   */
  realTime: boolean;
  outputRate(): Promise<number>;
  /** Reports the title of the sound that is being read at this moment. */
  titled(title: string): void;
  /** Reports the problem that keeps sound from arriving. Null reports that the problem is over. */
  reportProblem(message: string | null): void;
  /**
   * Runs work that blocks the thread, such as an import, after mixing ahead so that other sounds
   * have no gap.
   */
  mixingAhead<Result>(work: () => Promise<Result>): Promise<Result>;
}

/** Opens encoded sound. The source owns the bytes, and they are closed if it fails. */
export type Decode = (bytes: ByteSource, context: OpenContext) => Promise<PcmSource>;

/** Imports a module that few sounds need, without leaving a gap in the sounds that are playing. */
export function loadLate<Module>(
  { listening }: OpenContext,
  load: () => Promise<Module>,
): Promise<Module> {
  return listening?.mixingAhead(load) ?? load();
}

/** Returns a source that forwards to `source`, except for the members in `changes`. */
export function derive(source: PcmSource, changes: Partial<PcmSource>): PcmSource {
  return {
    sampleRate: source.sampleRate,
    channels: source.channels,
    frames: source.frames,
    details: source.details,
    pace: source.pace,
    read: (into) => source.read(into),
    seek: source.seek && ((frame) => source.seek!(frame)),
    close: () => source.close(),
    ...changes,
  };
}

/** Reads until `into` is full or the source ends, and returns how many frames were read. */
export async function readFully(source: PcmSource, into: Float32Array): Promise<number> {
  let frames = 0;
  while (frames * source.channels < into.length) {
    const count = await source.read(into.subarray(frames * source.channels));
    if (count === 0) break;
    frames += count;
  }
  return frames;
}

/** Reads and drops up to `frames`, and returns how many were dropped. */
export async function discard(
  source: Pick<PcmSource, "read" | "channels">,
  frames: number,
): Promise<number> {
  const scratch = new Float32Array(Math.min(frames, 16384) * source.channels);
  let dropped = 0;
  while (dropped < frames) {
    const count = await source.read(scratch.subarray(0, (frames - dropped) * source.channels));
    if (count === 0) break;
    dropped += count;
  }
  return dropped;
}

/**
 * Adds `seek` to a source that can only be restarted. A seek decodes forward to the frame, after a
 * restart if it goes back.
 */
export function seekByRestarting(first: PcmSource, restart: () => Promise<PcmSource>): PcmSource {
  let source = first;
  let position = 0;
  let closed = false;
  return derive(first, {
    async read(into) {
      const frames = await source.read(into);
      position += frames;
      return frames;
    },
    async seek(frame) {
      if (frame < position) {
        const old = source;
        source = await restart();
        position = 0;
        if (source !== old) await old.close();
        if (closed) return source.close();
        if (source.channels !== first.channels || source.sampleRate !== first.sampleRate) {
          throw new Error("its format changed when it was opened again");
        }
      }
      position += await discard(source, frame - position);
    },
    close() {
      closed = true;
      return source.close();
    },
  });
}

/** Copies `parts`, one after another, into a new array. */
export function joinSamples(parts: Float32Array[]): Float32Array {
  const joined = new Float32Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((offset, part) => (joined.set(part, offset), offset + part.length), 0);
  return joined;
}
