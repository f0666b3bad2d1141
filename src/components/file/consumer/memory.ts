import { andThen, type Awaitable } from '../../../base/awaitable';
import type { IdempotentRepository } from '../../../beans/idempotent/repository';
import type { EngineContext } from '../../../engine/plugin/context';
import { transactions } from '../../../engine/transactions/service';
import type { StateStore } from '../../../tx/state/state-store';
import type { Transaction } from '../../../tx/transaction';
import type { Folder } from '../folder';
import type { Facts } from '../storage';
import type { PreMoved } from './candidate';
import { describedFile } from './filter';
import type { ConsumerOptions } from './options';

const SEEN = 'files-seen';

/** What a consumer remembers across restarts. `scope` tells it from the project's other consumers. */
export class Memory {
  /** Whether a key that has been handled is skipped. */
  readonly isIdempotent: boolean;
  readonly #seen: Pick<IdempotentRepository, 'contains' | 'add'>;
  readonly #failed: StateStore<string>;
  readonly #preMoved: StateStore<PreMoved>;
  readonly #prefix: string;

  constructor(
    private readonly folder: Folder,
    private readonly options: ConsumerOptions,
    private readonly engine: EngineContext,
    scope: string,
  ) {
    const { idempotent, idempotentKey, idempotentRepository, noop, readLock, readLockRemoveOnCommit } = options;
    const locksByKey = readLock.startsWith('idempotent');
    this.isIdempotent =
      idempotent ?? (noop || (locksByKey ? !readLockRemoveOnCommit : !!(idempotentKey ?? idempotentRepository)));
    const manager = engine.service(transactions);
    const prefix = (this.#prefix = `${scope}|`);
    const seen = manager.state<1>(SEEN);
    this.#seen = idempotentRepository ?? {
      contains: (key) => seen.has(prefix + key),
      add: (key, transaction) => seen.set(prefix + key, 1, transaction).then(() => true),
    };
    this.#failed = manager.state('files-failed');
    this.#preMoved = manager.state('files-moved');
  }

  /** The key of a file, if that follows from its name. Ours leaves out the project's place, so the project can move. */
  keyOfName(name: string): string | undefined {
    const { idempotentKey, idempotentRepository } = this.options;
    return idempotentKey ? undefined : idempotentRepository ? this.folder.file(name) : name;
  }

  keyOf(name: string, facts: Facts): Awaitable<string> {
    const known = this.keyOfName(name);
    if (known !== undefined) return known;
    const exchange = describedFile(this.engine, this.folder, name, facts);
    return andThen(this.options.idempotentKey!(exchange), (key) => exchange.reader.text(key) || name);
  }

  hasSeen(key: string): Awaitable<boolean> {
    return this.#seen.contains(key);
  }

  /** `hasSeen` for the many keys of one scan. It may miss what other nodes store meanwhile. */
  seenSoFar(): (key: string) => Awaitable<boolean> {
    if (!this.isIdempotent || this.options.idempotentRepository) return (key) => this.hasSeen(key);
    const keys = this.engine.service(transactions).coordinator.stateLog(SEEN).read();
    return (key) => keys.has(this.#prefix + key);
  }

  /** Answers false if another has stored the key meanwhile. */
  remember(key: string, transaction?: Transaction): Awaitable<boolean> {
    return this.#seen.add(key, transaction);
  }

  /** Whether this very file failed and was left where it is. */
  hasFailed(name: string, facts: Facts): boolean {
    return this.options.noop && this.#failed.get(this.#prefix + name) === facts.identity;
  }

  rememberFailure(name: string, facts: Facts): Promise<void> {
    return this.#failed.set(this.#prefix + name, facts.identity);
  }

  /** The files that `preMove` has moved and that are not done, by their new names. */
  preMoved(): [string, PreMoved][] {
    const keys = this.options.preMove ? this.#preMoved.keys().filter((key) => key.startsWith(this.#prefix)) : [];
    return keys.flatMap((key): [string, PreMoved][] => {
      const record = this.#preMoved.get(key);
      return record ? [[key.slice(this.#prefix.length), record]] : [];
    });
  }

  isPreMoved(name: string): boolean {
    return this.#preMoved.has(this.#prefix + name);
  }

  rememberPreMove(name: string, record: PreMoved): Promise<void> {
    return this.#preMoved.set(this.#prefix + name, record);
  }

  forgetPreMove(name: string, transaction?: Transaction): Promise<void> {
    return this.#preMoved.delete(this.#prefix + name, transaction);
  }
}
