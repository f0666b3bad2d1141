import { toError } from '../../../base/errors';
import { RollbackError, TransactionError } from '../../../tx/errors';
import type { Branch, DecisionRecord, Savepoint } from '../../../tx/resource';
import type { Result, Statement } from './connection';
import type { TransactionSql } from './dialects/dialect';
import { checkValueCount } from './failures';
import type { Lease } from './lease';
import type { Pool } from './pool';
import type { Spool } from './spool';

export interface BranchOptions {
  readonly xid: string;
  readonly readOnly: boolean;
  /** The branches of the transactions that wait for this one. */
  readonly suspended: readonly SqlBranch[];
  /** Whether reads may do without a transaction until the first write. On SQLite that spares them the write lock. */
  readonly readsAhead: boolean;
  readonly record: (branch: SqlBranch, decisions: readonly DecisionRecord[]) => Promise<boolean>;
  /** Takes over the connection of a branch that has prepared. */
  readonly prepared: (xid: string, lease: Lease) => void;
}

/**
 * One transaction in one database. It takes a connection at its first statement, and BEGIN, SAVEPOINT and RELEASE
 * travel with the statement after them. After a failure it runs nothing until a savepoint is rolled back.
 */
export class SqlBranch implements Branch {
  wrote = false;
  readonly #sql: TransactionSql;
  #lease: Lease | undefined;
  #unsent: string[] = [];
  #savepoints = 0;
  #failure: Error | undefined;
  #ended = false;
  #queue: Promise<unknown> = Promise.resolve();
  #queued = 0;

  constructor(
    private readonly pool: Pool,
    private readonly options: BranchOptions,
  ) {
    this.#sql = pool.dialect.transaction;
  }

  static leasesOf(branches: readonly SqlBranch[]): Lease[] {
    return branches.flatMap((branch) => branch.#lease ?? []);
  }

  run(statement: Statement): Promise<Result> {
    return this.#use(statement, (lease, prelude) => lease.run(statement, prelude));
  }

  spool(statement: Statement, size: number): Promise<Spool> {
    return this.#use(statement, async (lease, prelude) => {
      await lease.control(prelude);
      return lease.spool(statement, size);
    });
  }

  record(decisions: readonly DecisionRecord[]): Promise<boolean> {
    return this.options.record(this, decisions);
  }

  savepoint(): Promise<Savepoint> {
    return this.#inTurn(() => {
      this.#checkUsable();
      const name = `guanaco_${++this.#savepoints}`;
      const [set] = this.#sql.savepoint(name);
      this.#unsent.push(set);
      const dropUnsent = (): boolean => {
        const index = this.#unsent.indexOf(set);
        return index >= 0 && this.#unsent.splice(index).length > 0;
      };
      return {
        release: () => this.#inTurn(() => void (dropUnsent() || this.#unsent.push(...this.#sql.release(name)))),
        rollback: () =>
          this.#inTurn(async () => {
            this.#checkOpen();
            if (!dropUnsent()) await this.#rollBackTo(name);
            this.#failure = undefined;
          }),
      };
    });
  }

  prepare(xid: string): Promise<void> {
    return this.#end(async (lease) => {
      await lease.control(this.pool.dialect.twoPhase!.prepare(xid));
      this.options.prepared(xid, lease);
    });
  }

  commit(): Promise<void> {
    return this.#end(async (lease) => {
      await lease.control(this.#sql.commit(this.options.xid));
      lease.release();
    });
  }

  async rollback(): Promise<void> {
    if (this.#ended) return;
    this.#ended = true;
    const lease = this.#lease;
    if (!lease) return;
    // Ending the connection rolls back too. It is the only way while a statement runs, or when ROLLBACK fails.
    if (this.#queued > 0 || lease.connection.broken) return lease.discard();
    await lease.control(this.#sql.rollback(this.options.xid)).then(
      () => lease.release(),
      () => lease.discard(),
    );
  }

  #use<T>(statement: Statement, work: (lease: Lease, prelude: string[]) => Promise<T>): Promise<T> {
    return this.#inTurn(async () => {
      this.#checkUsable();
      this.#checkAllowed(statement);
      if (!this.#lease && statement.reads && this.options.readsAhead) {
        const reader = await this.pool.lease({ purpose: 'work', writes: false });
        return work(reader, []).finally(() => reader.release());
      }
      const lease = this.#lease ?? (await this.#begin());
      this.wrote ||= !statement.reads && !this.options.readOnly;
      try {
        return await work(lease, this.#unsent.splice(0));
      } catch (error) {
        // A statement that was broken off by a timeout's rollback has not met an outage.
        this.#checkOpen();
        throw (this.#failure = toError(error));
      }
    });
  }

  async #begin(): Promise<Lease> {
    const { xid, readOnly, suspended } = this.options;
    const lease = await this.pool.lease({ purpose: 'work', writes: !readOnly, held: SqlBranch.leasesOf(suspended) });
    if (this.#ended) lease.release();
    this.#checkOpen();
    this.#unsent.unshift(...this.#sql.begin(xid, readOnly));
    return (this.#lease = lease);
  }

  async #rollBackTo(name: string): Promise<void> {
    this.#unsent = this.#sql.release(name);
    try {
      await this.#lease!.control(this.#sql.rollbackTo(name));
    } catch (error) {
      // The database has rolled back all of the transaction, as MySQL does on a deadlock. The first failure says why.
      throw (this.#failure ??= toError(error));
    }
  }

  #end(finish: (lease: Lease) => Promise<void>): Promise<void> {
    return this.#inTurn(async () => {
      this.#checkUsable();
      this.#ended = true;
      const lease = this.#lease;
      if (!lease) return;
      await finish(lease).catch((error: unknown) => {
        lease.discard();
        throw error;
      });
    });
  }

  #inTurn<T>(work: () => T | Promise<T>): Promise<T> {
    const done = (): void => void this.#queued--;
    const result = this.#queue.then(work);
    this.#queued++;
    this.#queue = result.then(done, done);
    return result;
  }

  #checkAllowed(statement: Statement): void {
    const { text, reads } = statement;
    checkValueCount(statement, this.pool.dialect);
    if (!this.options.readOnly || reads) return;
    // A server judges for itself whether a function or procedure writes.
    if (this.pool.dialect.kind === 'sqlite' || !/^\s*(?:select|with|call)\b/i.test(text)) {
      throw new TransactionError('the transaction is read-only');
    }
  }

  #checkOpen(): void {
    if (this.#ended)
      throw new TransactionError('the transaction has ended; await all of its statements before it ends');
  }

  #checkUsable(): void {
    this.#checkOpen();
    if (this.#failure)
      throw new RollbackError(
        `an earlier statement of the transaction failed: ${this.#failure.message}`,
        this.#failure,
      );
  }
}
