import type { Awaitable } from '../../base/awaitable';
import type { Transaction } from '../../tx/transaction';

/**
 * Remembers keys. Given a transaction, a call sees that transaction's changes, and a change commits or rolls back with
 * it. Without one, a change is safe when the call resolves.
 */
export interface IdempotentRepository {
  contains(key: string, transaction?: Transaction): Awaitable<boolean>;
  /**
   * Answers false if the key was there already. While another open transaction, on any node, has added the same key,
   * a call with a transaction waits for its outcome. A key that is there must not doom the caller's transaction.
   */
  add(key: string, transaction?: Transaction): Awaitable<boolean>;
  remove(key: string, transaction?: Transaction): Awaitable<unknown>;
}
