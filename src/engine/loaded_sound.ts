import { failure } from "../api/error.ts";
import type { Playback, Sound } from "../api/handles.ts";
import type { PlayOptions } from "../api/playback.ts";
import type { LoadedSource, SoundFormat, Source } from "../api/sources.ts";
import type { EngineCore } from "./engine_core.ts";
import { handleOf } from "./playback_handle.ts";
import { checkerOf } from "./validate.ts";

const checkPlay = checkerOf("play");

class SoundHandle implements Sound {
  readonly duration_ms: number;
  readonly sample_rate: number;
  readonly channels: number;
  readonly #core: EngineCore;
  #source: LoadedSource | null;

  constructor(core: EngineCore, sound_id: string, format: SoundFormat) {
    this.duration_ms = format.duration_ms;
    this.sample_rate = format.sample_rate;
    this.channels = format.channels;
    this.#core = core;
    this.#source = { kind: "loaded", sound_id };
  }

  play(options?: PlayOptions): Playback {
    if (!this.#source) throw failure("invalid_source", "play: the sound has been disposed.");
    const checked = checkPlay([options], 1)[1] as PlayOptions | undefined;
    return handleOf(this.#core, this.#core.startLoaded(this.#source, checked ?? {}));
  }

  dispose(): void {
    if (this.#source) this.#core.post("unload", [this.#source.sound_id]);
    this.#source = null;
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}

export async function loadSound(
  core: EngineCore,
  source: Source,
  signal?: AbortSignal,
): Promise<Sound> {
  signal?.throwIfAborted();
  const id = crypto.randomUUID();
  const giveUp = (): void => core.post("unload", [id]);
  signal?.addEventListener("abort", giveUp);
  try {
    return new SoundHandle(core, id, await core.call("load", id, core.resolve(source)));
  } finally {
    signal?.removeEventListener("abort", giveUp);
    // Twice does no harm, and the first may have come before the backend had the sound.
    if (signal?.aborted) giveUp();
    signal?.throwIfAborted();
  }
}
