/** A map that keeps only the `capacity` values that were added last. */
export class Latest<Value> {
  readonly #values = new Map<string, Value>();
  // The keys are kept in a ring, because finding a map's first key gets slow once many have been
  // deleted.
  readonly #keys: string[] = [];
  #next = 0;

  constructor(readonly capacity: number) {}

  get(key: string): Value | undefined {
    return this.#values.get(key);
  }

  /** Adds a value, and drops the oldest if the map is full. A key must not be added twice. */
  add(key: string, value: Value): void {
    if (this.#next < this.#keys.length) this.#values.delete(this.#keys[this.#next]!);
    this.#keys[this.#next] = key;
    this.#next = (this.#next + 1) % this.capacity;
    this.#values.set(key, value);
  }
}
