import { randomUUID } from 'node:crypto';
import type { Coordinator } from '../coordinator';
import type { Resource, Savepoint } from '../resource';
import type { Transaction } from '../transaction';
import type { Change, StateLog } from './state-log';

/** One transaction's changes to a store. Undefined stands for a deletion. */
class Draft implements Resource {
  readonly values = new Map<string, string | undefined>();
  readonly #undo: (() => void)[] = [];
  #savepoints = 0;

  constructor(readonly prepare: () => void) {}

  put(key: string, json: string | undefined): void {
    if (this.#savepoints > 0) {
      const [had, old] = [this.values.has(key), this.values.get(key)];
      this.#undo.push(() => (had ? this.values.set(key, old) : this.values.delete(key)));
    }
    this.values.set(key, json);
  }

  savepoint(): Savepoint {
    const length = this.#undo.length;
    this.#savepoints++;
    const release = (): void => {
      if (--this.#savepoints === 0) this.#undo.length = 0;
    };
    return {
      release,
      rollback: () => {
        for (const undo of this.#undo.splice(length).reverse()) undo();
        release();
      },
    };
  }

  commit(): void {}

  rollback(): void {}
}

/**
 * A small durable map under `.guanaco/state/`, shared by the processes of a project and held in memory. Given a
 * transaction, a call sees that transaction's changes, and a change commits with it. It takes no locks: to read and
 * then write safely, first await `transaction.lock(...)`.
 */
export class StateStore<Value> {
  readonly #coordinator: Coordinator;
  readonly #name: string;

  constructor(coordinator: Coordinator, name: string) {
    this.#coordinator = coordinator;
    this.#name = name;
  }

  has(key: string, transaction?: Transaction): boolean {
    return this.#json(key, transaction) !== undefined;
  }

  get(key: string, transaction?: Transaction): Value | undefined {
    const json = this.#json(key, transaction);
    return json === undefined ? undefined : (JSON.parse(json) as Value);
  }

  /** In the order in which they were first set. */
  keys(transaction?: Transaction): string[] {
    const keys = new Set(this.#log.read().keys());
    for (const [key, json] of this.#draft(transaction)?.values ?? []) {
      if (json === undefined) keys.delete(key);
      else keys.add(key);
    }
    return [...keys];
  }

  /** Without a transaction the change shows at once, and the promise resolves when it is on disk. */
  set(key: string, value: Value, transaction?: Transaction): Promise<void> {
    return this.#put(key, JSON.stringify(value), transaction);
  }

  delete(key: string, transaction?: Transaction): Promise<void> {
    return this.#put(key, undefined, transaction);
  }

  get #log(): StateLog {
    return this.#coordinator.stateLog(this.#name);
  }

  #draft(transaction: Transaction | undefined): Draft | undefined {
    return transaction?.enlisted<Draft>(this) as Draft | undefined;
  }

  #json(key: string, transaction: Transaction | undefined): string | undefined {
    const values = this.#draft(transaction)?.values;
    return values?.has(key) ? values.get(key) : this.#log.read().get(key);
  }

  async #put(key: string, json: string | undefined, transaction: Transaction | undefined): Promise<void> {
    if (!transaction) return this.#log.write([toChange([key, json])]);
    const draft: Draft = transaction.enlist(
      this,
      () =>
        new Draft(() => {
          const changes = [...draft.values].map(toChange);
          transaction.addAction({ kind: 'state', data: { name: this.#name, id: randomUUID().slice(-12), changes } });
        }),
    );
    draft.put(key, json);
  }
}

function toChange([key, json]: [string, string | undefined]): Change {
  return json === undefined ? [key] : [key, json];
}
