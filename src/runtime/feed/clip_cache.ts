import type { Clip } from "./clip.ts";

/** Clips by key, up to a size. The one unused for longest goes first. */
export class ClipCache {
  bytes = 0;
  readonly #clips = new Map<string, Clip>();
  readonly #loading = new Map<string, Promise<unknown>>();
  #era = 0;

  constructor(readonly mostBytes: number) {}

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
    if (kept) {
      this.#clips.delete(key);
      this.#clips.set(key, kept);
      return kept;
    }
    const running = this.#loading.get(key);
    if (running) {
      const result = await running.catch(() => null);
      return isClip(result) ? result : load();
    }
    const era = this.#era;
    const loading = load();
    this.#loading.set(key, loading);
    try {
      const result = await loading;
      if (keep && era === this.#era && isClip(result)) this.#add(key, result);
      return result;
    } finally {
      if (era === this.#era) this.#loading.delete(key);
    }
  }

  #add(key: string, clip: Clip): void {
    this.#clips.set(key, clip);
    this.bytes += clip.samples.byteLength;
    for (const [oldest, { samples }] of this.#clips) {
      if (this.bytes <= this.mostBytes) break;
      this.#clips.delete(oldest);
      this.bytes -= samples.byteLength;
    }
  }

  clear(): void {
    this.#era++;
    this.#clips.clear();
    this.#loading.clear();
    this.bytes = 0;
  }
}

export function isClip(value: unknown): value is Clip {
  return typeof value === "object" && value !== null && "warnings" in value;
}
