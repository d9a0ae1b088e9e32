import { LIMITS } from "../../api/limits.ts";
import { Recent } from "../../support/recent.ts";

/** Longer pieces are seldom said twice, and would push the short ones out. */
const MAX_PHRASE = 120;

/** The sound of short pieces that have been spoken lately. */
export class PhraseCache {
  readonly #kept = new Recent<Float32Array>(
    LIMITS.phrase_cache_bytes,
    (samples) => samples.byteLength + 1024,
  );

  async get(
    text: string,
    voice: string,
    speed: number,
    make: () => Promise<Float32Array>,
  ): Promise<Float32Array> {
    const key = `${voice} ${speed} ${text}`;
    const samples = this.#kept.get(key) ?? await make();
    if (text.length <= MAX_PHRASE) this.#kept.set(key, samples);
    return samples;
  }
}
