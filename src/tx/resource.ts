import type { Awaitable } from '../base/awaitable';
import type { Transaction } from './transaction';

/** A point inside a transaction. Exactly one of the two methods is called, innermost savepoint first. */
export interface Savepoint {
  rollback(): Awaitable<void>;
  release?(): Awaitable<void>;
}

/**
 * One transaction's work in a store that is not a database. It needs no recovery of its own: whatever must survive
 * a kill it hands to `transaction.files` or `transaction.addAction`, in `prepare` at the latest.
 */
export interface Resource {
  /** True for a cache or buffer that no other transaction reads. A route need not wait for such a one to commit. */
  readonly isPrivate?: boolean;
  /** Without it, a NESTED scope is refused once this resource has joined. */
  savepoint?(): Awaitable<Savepoint>;
  /** Writes what it has put off, before any resource prepares. Throwing rolls the whole transaction back. */
  flush?(): Awaitable<void>;
  /** Set if another transaction can do all that `flush` would. If that one commits, `flush` is not called. */
  readonly putOff?: PutOff;
  /** Called before the decision. Throwing rolls the whole transaction back. */
  prepare?(): Awaitable<void>;
  /** Called once the transaction is decided and its files are published. It must not fail. */
  commit(): Awaitable<void>;
  /** Also called when the outcome is unknown, so that locks are given up. */
  rollback(): Awaitable<void>;
}

/** Writes to one database from which nothing is read back. They can be done again after a rollback. */
export interface PutOff {
  readonly database: string;
  writeIn(transaction: Transaction): Awaitable<void>;
}

/** The record that makes a commit final. A database stores the three strings as they are. */
export interface DecisionRecord {
  /** Primary key, at most 64 ASCII characters. It names the delivery, so that no delivery can commit twice. */
  readonly key: string;
  /** The process that wrote it, at most 64 ASCII characters. */
  readonly node: string;
  /** Versioned JSON of any length: what is left to do. */
  readonly payload: string;
}

/** One transaction's open connection to a database. Once it has ended, it refuses every further statement. */
export interface Branch {
  /** False if it is certain that nothing was written. Such a branch has no part in the decision. */
  readonly wrote?: boolean;
  savepoint(): Promise<Savepoint>;
  /**
   * Inserts the records inside this branch. Waits while another open transaction holds a key, and gives false if
   * one is taken; the branch is then rolled back by the caller.
   */
  record(decisions: readonly DecisionRecord[]): Promise<boolean>;
  /** PREPARE TRANSACTION, or XA END and XA PREPARE. It ends the branch: `Database.finishPrepared` does the rest. */
  prepare(xid: string): Promise<void>;
  /** Commits in one phase. Throws if the database rolled back instead, or if its answer was lost. */
  commit(): Promise<void>;
  /** Safe to call at any time, also twice, on a broken connection, or after `prepare` (where it does nothing). */
  rollback(): Promise<void>;
}

export type Row = Record<string, unknown>;

/** A PostgreSQL connection outside the pool and outside any transaction. Parameters are `$1`, `$2`, ... */
export interface Session {
  query(sql: string, parameters?: readonly unknown[]): Promise<Row[]>;
  close(): Promise<void>;
}

/** A database as the commit protocol sees it. All but `begin` run outside any transaction of the caller's. */
export interface Database<B extends Branch = Branch> {
  /** Names the database alike in every process and after a restart, without secrets: `postgres://host:5432/ledger`. */
  readonly id: string;
  /**
   * `xid` is what `Branch.prepare` will be given. `suspended` are the branches that the caller's suspended transactions
   * have here, and that wait for it.
   */
  begin(options: { xid: string; suspended: readonly Branch[]; readOnly: boolean }): Promise<B>;
  /** Why `Branch.prepare` cannot work here and what to do about it, or undefined if it can. */
  whyNotPrepare(): Promise<string | undefined>;
  /** All committed records. */
  decisions(): Promise<DecisionRecord[]>;
  /**
   * The committed record with this key. It first waits for any open transaction that has inserted the key (insert
   * it too, roll back, then read), and throws an OutageError if that takes more than about two seconds.
   */
  settle(key: string): Promise<DecisionRecord | undefined>;
  /** Deletes records. */
  forget(keys: readonly string[]): Promise<void>;
  /** The xids of this database's prepared branches that start with `guanaco-`. */
  prepared(): Promise<string[]>;
  /** Does nothing if there is no such branch. */
  finishPrepared(xid: string, outcome: 'commit' | 'rollback'): Promise<void>;
  /** Throws if its server does not answer. */
  ping?(): Promise<void>;
  /** PostgreSQL only. `onLost` is called if the connection ends by anything but `close`. */
  openSession?(onLost: (error: Error) => void): Promise<Session>;
}

/** Work that follows a commit. It is stored in the decision record, so `data` is JSON and holds no secret. */
export interface Action {
  readonly kind: string;
  readonly data: unknown;
}

/** Carries out the actions of one kind. */
export interface ActionHandler<Data = never> {
  /** Called until it succeeds, and perhaps again after a kill, so a second call must change nothing. */
  apply(data: Data): Awaitable<void>;
  /** For a kind that stages files somewhere else than on a local disk: the names in that place. */
  list?(place: string): Awaitable<string[]>;
  /** Removes a staged file that no decision names. */
  remove?(place: string, name: string): Awaitable<void>;
}
