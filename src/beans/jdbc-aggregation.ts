import { createHash } from 'node:crypto';
import type { OwnTable, SqlDatabase } from '../dao/stores/sql';
import { upsertSql } from '../dao/stores/sql/upsert';
import type { Context } from '../engine/plugin/context';
import type { Transaction } from '../tx/transaction';
import type { AggregationRepository } from './aggregation/repository';
import { findDataSource, prepareAtStart } from './data-source-access';

const GROUPS: OwnTable = {
  name: 'guanaco_aggregation',
  version: 1,
  columns: [
    { name: 'repository', type: 'string', length: 255 },
    { name: 'entry_key', type: 'string', length: 100 },
    { name: 'content', type: 'string', required: true },
  ],
  primaryKey: ['repository', 'entry_key'],
};
const ENTRY = 'FROM guanaco_aggregation WHERE repository = ? AND entry_key = ?';

export async function aggregationGroups(
  settings: { readonly dataSource: unknown; readonly repositoryName: string },
  context: Context,
): Promise<AggregationRepository> {
  const { database } = await findDataSource(settings.dataSource, context);
  prepareAtStart(context, () => database.ensureTable(GROUPS));
  return new JdbcAggregation(database, settings.repositoryName);
}

class JdbcAggregation implements AggregationRepository {
  readonly #upsert: string;

  constructor(
    private readonly database: SqlDatabase,
    private readonly name: string,
  ) {
    this.#upsert = upsertSql(database.kind, {
      table: GROUPS.name,
      keys: ['repository', 'entry_key'],
      others: ['content'],
      existing: 'replace',
    });
  }

  async lock(name: string, transaction: Transaction): Promise<void> {
    const digest = createHash('sha256')
      .update(JSON.stringify([this.name, name]))
      .digest();
    if (this.database.kind === 'postgres') {
      await this.database.query('SELECT pg_advisory_xact_lock(?)', [digest.readBigInt64BE()], transaction);
      return;
    }
    // A row that is written and deleted again leaves nothing behind, and stays locked until the transaction ends.
    const key = `lock:${digest.toString('hex')}`;
    await this.set(key, '', transaction);
    await this.delete(key, transaction);
  }

  async get(key: string, transaction?: Transaction): Promise<string | undefined> {
    const [row] = await this.#query(`SELECT content ${ENTRY}${this.#latest(transaction)}`, [key], transaction);
    return row?.content as string | undefined;
  }

  async keys(prefix: string, transaction?: Transaction): Promise<string[]> {
    const { dialect } = await this.database.pool();
    const [test, pattern] = dialect.query.like('entry_key', `${prefix.replace(/[\\%_]/g, '\\$&')}%`, false);
    const sql = `SELECT entry_key FROM guanaco_aggregation WHERE repository = ? AND ${test}${this.#latest(transaction)}`;
    return (await this.#query(sql, [pattern], transaction)).map((row) => row.entry_key as string);
  }

  async set(key: string, value: string, transaction: Transaction): Promise<void> {
    await this.#query(this.#upsert, [key, value], transaction);
  }

  async delete(key: string, transaction: Transaction): Promise<void> {
    await this.#query(`DELETE ${ENTRY}`, [key], transaction);
  }

  /** At this level MySQL would read an old snapshot, and then overwrite what came after it. */
  #latest(transaction: Transaction | undefined): string {
    const { kind, settings } = this.database;
    return transaction && kind === 'mysql' && settings.isolation === 'REPEATABLE READ' ? ' FOR UPDATE' : '';
  }

  async #query(
    sql: string,
    values: unknown[],
    transaction: Transaction | undefined,
  ): Promise<Record<string, unknown>[]> {
    await this.database.ensureTable(GROUPS);
    return (await this.database.query(sql, [this.name, ...values], transaction)).rows;
  }
}
