/** A key with its new value as JSON, or a key alone to delete it. */
export type Change = readonly [key: string, json?: string];

export class StateLog {
  readonly #values = new Map<string, string>();

  read(): ReadonlyMap<string, string> {
    return this.#values;
  }

  write(changes: readonly Change[]): Promise<void> {
    for (const [key, json] of changes) {
      if (json === undefined) this.#values.delete(key);
      else this.#values.set(key, json);
    }
    return Promise.resolve();
  }
}
