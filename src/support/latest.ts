/** The last so many values that were added, by key. */
export class Latest<Value> {
  readonly #values = new Map<string, Value>();
  // A ring, because finding a map's first key gets slow once many have been deleted.
  readonly #keys: string[] = [];
  #next = 0;

  constructor(readonly capacity: number) {}

  get(key: string): Value | undefined {
    return this.#values.get(key);
  }

  /** Each key may be added once. */
  add(key: string, value: Value): void {
    if (this.#next < this.#keys.length) this.#values.delete(this.#keys[this.#next]!);
    this.#keys[this.#next] = key;
    this.#next = (this.#next + 1) % this.capacity;
    this.#values.set(key, value);
  }
}
