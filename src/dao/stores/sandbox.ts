import type { TransactionManager } from '../../tx/manager';
import type { Address } from './sql/settings';

/** Where a test's stores go, whatever the configuration says. */
export interface Sandbox {
  /** Stands in for every SQL database. */
  readonly database: Address;
  /** Stands in for a folder of object files. */
  folderFor(configured: string): string;
}

const sandboxes = new WeakMap<TransactionManager, Sandbox>();

/** Keeps all stores that share this manager away from real data. Call it before the first of them is made. */
export function confine(transactions: TransactionManager, sandbox: Sandbox): void {
  sandboxes.set(transactions, sandbox);
}

export function sandboxOf(transactions: TransactionManager): Sandbox | undefined {
  return sandboxes.get(transactions);
}
