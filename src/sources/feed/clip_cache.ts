import { Recent } from "../../support/recent.ts";
import type { Clip } from "./clip.ts";

/** Clips by key, up to a size. The one unused for longest goes first. */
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
   * The clip under `key`, or else what `load` gives. Callers that come during a load wait for it
   * and share its clip. With `keep` false, that is all the sharing there is.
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
