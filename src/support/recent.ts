/** A cache of values by key, up to a total size. The least recently used value is evicted first. */
export class Recent<Value> {
  size = 0;
  readonly #values = new Map<string, Value>();

  constructor(readonly maxSize: number, readonly sizeOf: (value: Value) => number) {}

  get(key: string): Value | undefined {
    const value = this.#values.get(key);
    if (value !== undefined) this.set(key, value);
    return value;
  }

  set(key: string, value: Value): void {
    this.#delete(key);
    this.#values.set(key, value);
    this.size += this.sizeOf(value);
    while (this.size > this.maxSize) this.#delete(this.#values.keys().next().value!);
  }

  clear(): void {
    this.#values.clear();
    this.size = 0;
  }

  #delete(key: string): void {
    const value = this.#values.get(key);
    if (value !== undefined) this.size -= this.sizeOf(value);
    this.#values.delete(key);
  }
}
