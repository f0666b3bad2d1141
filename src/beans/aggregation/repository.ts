import type { Awaitable } from '../../base/awaitable';
import type { Transaction } from '../../tx/transaction';

/**
 * Where aggregators keep their groups: a transactional map of texts, shared by all nodes. The aggregator does the rest
 * (layout, encoding, versions, recovery). A key is at most 100 ASCII characters; a value is JSON of any length.
 * Given a transaction, a call sees that transaction's changes and, after `lock`, all that others have committed.
 */
export interface AggregationRepository {
  /** Keeps every other transaction, on any node, from this name until this one has ended. It may be taken again. */
  lock(name: string, transaction: Transaction): Awaitable<void>;
  get(key: string, transaction?: Transaction): Awaitable<string | undefined>;
  /** The keys that begin with `prefix`, in any order. */
  keys(prefix: string, transaction?: Transaction): Awaitable<readonly string[]>;
  set(key: string, value: string, transaction: Transaction): Awaitable<void>;
  delete(key: string, transaction: Transaction): Awaitable<void>;
}
