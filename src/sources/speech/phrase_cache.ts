import { LIMITS } from "../../api/limits.ts";
import { Recent } from "../../support/recent.ts";

/**
 * Pieces longer than this many characters are not cached. They are seldom said twice, and would
 * evict the short ones.
 */
const MAX_PHRASE = 120;

/** Caches the sound of short pieces of text that were spoken recently. */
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
