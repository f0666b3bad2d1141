import type { Resource, Savepoint } from '../../tx/resource';
import type { Transaction } from '../../tx/transaction';
import type { Key } from '../entity/definition';
import type { BusinessObject } from './business-object';
import { Epoch } from './epoch';

const FIRST_SWEEP = 1024;

/** The objects of one entity that one transaction has seen. It does not keep them alive. */
export class IdentityCache {
  readonly #objects = new Map<Key, WeakRef<BusinessObject>>();
  #sweepAt = FIRST_SWEEP;

  get(id: Key): BusinessObject | undefined {
    return this.#objects.get(id)?.deref();
  }

  set(id: Key, object: BusinessObject): void {
    if (this.#objects.size >= this.#sweepAt) {
      for (const [key, held] of this.#objects) if (!held.deref()) this.#objects.delete(key);
      this.#sweepAt = Math.max(FIRST_SWEEP, this.#objects.size * 2);
    }
    this.#objects.set(id, new WeakRef(object));
  }

  delete(id: Key): void {
    this.#objects.delete(id);
  }
}

/** What the objects of one transaction share. Nothing of it is seen by another transaction, or outlives a rollback. */
export class Work implements Resource {
  readonly isPrivate = true;
  readonly #whole = new Epoch();
  epoch = this.#whole;
  #caches = new WeakMap<object, IdentityCache>();

  static of(transaction: Transaction): Work {
    return transaction.enlist(Work, () => new Work());
  }

  /** A DAO clears its caches in all transactions by changing its `owner` token. */
  cache(owner: object): IdentityCache {
    let cache = this.#caches.get(owner);
    if (!cache) this.#caches.set(owner, (cache = new IdentityCache()));
    return cache;
  }

  forget(owner: object): void {
    this.#caches.delete(owner);
  }

  savepoint(): Savepoint {
    const outer = this.epoch;
    const inner = (this.epoch = new Epoch(outer));
    return {
      release: () => void (this.epoch = outer),
      rollback: () => {
        inner.outcome = 'undone';
        this.epoch = outer;
        this.#caches = new WeakMap();
      },
    };
  }

  commit(): void {
    this.#whole.outcome = 'committed';
  }

  rollback(): void {
    this.#whole.outcome = 'undone';
  }
}
