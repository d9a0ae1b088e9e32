import { Recent } from "../../support/recent.ts";
import type { Clip } from "./clip.ts";

/** Caches clips by key, up to a total size. The least recently used clip is evicted first. */
export class ClipCache {
  readonly #clips: Recent<Clip>;
  readonly #loading = new Map<string, Promise<unknown>>();
  #generation = 0;

  constructor(maxBytes: number) {
    this.#clips = new Recent(maxBytes, (clip) => clip.samples.byteLength);
  }

  get bytes(): number {
    return this.#clips.size;
  }

  /**
   * Returns the clip under `key`, or else the result of `load`. Callers that arrive during a load
   * share its clip. With `keep` false, the clip is not cached after that.
   */
  async get<Other>(
    key: string,
    keep: boolean,
    load: () => Promise<Clip | Other>,
  ): Promise<Clip | Other> {
    const kept = this.#clips.get(key);
    if (kept) return kept;
    const running = this.#loading.get(key);
    if (running) {
      const result = await running.catch(() => null);
      return isClip(result) ? result : load();
    }
    const generation = this.#generation;
    const loading = load();
    this.#loading.set(key, loading);
    try {
      const result = await loading;
      if (keep && generation === this.#generation && isClip(result)) this.#clips.set(key, result);
      return result;
    } finally {
      if (generation === this.#generation) this.#loading.delete(key);
    }
  }

  clear(): void {
    this.#generation++;
    this.#clips.clear();
    this.#loading.clear();
  }
}

export function isClip(value: unknown): value is Clip {
  return typeof value === "object" && value !== null && "warnings" in value;
}
