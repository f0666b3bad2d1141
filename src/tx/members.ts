import { isPromise, type Awaitable } from '../base/awaitable';
import { TransactionError } from './errors';
import type { Savepoint } from './resource';

interface Member {
  savepoint?(): Awaitable<Savepoint>;
  rollback(): Awaitable<void>;
}

/** The branches, or the resources, that have joined one transaction. One that is still opening is a promise. */
export class Members<Key, M extends Member> extends Map<Key, Awaitable<M>> {
  /** The member under `key`; `open` makes it on first use. One that fails to open has not joined. */
  join(key: Key, open: () => Awaitable<M>): Awaitable<M> {
    const known = this.get(key);
    if (known) return known;
    let member = open();
    if (isPromise(member)) {
      member = member.then(
        (opened) => {
          if (this.has(key)) this.set(key, opened);
          return opened;
        },
        (error: unknown) => {
          this.delete(key);
          throw error;
        },
      );
    }
    this.set(key, member);
    return member;
  }

  async opened(): Promise<M[]> {
    const results = await Promise.allSettled([...this.values()].map((member) => Promise.resolve(member)));
    return results.flatMap((result) => (result.status === 'fulfilled' ? [result.value as M] : []));
  }

  /** Rolling back to it also sends away those who joined after it. */
  async savepoint(): Promise<Savepoint> {
    const before = new Set(this.keys());
    const points: Savepoint[] = [];
    for (const member of await this.opened()) {
      if (!member.savepoint) throw new TransactionError('scope NESTED needs savepoints, which a resource here lacks');
      points.push(await member.savepoint());
    }
    return {
      release: async () => {
        for (const point of points) await point.release?.();
      },
      rollback: async () => {
        for (const point of points) await point.rollback();
        for (const [key, member] of [...this]) {
          if (!before.has(key) && this.delete(key)) await (await member).rollback();
        }
      },
    };
  }
}
