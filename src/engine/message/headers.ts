/** A message's headers. Names ignore case, and keep the spelling in which they were first set. */
export class MessageHeaders implements Iterable<[string, unknown]> {
  #entries = new Map<string, readonly [string, unknown]>();
  /** The entries are shared with a copy, so the first change has to take its own. */
  #shared = false;

  get size(): number {
    return this.#entries.size;
  }

  has(name: string): boolean {
    return this.#entries.has(name.toLowerCase());
  }

  get(name: string): unknown {
    return this.#entries.get(name.toLowerCase())?.[1];
  }

  set(name: string, value: unknown): this {
    const key = name.toLowerCase();
    const entries = this.#own();
    entries.set(key, [entries.get(key)?.[0] ?? name, value]);
    return this;
  }

  setAll(headers: Iterable<readonly [string, unknown]> | Readonly<Record<string, unknown>>): this {
    const entries = Symbol.iterator in headers ? headers : Object.entries(headers);
    for (const [name, value] of entries) this.set(name, value);
    return this;
  }

  delete(name: string): boolean {
    return this.has(name) && this.#own().delete(name.toLowerCase());
  }

  clear(): void {
    this.#entries = new Map();
    this.#shared = false;
  }

  /** In alphabetical order whatever the case, as on Camel. */
  [Symbol.iterator](): Iterator<[string, unknown]> {
    const sorted = [...this.#entries].sort(([a], [b]) => (a < b ? -1 : 1));
    return sorted.map(([, [name, value]]): [string, unknown] => [name, value]).values();
  }

  /** @internal Whether nobody has set this header, not even to the same value, since `earlier` was copied. */
  isUntouchedSince(earlier: MessageHeaders, name: string): boolean {
    const key = name.toLowerCase();
    return this.#entries.get(key) === earlier.#entries.get(key);
  }

  copy(): MessageHeaders {
    const copy = new MessageHeaders();
    copy.#entries = this.#entries;
    copy.#shared = this.#shared = true;
    return copy;
  }

  toJSON(): Record<string, unknown> {
    return Object.fromEntries(this);
  }

  #own(): Map<string, readonly [string, unknown]> {
    if (this.#shared) this.#entries = new Map(this.#entries);
    this.#shared = false;
    return this.#entries;
  }
}
