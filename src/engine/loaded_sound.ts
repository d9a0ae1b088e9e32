import { failure } from "../api/error.ts";
import type { LoadOptions, Playback, Sound, WithBuses } from "../api/handles.ts";
import { LIMITS } from "../api/limits.ts";
import { sourceOf } from "../api/playable.ts";
import type { PlayOptions } from "../api/playback.ts";
import { loadOptions, source as sourceSchema } from "../api/schemas.ts";
import type { LoadedSource, Playable, SoundFormat, Source } from "../api/sources.ts";
import type { EngineCore } from "./engine_core.ts";
import { checkPlayOptions } from "./play_options.ts";
import { handleOf } from "./playback_handle.ts";
import type { Entry } from "./registry.ts";
import { checkContent, validateValue } from "./validate.ts";
import { Variation } from "./variation.ts";

export class SoundHandle implements Sound {
  readonly duration_ms: number;
  readonly sample_rate: number;
  readonly channels: number;
  readonly #core: EngineCore;
  readonly #variation: Variation;
  /** The source of each variant. The list is empty once the sound has been disposed. */
  readonly #sources: LoadedSource[];

  constructor(core: EngineCore, ids: string[], format: SoundFormat, options: LoadOptions) {
    const { max_voices, steal = "oldest" } = options;
    const limit = max_voices && { group: ids[0]!, max_voices, steal };
    this.duration_ms = format.duration_ms;
    this.sample_rate = format.sample_rate;
    this.channels = format.channels;
    this.#core = core;
    this.#variation = new Variation(ids.length, options);
    this.#sources = ids.map((sound_id) => ({ kind: "loaded", sound_id, ...limit && { limit } }));
  }

  play(options?: WithBuses<PlayOptions>): Playback {
    const core = this.#core;
    this.sourceFor("play", core);
    const checked = checkPlayOptions("play", options), source = this.next(checked);
    return handleOf(core, source ? core.startLoaded(source, checked) : core.skip(checked));
  }

  async samples(): Promise<Float32Array> {
    return await this.#core.call("read_sound", this.sourceFor("samples", this.#core).sound_id);
  }

  /** Gives the source that names the first variant to the backend. Throws if `core` cannot use it. */
  sourceFor(command: string, core: EngineCore): LoadedSource {
    const source = this.#sources[0];
    if (source && core === this.#core) return source;
    const cause = source ? "was loaded by another engine" : "has been disposed";
    throw failure("invalid_source", `${command}: the sound ${cause}.`);
  }

  /** Chooses the variant for a play, and varies its options in place. Gives null in the cooldown. */
  next(options: PlayOptions, replaced?: Entry): LoadedSource | null {
    const variation = this.#variation;
    if (variation.options.cooldown_ms) {
      const { nowMs } = this.#core;
      if (variation.isTooSoon(options, nowMs)) return null;
      // A play that is going to be refused must not start a cooldown.
      this.#core.checkStart(options, replaced);
      variation.noteStart(options, nowMs);
    }
    variation.vary(options);
    return this.#sources[variation.pick()]!;
  }

  dispose(): void {
    for (const { sound_id } of this.#sources.splice(0)) this.#core.post("unload", [sound_id]);
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}

function checkSources(given: Playable | readonly Playable[]): Source[] {
  const check = (name: string, playable: Playable): Source =>
    checkContent(validateValue("load", name, sourceSchema, sourceOf(playable)));
  if (!Array.isArray(given)) return [check("source", given as Playable)];
  if (given.length > 0 && given.length <= LIMITS.variants) {
    return Array.from(given, (playable, index) => check(`source[${index}]`, playable));
  }
  throw failure(
    "invalid_params",
    `load: source must have 1 to ${LIMITS.variants} variants, but it has ${given.length}.`,
  );
}

/** Checks the arguments of `load`, and loads either all the variants or none. */
export async function loadSound(
  core: EngineCore,
  given: Playable | readonly Playable[],
  optionsOrSignal: LoadOptions | AbortSignal = {},
): Promise<Sound> {
  const sources = checkSources(given);
  const options = optionsOrSignal instanceof AbortSignal
    ? { signal: optionsOrSignal }
    : validateValue("load", "options", loadOptions, optionsOrSignal);
  const { signal } = options, ids = sources.map(() => crypto.randomUUID());
  const unload = (): void => ids.forEach((id) => core.post("unload", [id]));
  signal?.throwIfAborted();
  signal?.addEventListener("abort", unload);
  const loads = sources.map((source, i) => core.call("load", ids[i]!, core.resolve(source)));
  try {
    const [format] = await Promise.all(loads);
    signal?.throwIfAborted();
    return new SoundHandle(core, ids, format!, options);
  } catch (error) {
    if (ids.length > 1) {
      unload();
      await Promise.allSettled(loads);
    }
    // The unload is sent again, since the first may have come before the backend had the sound.
    if (ids.length > 1 || signal?.aborted) unload();
    signal?.throwIfAborted();
    throw error;
  } finally {
    signal?.removeEventListener("abort", unload);
  }
}
