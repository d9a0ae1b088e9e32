import type { Convolution } from "../api/chain.ts";
import { failure, messageOf, toEngineError } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";
import type { LoadedSource } from "../api/sources.ts";
import { Impulse } from "../effects/impulse.ts";
import { describe } from "../sources/decode/locate.ts";
import type { PcmSource } from "../sources/decode/pcm_source.ts";
import type { Clip } from "../sources/feed/clip.ts";
import { isClip } from "../sources/feed/clip_cache.ts";
import type { SoundLibrary } from "../sources/feed/sound_library.ts";
import type { LoadedSound, LoadedSounds } from "./loaded_sounds.ts";

const READ_FRAMES = 16_384;

/** Decodes the impulse responses of convolutions. One that nothing holds any more is collected. */
export class Impulses {
  readonly #ofEffect = new WeakMap<Convolution, Impulse>();
  /** A loaded sound keeps its impulse, so that a playback which uses it starts with no wait. */
  readonly #ofSound = new WeakMap<LoadedSound, Impulse>();
  /** The library gives one clip for as long as a file is unchanged, so its users share an impulse. */
  readonly #ofClip = new WeakMap<Clip, WeakRef<Impulse>>();
  readonly #loads = new Set<Promise<unknown>>();
  readonly #disposal = new AbortController();

  constructor(
    readonly library: SoundLibrary,
    readonly loaded: LoadedSounds,
    readonly speakers: number,
    readonly warn: (message: string) => void,
  ) {}

  /** The impulse of an effect, if that needs no wait. */
  find(effect: Convolution): Impulse | undefined {
    if (!this.#ofEffect.has(effect) && typeof effect.impulse !== "string") {
      const sound = this.#soundOf(effect);
      if (!(sound instanceof Promise)) this.#ofEffect.set(effect, this.#fromSound(sound));
    }
    return this.#ofEffect.get(effect);
  }

  async load(effect: Convolution, signal?: AbortSignal): Promise<void> {
    if (this.find(effect)) return;
    const loading = typeof effect.impulse === "string"
      ? this.#fromFile(
        effect.impulse,
        AbortSignal.any([this.#disposal.signal, signal ?? []].flat()),
      )
      : Promise.resolve(this.#soundOf(effect)).then((sound) => this.#fromSound(sound));
    this.#loads.add(loading);
    this.#ofEffect.set(effect, await loading.finally(() => this.#loads.delete(loading)));
  }

  async dispose(): Promise<void> {
    this.#disposal.abort();
    await Promise.allSettled(this.#loads);
  }

  #soundOf({ impulse }: Convolution): LoadedSound | Promise<LoadedSound> {
    return this.loaded.get((impulse as LoadedSource).sound_id);
  }

  #fromSound(sound: LoadedSound): Impulse {
    if (!this.#ofSound.has(sound)) this.#ofSound.set(sound, this.#fromClip(sound.clip, sound.name));
    return this.#ofSound.get(sound)!;
  }

  #fromClip(clip: Clip, name: string): Impulse {
    if (clip.samples.length === 0) throw refusal(name, "holds no sound");
    if (clip.samples.length / clip.channels > LIMITS.impulse_seconds * clip.sampleRate) {
      throw refusal(name, `is longer than the limit of ${LIMITS.impulse_seconds} s`);
    }
    const impulse = this.#ofClip.get(clip)?.deref() ?? new Impulse(clip, this.speakers);
    this.#ofClip.set(clip, new WeakRef(impulse));
    return impulse;
  }

  async #fromFile(asset_ref: string, signal: AbortSignal): Promise<Impulse> {
    const name = describe(asset_ref);
    const clip = await this.#decode(asset_ref, name, signal).catch((error) => {
      if (messageOf(error) === `${name} is empty.`) throw refusal(name, "holds no sound");
      throw toEngineError(error, "invalid_source", `Could not read the impulse ${name}`);
    });
    return this.#fromClip(clip, name);
  }

  async #decode(asset_ref: string, name: string, signal: AbortSignal): Promise<Clip> {
    const sound = await this.library.open({ kind: "asset", asset_ref }, {
      playback_id: "",
      loops: false,
      queued: () => false,
      name,
      signal,
      warn: this.warn,
    });
    if (isClip(sound)) return sound;
    const { source } = sound, close = (): void => void Promise.allSettled([source.close()]);
    signal.addEventListener("abort", close);
    try {
      if (source.details.endless) throw refusal(name, "never ends");
      return await readPastLimit(source, signal);
    } finally {
      signal.removeEventListener("abort", close);
      await source.close();
    }
  }
}

/**
 * Reads a source to its end, or to one frame past the limit. It fills one array, whose untouched
 * pages cost nothing, because joining parts would hold the thread up for too long.
 */
async function readPastLimit(source: PcmSource, signal: AbortSignal): Promise<Clip> {
  const { channels, sampleRate, details } = source;
  const room = new Float32Array((LIMITS.impulse_seconds * sampleRate + 1) * channels);
  let length = 0;
  for (let frames = 1; frames > 0 && length < room.length; length += frames * channels) {
    signal.throwIfAborted();
    frames = await source.read(room.subarray(length, length + READ_FRAMES * channels));
  }
  signal.throwIfAborted();
  return { samples: room.subarray(0, length), sampleRate, channels, details, warnings: [] };
}

function refusal(name: string, problem: string): Error {
  return failure("invalid_params", `A convolution's impulse, ${name}, ${problem}.`);
}
