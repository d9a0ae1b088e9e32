import type { ByteSource } from "./bytes/byte_source.ts";

/** A stretch of a sound, in frames. The end is exclusive; null means the sound's own end. */
export interface Region {
  start: number;
  end: number | null;
}

/** The gain that brings a track, or its album, to a common loudness, and its highest sample. */
export type ReplayGain = Partial<Record<"track" | "album", { db: number; peak: number | null }>>;

/** What a sound says about itself. */
export interface SoundDetails {
  title?: string | null | undefined;
  artist?: string | null | undefined;
  /** The part that its author meant to be repeated. */
  loop?: Region | null | undefined;
  /** Where its channels belong, as `speakers.ts` writes it, or `AMBISONIC`. */
  layout?: string | null | undefined;
  replayGain?: ReplayGain | undefined;
  /** It is a download whose server named no size. */
  sizeless?: boolean | undefined;
  /** It never ends, so there is nothing to loop. */
  endless?: boolean;
  /** It comes by a clock of its own, in pieces of up to this length. */
  burstSeconds?: number;
  /** How far ahead it must be read, if now and then it takes longer than its pace suggests. */
  aheadSeconds?: number;
  /** Reading it does not hold up the thread that asks. */
  readOffThread?: boolean;
}

/** How soon data can be expected: from a disk, over a network, or whenever its maker likes. */
export type Pace = "local" | "network" | "live";

/** The one way in for sound. Only `close` may be called while another call is pending. */
export interface PcmSource {
  readonly sampleRate: number;
  readonly channels: number;
  /** A hint for progress bars, and null if unknown. Only `read` says where the sound ends. */
  readonly frames: number | null;
  readonly details: SoundDetails;
  readonly pace: Pace;
  /** Writes interleaved frames to the start of `into` and says how many. 0 is the end. */
  read(into: Float32Array): number | Promise<number>;
  /** Absent if it cannot. After a seek past the end, `read` gives 0. */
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
  /** Present if it is to be played as it is read. */
  listening?: Listening;
}

/** What a sound that is being played can ask of its playback, and tell it. */
export interface Listening {
  /** Whether it plays in real time, so that a source which has gone is worth waiting for. */
  realTime: boolean;
  outputRate(): Promise<number>;
  /** Names what is being read just now. */
  titled(title: string): void;
  /** Says why no sound is coming, or with null, that it is again. */
  troubled(message: string | null): void;
  /** Runs work that holds up the thread, such as an import, with no gap in other sounds. */
  unhurried<Result>(work: () => Promise<Result>): Promise<Result>;
}

/** Opens encoded sound. The source owns the bytes, and they are closed if it fails. */
export type Decode = (bytes: ByteSource, context: OpenContext) => Promise<PcmSource>;

/** Imports code that few sounds need. */
export function loadLate<Module>(
  { listening }: OpenContext,
  load: () => Promise<Module>,
): Promise<Module> {
  return listening?.unhurried(load) ?? load();
}

/** A source like `source`, but for `changes`. */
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

/** Reads until `into` is full or the source ends, and says how many frames that was. */
export async function readFully(source: PcmSource, into: Float32Array): Promise<number> {
  let frames = 0;
  while (frames * source.channels < into.length) {
    const count = await source.read(into.subarray(frames * source.channels));
    if (count === 0) break;
    frames += count;
  }
  return frames;
}

/** Reads and drops up to `frames`, and says how many there were. */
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

/** Gives a source that can only start over a `seek`, which decodes its way to the frame. */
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
