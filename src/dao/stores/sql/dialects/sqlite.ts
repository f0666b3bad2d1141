import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { ScalarType } from '../../../entity/definition';
import { ACQUIRE_TIMEOUT_MS, type SqlSettings } from '../settings';
import {
  doubleQuoted,
  limitOffset,
  STANDARD_SAVEPOINTS,
  type CatalogSql,
  type Diagnosis,
  type Dialect,
  type QuerySql,
} from './dialect';
import { SqliteConnection } from './sqlite-connection';
import { sqliteModule, type SqliteHandle } from './sqlite-module';

/** A decimal is text: under any numeric type, SQLite would round it to a double. */
const TYPES: Record<ScalarType, string> = {
  string: 'TEXT',
  uuid: 'TEXT',
  short: 'INTEGER',
  int: 'INTEGER',
  long: 'INTEGER',
  double: 'REAL',
  decimal: 'TEXT',
  boolean: 'INTEGER',
  date: 'TEXT',
  time: 'TEXT',
  timestamp: 'TEXT',
  binary: 'BLOB',
  json: 'TEXT',
};

const catalog: CatalogSql = {
  columns: ({ name }) => ({
    text: "SELECT name, type, NULL, pk = 1 AND upper(type) = 'INTEGER' FROM pragma_table_xinfo(?)",
    values: [name],
  }),
  indexes: ({ name }) => ({
    text: `SELECT list.name, list."unique", part.name FROM pragma_index_list(?) AS list, pragma_index_info(list.name) AS part
           WHERE part.name IS NOT NULL ORDER BY list.name, part.seqno`,
    values: [name],
  }),
  lock: ['BEGIN IMMEDIATE'],
  unlock: ['COMMIT'],
  columnType: ({ type }) => TYPES[type],
};

/** SQLite's LIKE ignores the case of ASCII letters, and of no others. GLOB can be told exactly what to match. */
function toGlob(pattern: string, ignoreCase: boolean): string {
  return pattern.replace(/\\?./gsu, (token) => {
    if (token === '%' || token === '_') return token === '%' ? '*' : '?';
    const character = [...token].at(-1)!;
    const cases = ignoreCase ? [character, character.toLowerCase(), character.toUpperCase()] : [character];
    const choices = [...new Set(cases)].filter((choice) => [...choice].length === 1);
    return choices.length > 1 || '*?['.includes(character) ? `[${choices.join('')}]` : character;
  });
}

const LONG_LIST = 100;
const LISTED_AS_JSON = new Set<ScalarType>(['string', 'uuid', 'short', 'int', 'long', 'decimal', 'date']);

const query: QuerySql = {
  mark: () => '?',
  inList(column, type, values) {
    if (values.length < LONG_LIST || !LISTED_AS_JSON.has(type)) return undefined;
    const items = values.map((value) => (typeof value === 'string' ? JSON.stringify(value) : String(value)));
    return [`${column} IN (SELECT value FROM json_each(?))`, `[${items.join(',')}]`];
  },
  like: (column, pattern, ignoreCase) => [`${column} GLOB ?`, toGlob(pattern, ignoreCase)],
  byCodePoint: '',
  sortsNullLast: false,
  page: limitOffset('-1'),
  // A query that locks takes the write lock, which covers every row.
  lock: () => ['', ''],
};

/** By primary result code. */
const KINDS: Record<number, Diagnosis['kind']> = {
  1: 'statement',
  5: 'conflict',
  6: 'conflict',
  18: 'value',
  19: 'rule',
  20: 'value',
  25: 'statement',
};

function diagnose({ message, rawCode = 0 }: Error & { rawCode?: number }): Diagnosis {
  const [, constraint, names] = /^(UNIQUE|NOT NULL) constraint failed: (.+)/.exec(message) ?? [];
  const columns = names?.split(', ').map((name) => name.slice(name.indexOf('.') + 1));
  if (constraint) return { kind: constraint === 'UNIQUE' ? 'unique' : 'rule', columns };
  if (message.startsWith('FOREIGN KEY constraint')) return { kind: 'reference' };
  return { kind: message.startsWith('no such table') ? 'missing-table' : (KINDS[rawCode & 0xff] ?? 'outage') };
}

export function sqlite({ address, acquireTimeoutMs = ACQUIRE_TIMEOUT_MS }: SqlSettings): Dialect {
  // Each handle would have a `:memory:` of its own, so a temporary file stands in for it.
  const temporary = address.database?.startsWith(':memory:')
    ? fs.mkdtempSync(path.join(os.tmpdir(), 'guanaco-sqlite-'))
    : undefined;
  const storage = temporary ? path.join(temporary, 'memory.db') : address.database;
  return {
    kind: 'sqlite',
    hasSchemas: false,
    mostValues: 32_766,
    transaction: {
      begin: (_xid, readOnly) => [readOnly ? 'BEGIN' : 'BEGIN IMMEDIATE'],
      commit: () => ['COMMIT'],
      rollback: () => ['ROLLBACK'],
      ...STANDARD_SAVEPOINTS,
    },
    catalog,
    query,
    sequelizeOptions: () => ({ dialect: 'sqlite', dialectModule: sqliteModule, storage, password: undefined }),
    async adopt(raw) {
      const connection = new SqliteConnection(raw as SqliteHandle, acquireTimeoutMs);
      // With a write-ahead log, readers never wait. An input is archived after the commit, so each commit is synced.
      const pragmas = ['PRAGMA journal_mode = WAL', 'PRAGMA synchronous = FULL'];
      await connection.run({ text: 'PRAGMA temp_store = FILE' }, pragmas);
      return connection;
    },
    quote: doubleQuoted,
    diagnose,
    dispose: () => temporary && fs.rmSync(temporary, { recursive: true, force: true }),
  };
}
