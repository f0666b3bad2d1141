import type { Awaitable } from '../../base/awaitable';
import type { Resource, Savepoint } from '../../tx/resource';

/** One transaction's changes to a set of keys: true for a key that it adds, false for one that it removes. */
export class KeyDraft implements Resource {
  readonly changes = new Map<string, boolean>();
  readonly #history: [key: string, before: boolean | undefined][] = [];

  constructor(
    private readonly on: Partial<
      Record<'prepare' | 'commit', (changes: ReadonlyMap<string, boolean>) => Awaitable<void>>
    >,
  ) {}

  put(key: string, present: boolean): void {
    this.#history.push([key, this.changes.get(key)]);
    this.changes.set(key, present);
  }

  savepoint(): Savepoint {
    const { length } = this.#history;
    return {
      rollback: () => {
        for (const [key, before] of this.#history.splice(length).reverse()) {
          if (before === undefined) this.changes.delete(key);
          else this.changes.set(key, before);
        }
      },
    };
  }

  prepare(): Awaitable<void> {
    return this.on.prepare?.(this.changes);
  }

  commit(): Awaitable<void> {
    return this.on.commit?.(this.changes);
  }

  rollback(): void {}
}
