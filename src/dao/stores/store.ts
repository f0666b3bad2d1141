import type { Logger } from '../../base/logger';
import type { TransactionManager } from '../../tx/manager';
import type { Transaction } from '../../tx/transaction';
import type { EntityDefinition, EntityLookup, Row } from '../entity/definition';
import type { Condition, StoreQuery } from '../query/query';

/** What a store is given. Making a store touches nothing: it connects, and updates its schema, in `open`. */
export interface StoreContext {
  /** `factory.master`, for messages and for names that must differ between stores. */
  readonly name: string;
  readonly projectFolder: string;
  readonly stateFolder: string;
  readonly logger: Logger;
  readonly transactions: TransactionManager;
  readonly entity: EntityLookup;
}

export interface Store {
  /** Of a SQL store. */
  readonly database?: { readonly id: string };
  /**
   * Makes the store ready for these entities: all that the master has so far. It is called before the first use, again
   * when entities were added or the last call failed, and never twice at once.
   */
  open(entities: readonly EntityDefinition[]): Promise<void>;
  /** The rows of an entity that `open` was given. */
  table(entity: EntityDefinition): Table;
  close(): Promise<void>;
}

/**
 * The rows of one entity. Rows that come in are converted and checked already, and a store may keep them. Rows that go
 * out hold each value in its type's form (see `ScalarType`), and nobody changes them.
 *
 * A store enlists in the transaction at first use. Without one, a read sees what is committed. A write that is refused
 * throws `ConstraintError`; the DAO then dooms the transaction, unless a savepoint is rolled back.
 */
export interface Table {
  /**
   * Adds rows in order, up to some thousands a call. A row whose id is null gets a new one, never used before; with
   * `wantKeys` it is written into the row, and without, the fastest way in is taken. The rows of one call either all have
   * ids or all have none. An id that is given is kept, and generated ids go on above it.
   */
  insert(rows: Row[], wantKeys: boolean, transaction: Transaction): Promise<void>;
  /**
   * Sets the properties that `changes` has (whole top-level ones, never the id) on the rows that match.
   * Gives the number matched, changed or not.
   */
  update(where: Condition, changes: Row, transaction: Transaction): Promise<number>;
  delete(where: Condition, transaction: Transaction): Promise<number>;
  select(query: StoreQuery, transaction: Transaction | undefined): Promise<Row[]>;
  count(where: Condition, transaction: Transaction | undefined): Promise<number>;
  /**
   * The rows in batches, in flat memory. It stays valid while the same transaction runs other statements, gives no row
   * twice, and gives no row that was added after it began. Leaving it early frees what it holds.
   */
  cursor(query: StoreQuery, transaction: Transaction | undefined): AsyncIterable<Row[]>;
}
