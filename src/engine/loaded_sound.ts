import { failure } from "../api/error.ts";
import type { Playback, Sound } from "../api/handles.ts";
import type { PlayOptions } from "../api/playback.ts";
import type { LoadedSource, SoundFormat, Source } from "../api/sources.ts";
import type { EngineCore } from "./engine_core.ts";
import { handleOf } from "./playback_handle.ts";
import { checkerOf } from "./validate.ts";

const checkPlay = checkerOf("play");

export class SoundHandle implements Sound {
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
    const source = this.sourceFor("play", this.#core);
    const checked = checkPlay([options], 1)[1] as PlayOptions | undefined;
    return handleOf(this.#core, this.#core.startLoaded(source, checked ?? {}));
  }

  /** Gives the source that names this sound to the backend. Throws if `core` cannot play it. */
  sourceFor(command: string, core: EngineCore): LoadedSource {
    if (this.#source && core === this.#core) return this.#source;
    const cause = this.#source ? "was loaded by another engine" : "has been disposed";
    throw failure("invalid_source", `${command}: the sound ${cause}.`);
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
  const unload = (): void => core.post("unload", [id]);
  signal?.addEventListener("abort", unload);
  try {
    return new SoundHandle(core, id, await core.call("load", id, core.resolve(source)));
  } finally {
    signal?.removeEventListener("abort", unload);
    // The unload is sent again, since the first may have come before the backend had the sound.
    if (signal?.aborted) unload();
    signal?.throwIfAborted();
  }
}
