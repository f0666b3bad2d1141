import { createHash } from 'node:crypto';
import type { OwnTable } from '../dao/stores/sql';
import { upsertSql } from '../dao/stores/sql/upsert';
import type { Context } from '../engine/plugin/context';
import type { Transaction } from '../tx/transaction';
import { findDataSource, prepareAtStart } from './data-source-access';
import type { IdempotentRepository } from './idempotent/repository';

interface Settings {
  readonly dataSource: unknown;
  readonly processorName: string;
  readonly tableName: string;
  readonly createTableIfNotExists: boolean;
}

/** The width of the column in Camel's table. */
const LONGEST_KEY = 100;

/** Camel's columns. Its table may lack the unique key, which is what keeps two nodes from adding one id. */
const tableOf = (name: string): OwnTable => ({
  name,
  version: 1,
  columns: [
    { name: 'processorName', type: 'string', length: 255, required: true },
    { name: 'messageId', type: 'string', length: LONGEST_KEY, required: true },
    { name: 'createdAt', type: 'timestamp' },
  ],
  indexes: [{ columns: ['processorName', 'messageId'], unique: true }],
});

function storedForm(key: string): string {
  const fits = key.length <= LONGEST_KEY && !/[\0\p{Cs}]/u.test(key);
  return fits ? key : `sha256:${createHash('sha256').update(key, 'utf16le').digest('hex')}`;
}

export async function messageIds(settings: Settings, context: Context): Promise<IdempotentRepository> {
  const { processorName, tableName: table } = settings;
  const { database } = await findDataSource(settings.dataSource, context);
  const ready = async (): Promise<void> =>
    settings.createTableIfNotExists ? database.ensureTable(tableOf(table)) : undefined;
  const run = async (sql: string, values: unknown[], transaction: Transaction | undefined): Promise<number> => {
    await ready();
    const { rows, count } = await database.query(sql, [processorName, ...values], transaction);
    return rows.length || count;
  };
  const row = `FROM ${table} WHERE processorName = ? AND messageId = ?`;
  const insert = upsertSql(database.kind, {
    table,
    keys: ['processorName', 'messageId'],
    others: ['createdAt'],
    existing: 'keep',
  });
  prepareAtStart(context, ready);
  return {
    contains: async (key, transaction) => (await run(`SELECT messageId ${row}`, [storedForm(key)], transaction)) > 0,
    add: async (key, transaction) => (await run(insert, [storedForm(key), new Date()], transaction)) > 0,
    remove: async (key, transaction) => (await run(`DELETE ${row}`, [storedForm(key)], transaction)) > 0,
  };
}
