import type { Awaitable } from '../base/awaitable';
import type { Nest } from './nests';
import type { Transaction } from './transaction';

export type TransactionStatus =
  'active' | 'marked-rollback' | 'committing' | 'committed' | 'rolling-back' | 'rolled-back' | 'unknown';

export interface Synchronization {
  /** Runs inside the transaction, ahead of the commit. Throwing rolls it back. */
  beforeCompletion?(): Awaitable<void>;
  /** Runs outside the transaction. A failure is logged and changes nothing. */
  afterCompletion?(status: 'committed' | 'rolled-back' | 'unknown'): Awaitable<void>;
}

/** The input that a transaction books. */
export interface Delivery {
  /** A `digest`: the same in every process and after a restart, and different for the next delivery of the same content. */
  readonly key: string;
  /** Whether the input still waits, unchanged. Asked at the last moment before the decision. */
  isCurrent?(): Awaitable<boolean>;
}

export interface TransactionOptions {
  /** Milliseconds after which the transaction is rolled back. 0 means no limit. */
  readonly timeout?: number;
  readonly readOnly?: boolean;
  /** @internal */
  readonly delivery?: Delivery;
  /** @internal Inputs are archived only once this has resolved, because until then something may read them. */
  readonly inputsReadUntil?: Promise<void>;
  /** @internal The transaction that waits for this one to end. */
  readonly suspended?: Transaction;
}

/** What a transaction needs to know about the flow of calls that uses it. */
export interface Flow {
  /** Runs `work` with a transaction, or none, as the current one. */
  within<T>(transaction: Transaction | undefined, work: () => T): T;
  /** The NESTED scopes that the calling code is in. */
  readonly nests: () => readonly Nest[];
  /** Makes a transaction that is nobody's current one. */
  readonly create: () => Transaction;
}
