import type { BackendEvent } from "../api/backend.ts";
import { failure, toEngineError } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";
import type { SoundFormat, Source, StreamSource } from "../api/sources.ts";
import { concatenate } from "../sources/decode/bytes/byte_source.ts";
import { type Clip, readWhole } from "../sources/feed/clip.ts";
import { isClip } from "../sources/feed/clip_cache.ts";
import type { SoundLibrary } from "../sources/feed/sound_library.ts";
import { pullFrom } from "../support/threads/puller.ts";
import { nameOf } from "./source_name.ts";

/** A sound that is decoded whole, and its name for messages. */
export interface LoadedSound {
  clip: Clip;
  name: string;
}

interface Slot {
  abort: AbortController;
  bytes: number;
  loading?: Promise<LoadedSound>;
  sound?: LoadedSound;
}

async function gather(
  stream: StreamSource["stream"],
  reserve: (bytes: number) => void,
  signal: AbortSignal,
): Promise<Uint8Array> {
  const { pull, cancel } = pullFrom(stream), parts: Uint8Array[] = [];
  signal.addEventListener("abort", cancel);
  for (let size = 0, part; (part = await pull());) {
    parts.push(new Uint8Array(part.buffer, part.byteOffset, part.byteLength).slice());
    reserve(size += part.byteLength);
  }
  return concatenate(parts);
}

/** The sounds that are kept until they are unloaded. */
export class LoadedSounds {
  readonly #slots = new Map<string, Slot>();
  #bytes = 0;

  constructor(readonly library: SoundLibrary, readonly emit: (event: BackendEvent) => void) {}

  /** Gives a sound, which is still loading only if the runtime has been started again. */
  get(id: string): LoadedSound | Promise<LoadedSound> {
    const slot = this.#slots.get(id);
    if (slot) return slot.sound ?? slot.loading!;
    throw failure(
      "invalid_source",
      "The sound was lost when the audio thread stopped. Load it again.",
    );
  }

  /** Gives a copy of a sound's interleaved samples. */
  async samplesOf(id: string): Promise<Float32Array> {
    return (await this.get(id)).clip.samples.slice();
  }

  async load(id: string, source: Source): Promise<SoundFormat> {
    const slot: Slot = { abort: new AbortController(), bytes: 0 };
    this.#slots.set(id, slot);
    try {
      slot.sound = await (slot.loading = this.#decode(id, source, slot));
    } catch (error) {
      this.unload(id);
      throw toEngineError(error, "invalid_source", `Could not read ${nameOf(source)}`);
    }
    const { samples, sampleRate, channels } = slot.sound.clip;
    return {
      duration_ms: 1000 * samples.length / channels / sampleRate,
      sample_rate: sampleRate,
      channels,
    };
  }

  unload(id: string): void {
    const slot = this.#slots.get(id);
    if (!slot) return;
    this.#slots.delete(id);
    this.#bytes -= slot.bytes;
    slot.abort.abort();
  }

  async dispose(): Promise<void> {
    const slots = [...this.#slots];
    for (const [id] of slots) this.unload(id);
    await Promise.allSettled(slots.map(([, slot]) => slot.loading));
  }

  async #decode(id: string, source: Source, slot: Slot): Promise<LoadedSound> {
    const name = nameOf(source), { signal } = slot.abort;
    const reserve = (bytes: number): void => {
      signal.throwIfAborted();
      this.#bytes += bytes - slot.bytes;
      slot.bytes = bytes;
      if (this.#bytes <= LIMITS.loaded_bytes) return;
      throw failure(
        "engine_busy",
        `Loading ${name} would pass the limit of ${LIMITS.loaded_bytes} bytes of loaded sound. Dispose of others, or give it to play, which streams it.`,
      );
    };
    // With all of a stream at hand, its format can be kept as it is, and need not leave room for changes.
    if (source.kind === "stream") {
      source = { kind: "memory", data: await gather(source.stream, reserve, signal) };
    }
    const sound = await this.library.open(source, {
      playback_id: id,
      loops: false,
      queued: () => false,
      name,
      signal,
      warn: (message) => this.emit({ event: "warning", data: { playback_id: null, message } }),
    });
    let clip: Clip;
    if (isClip(sound)) {
      reserve((clip = sound).samples.byteLength);
    } else {
      const close = (): void => void Promise.allSettled([sound.source.close()]);
      signal.addEventListener("abort", close);
      try {
        if (sound.source.details.endless) {
          throw failure(
            "invalid_source",
            `Sonal cannot load ${name}, which never ends. Give it to play.`,
          );
        }
        signal.throwIfAborted();
        clip = await readWhole(sound.source, reserve);
      } finally {
        signal.removeEventListener("abort", close);
        await sound.source.close();
      }
    }
    if (clip.samples.length === 0) throw failure("invalid_source", `${name} holds no sound.`);
    return { clip, name };
  }
}
