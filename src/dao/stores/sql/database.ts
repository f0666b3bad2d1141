import type { EventEmitter } from 'node:events';
import fs from 'node:fs';
import { OutageError } from '../../../base/errors';
import type { Logger } from '../../../base/logger';
import { SerialQueue } from '../../../base/serial-queue';
import type { TransactionManager } from '../../../tx/manager';
import type { Database, DecisionRecord, Row, Session } from '../../../tx/resource';
import type { Transaction } from '../../../tx/transaction';
import { SqlBranch } from './branch';
import { rowObjects, type Result, type Run, type Statement } from './connection';
import { DECISIONS, deleteDecisions, insertDecisions, outwaitDecision, readDecisions } from './decisions';
import { loadDialect } from './dialects';
import type { Lease } from './lease';
import { claimVersion, VERSIONS, type OwnTable } from './own-tables';
import type { LeaseRequest, Pool } from './pool';
import { PreparedBranches } from './prepared';
import { FoundTable, type TableSpec } from './schema/table-spec';
import { prepareSchema, type SchemaOptions } from './schema/update';
import { FETCH_SIZE, type DatabaseKind, type SqlSettings } from './settings';
import type { Spool } from './spool';
import { onlyReads, TextCache } from './sql-text';

export interface DatabaseContext {
  readonly projectFolder: string;
  readonly logger: Logger;
  readonly transactions: TransactionManager;
}

/**
 * One SQL database, shared by all that use it: a transaction has one connection to it, whoever runs the statements.
 * Nothing is loaded or connected before the first statement. Get one from `useDatabase`.
 */
export class SqlDatabase implements Database<SqlBranch> {
  readonly kind: DatabaseKind;
  readonly openSession?: (onLost: (error: Error) => void) => Promise<Session>;
  readonly #ownTables = new Map<string, Promise<void>>();
  readonly #prepared = new PreparedBranches();
  readonly #onlyReads = new TextCache((text) => onlyReads(text, this.kind));
  #pool: Promise<Pool> | undefined;
  #canPrepare = false;
  #closed = false;

  constructor(
    readonly id: string,
    public settings: SqlSettings,
    private readonly context: DatabaseContext,
  ) {
    this.kind = settings.address.kind;
    if (this.kind === 'postgres') this.openSession = (onLost) => this.#openSession(onLost);
  }

  /**
   * Runs SQL with a `?` for each value, in the transaction, or without one by itself. A failure dooms the transaction.
   * The statement is kept prepared, so it must name its columns and not select `*`.
   */
  async query(
    text: string,
    values: readonly unknown[],
    transaction: Transaction | undefined,
  ): Promise<{ rows: Row[]; count: number }> {
    const result = await this.run({ text, values, repeats: true, reads: this.#onlyReads.get(text) }, transaction);
    return { rows: rowObjects(result), count: result.count };
  }

  run(statement: Statement, transaction: Transaction | undefined): Promise<Result> {
    if (transaction) return this.#inBranch(transaction, (branch) => branch.run(statement));
    return this.#alone({ purpose: 'work', writes: !statement.reads, held: this.#held() }, (lease) =>
      lease.run(statement),
    );
  }

  /** Runs a query to its end, and keeps the rows in a spool that the caller must close. */
  spool(statement: Statement, transaction: Transaction | undefined): Promise<Spool> {
    const size = this.settings.fetchSize ?? FETCH_SIZE;
    if (transaction) return this.#inBranch(transaction, (branch) => branch.spool(statement, size));
    return this.#alone({ purpose: 'work', writes: !statement.reads, held: this.#held() }, async (lease) => {
      if (this.kind !== 'postgres') return lease.spool(statement, size);
      try {
        await lease.control(['BEGIN']);
        const spool = await lease.spool(statement, size);
        await lease.control(['COMMIT']);
        lease.release();
        return spool;
      } finally {
        lease.discard();
      }
    });
  }

  /** Creates one of Guanaco's own tables unless it is there. Call it at start, or at least before the transaction writes. */
  ensureTable(table: OwnTable): Promise<void> {
    let ensured = this.#ownTables.get(table.name);
    if (!ensured) {
      this.#ownTables.set(table.name, (ensured = this.#createOwn(table)));
      ensured.catch(() => this.#ownTables.delete(table.name));
    }
    return ensured;
  }

  async prepareSchema(specs: readonly TableSpec[], mode: SchemaOptions['mode']): Promise<Map<TableSpec, FoundTable>> {
    return prepareSchema(await this.pool(), specs, { mode, held: this.#held(), logger: this.context.logger });
  }

  /** Runs a statement outside any transaction, even while the pool is full. */
  readonly aside: Run = (statement) =>
    this.#alone({ purpose: 'aside', writes: !statement.reads }, (lease) => lease.run(statement));

  async begin({
    xid,
    suspended,
    readOnly,
  }: {
    xid: string;
    suspended: readonly SqlBranch[];
    readOnly: boolean;
  }): Promise<SqlBranch> {
    // Once a branch has SQLite's write lock, nobody else can create the table for it.
    if (this.kind === 'sqlite' && !readOnly) await this.ensureTable(DECISIONS);
    return new SqlBranch(await this.pool(), {
      xid,
      readOnly,
      suspended,
      readsAhead: this.kind === 'sqlite' && (this.settings.isolation ?? 'READ').startsWith('READ'),
      record: async (branch, decisions) => {
        await this.ensureTable(DECISIONS);
        return insertDecisions((statement) => branch.run(statement), decisions);
      },
      prepared: (preparedXid, lease) => this.#prepared.add(preparedXid, lease),
    });
  }

  async ping(): Promise<void> {
    if (this.kind !== 'sqlite') await this.aside({ text: 'SELECT 1', reads: true });
  }

  async whyNotPrepare(): Promise<string | undefined> {
    const { twoPhase } = (await this.pool()).dialect;
    if (twoPhase) {
      // Only a yes is kept: after a no, the server may be given the remedy while this process runs.
      const why = this.#canPrepare ? undefined : await twoPhase.whyNot(this.aside);
      this.#canPrepare = why === undefined;
      return why;
    }
    return `${this.kind === 'sqlite' ? 'SQLite' : 'SQL Server through tedious'} has no two-phase commit; keep its tables in the other database, or move them to PostgreSQL or MariaDB`;
  }

  async decisions(): Promise<DecisionRecord[]> {
    if (this.kind === 'sqlite' && !this.#pool && !fs.existsSync(this.settings.address.database!)) return [];
    // A database that is only read from never gets the table.
    const { dialect } = await this.pool();
    if (!this.#ownTables.has(DECISIONS.name) && !(await FoundTable.read(dialect, this.aside, DECISIONS)).exists)
      return [];
    await this.ensureTable(DECISIONS);
    return readDecisions(this.aside);
  }

  async settle(key: string): Promise<DecisionRecord | undefined> {
    await this.ensureTable(DECISIONS);
    const [known] = await readDecisions(this.aside, key);
    if (known) return known;
    await outwaitDecision(await this.pool(), key);
    return (await readDecisions(this.aside, key))[0];
  }

  async forget(keys: readonly string[]): Promise<void> {
    await deleteDecisions(await this.pool(), this.aside, keys);
  }

  async prepared(): Promise<string[]> {
    if (this.kind === 'sqlite') return [];
    const xids = (await (await this.pool()).dialect.twoPhase?.list(this.aside)) ?? [];
    return xids.filter((xid) => xid.startsWith('guanaco-'));
  }

  async finishPrepared(xid: string, outcome: 'commit' | 'rollback'): Promise<void> {
    const { twoPhase } = (await this.pool()).dialect;
    if (twoPhase) await this.#prepared.finish(twoPhase, this.aside, xid, outcome);
  }

  /** Loads sequelize and the driver on the first call. It does not connect. */
  pool(): Promise<Pool> {
    if (this.#closed) return Promise.reject(new OutageError(`the connections to ${this.id} have been closed`));
    return (this.#pool ??= this.#loadPool());
  }

  reopen(): void {
    this.#closed = false;
  }

  async close(): Promise<void> {
    const loading = this.#pool;
    this.#closed = true;
    this.#pool = undefined;
    this.#ownTables.clear();
    const [pool] = await Promise.allSettled([loading]);
    if (pool.status === 'fulfilled') await pool.value?.close();
  }

  async #loadPool(): Promise<Pool> {
    const { Pool } = await import('./pool');
    return new Pool(
      this.id,
      await loadDialect(this.settings, this.context.projectFolder),
      this.settings,
      this.context.logger,
    );
  }

  async #inBranch<T>(transaction: Transaction, work: (branch: SqlBranch) => Promise<T>): Promise<T> {
    try {
      return await work(await transaction.branch(this));
    } catch (error) {
      if (transaction.status === 'active') transaction.setRollbackOnly(error);
      throw error;
    }
  }

  async #alone<T>(request: LeaseRequest, work: (lease: Lease) => Promise<T>): Promise<T> {
    const lease = await (await this.pool()).lease(request);
    return work(lease).finally(() => lease.release());
  }

  /** The connections of the transactions that wait for the calling code. */
  #held(): Lease[] {
    const { current, suspended } = this.context.transactions;
    return SqlBranch.leasesOf((current ?? suspended)?.branchesIn(this) ?? []);
  }

  async #createOwn(table: OwnTable): Promise<void> {
    const held = this.#held();
    const run: Run = (statement) =>
      this.#alone({ purpose: 'aside', writes: !statement.reads, held }, (lease) => lease.run(statement));
    await this.prepareSchema([VERSIONS], 'update');
    await claimVersion(this.id, run, table);
    await this.prepareSchema([table], 'update');
  }

  async #openSession(onLost: (error: Error) => void): Promise<Session> {
    const lease = await (await this.pool()).lease({ purpose: 'dedicated', writes: true });
    const queue = new SerialQueue();
    let isOpen = true;
    const end = (): void => {
      isOpen = false;
      lease.discard();
    };
    (lease.connection.raw as EventEmitter).once('error', (cause) => {
      if (!isOpen) return;
      end();
      onLost(lease.failure(cause, { text: '' }));
    });
    return {
      query: (text, values = []) => queue.run(() => lease.run({ text, values })).then(rowObjects),
      close: () => Promise.resolve(end()),
    };
  }
}
