import { TransactionError } from '../../../tx/errors';
import type { Transaction } from '../../../tx/transaction';
import type { EntityDefinition } from '../../entity/definition';
import type { Store } from '../store';
import { LocalTable } from './local-table';
import { Session } from './session';
import type { Shelf } from './shelf';

/**
 * Queries, constraints and transactions for stores that can only keep rows. A transaction takes the store's lock at its
 * first write and holds it to its end; readers never wait, and see what is committed.
 */
export class LocalStore implements Store {
  readonly tables = new Map<string, LocalTable>();

  /** @param lockName The same for all processes that share the store. */
  constructor(
    private readonly lockName: string,
    private readonly shelfFor: (entity: EntityDefinition) => Shelf,
  ) {}

  open(entities: readonly EntityDefinition[]): Promise<void> {
    for (const entity of entities) {
      if (this.tables.get(entity.name)?.entity !== entity)
        this.tables.set(entity.name, new LocalTable(entity, this.shelfFor(entity), this));
    }
    return Promise.resolve();
  }

  table({ name }: EntityDefinition): LocalTable {
    return this.tables.get(name)!;
  }

  close(): Promise<void> {
    this.tables.clear();
    return Promise.resolve();
  }

  async writing(transaction: Transaction): Promise<Session> {
    if (transaction.readOnly) throw new TransactionError('the transaction is read-only');
    if (!this.reading(transaction)) await transaction.lock(this.lockName);
    return transaction.enlist(this, () => new Session(transaction));
  }

  reading(transaction: Transaction | undefined): Session | undefined {
    return transaction?.enlisted<Session>(this) as Session | undefined;
  }
}
