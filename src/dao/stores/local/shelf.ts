import type { Transaction } from '../../../tx/transaction';
import type { Key, Row } from '../../entity/definition';

/** What one transaction did to one entity: rows by key, null for those deleted. */
export interface ShelfChanges {
  readonly rows: ReadonlyMap<Key, Row | null>;
  readonly lastKey: bigint;
}

/** The committed rows of one entity, in a store without a query engine. Only one transaction writes at a time. */
export interface Shelf {
  get(key: Key): Row | undefined;
  rows(): Iterable<Row>;
  /** The highest numeric key that any row has ever had. */
  lastKey(): bigint;
  /** Hands the changes to the transaction, before its decision. */
  stage?(changes: ShelfChanges, transaction: Transaction): Promise<void>;
  /** Called after the decision. */
  commit?(changes: ShelfChanges): void;
}

export function highestKey(keys: Iterable<unknown>, from = 0n): bigint {
  let highest = from;
  for (const key of keys)
    if (typeof key !== 'string' && (key as number | bigint) > highest) highest = BigInt(key as number | bigint);
  return highest;
}
