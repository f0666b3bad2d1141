import { requirePeer } from '../../../../base/peer';
import type { ScalarType } from '../../../entity/definition';
import type { SqlSettings } from '../settings';
import {
  CONNECT_TIMEOUT_MS,
  quoteTable,
  type CatalogSql,
  type Diagnosis,
  type Dialect,
  type QuerySql,
} from './dialect';
import { MssqlConnection, type TediousConnection } from './mssql-connection';
import { tlsOptions } from './tls';

const quote = (name: string): string => `[${name.replaceAll(']', ']]')}]`;

const TYPES: Record<ScalarType, string> = {
  string: 'NVARCHAR(MAX)',
  uuid: 'CHAR(36)',
  short: 'SMALLINT',
  int: 'INTEGER',
  long: 'BIGINT',
  double: 'FLOAT',
  decimal: 'DECIMAL(38, 10)',
  boolean: 'BIT',
  date: 'DATE',
  time: 'TIME(3)',
  timestamp: 'DATETIME2(3)',
  binary: 'VARBINARY(MAX)',
  json: 'NVARCHAR(MAX)',
};

const catalog: CatalogSql = {
  columns: (table) => ({
    text: `SELECT name, TYPE_NAME(system_type_id), IIF(system_type_id IN (106, 108), scale, NULL), is_identity
           FROM sys.columns WHERE object_id = OBJECT_ID(?)`,
    values: [quoteTable({ quote }, table)],
  }),
  indexes: (table) => ({
    text: `SELECT i.name, i.is_unique, COL_NAME(c.object_id, c.column_id) FROM sys.indexes i
           JOIN sys.index_columns c ON c.object_id = i.object_id AND c.index_id = i.index_id AND c.key_ordinal > 0
           WHERE i.object_id = OBJECT_ID(?) ORDER BY i.name, c.key_ordinal`,
    values: [quoteTable({ quote }, table)],
  }),
  lock: ['BEGIN TRANSACTION', "EXEC sp_getapplock @Resource = 'guanaco', @LockMode = 'Exclusive'"],
  unlock: ['COMMIT'],
  columnType({ type, length, precision, scale }, indexed) {
    if (type === 'decimal' && (precision ?? scale) !== undefined) return `DECIMAL(${precision ?? 38}, ${scale ?? 0})`;
    const size = length ?? (indexed ? 255 : Infinity);
    return type === 'string' && size <= 4000 ? `NVARCHAR(${size})` : TYPES[type];
  },
};

const query: QuerySql = {
  mark: () => '?',
  like: (column, pattern, ignoreCase) => [
    `${column} COLLATE Latin1_General_100_${ignoreCase ? 'CI_AS' : 'BIN2'} LIKE ? ESCAPE '\\'`,
    pattern.replace(/\\.|\[/gs, (token) => (token === '[' ? '\\[' : token)),
  ],
  byCodePoint: ' COLLATE Latin1_General_100_BIN2',
  sortsNullLast: false,
  page: (offset, limit) => ` OFFSET ${offset} ROWS${limit === undefined ? '' : ` FETCH NEXT ${limit} ROWS ONLY`}`,
  lock: (mode) => [` WITH (UPDLOCK, ROWLOCK${mode === 'skip' ? ', READPAST' : ''})`, ''],
};

const KINDS: Record<number, Diagnosis['kind']> = {
  2601: 'unique',
  2627: 'unique',
  547: 'reference',
  515: 'rule',
  241: 'value',
  245: 'value',
  2628: 'value',
  8114: 'value',
  8115: 'value',
  8152: 'value',
  1205: 'conflict',
  1222: 'conflict',
  3960: 'conflict',
  208: 'missing-table',
  229: 'outage',
  1105: 'outage',
  3906: 'outage',
  9002: 'outage',
};

/** SQL Server, through tedious. No test runs against it. */
export function mssql({ address, isolation = 'READ COMMITTED' }: SqlSettings, projectFolder: string): Dialect {
  return {
    kind: 'mssql',
    hasSchemas: true,
    mostValues: 2000,
    transaction: {
      begin: () => [`SET TRANSACTION ISOLATION LEVEL ${isolation}; BEGIN TRANSACTION`],
      commit: () => ['COMMIT TRANSACTION'],
      rollback: () => ['ROLLBACK TRANSACTION'],
      savepoint: (name) => [`SAVE TRANSACTION ${name}`],
      rollbackTo: (name) => [`ROLLBACK TRANSACTION ${name}`],
      release: () => [],
    },
    catalog,
    query,
    sequelizeOptions: () => ({
      dialect: 'mssql',
      dialectModule: requirePeer<object>('tedious', 'a SQL Server database', projectFolder),
      dialectOptions: {
        options: {
          appName: address.applicationName ?? 'guanaco',
          instanceName: address.instance,
          connectTimeout: address.connectTimeoutMs ?? CONNECT_TIMEOUT_MS,
          requestTimeout: 0,
          encrypt: address.tls !== undefined,
          trustServerCertificate: (address.tls?.verify ?? 'none') === 'none',
          cryptoCredentialsDetails: address.tls ? tlsOptions(address.tls) : {},
        },
      },
    }),
    adopt: (raw) => Promise.resolve(new MssqlConnection(raw as TediousConnection)),
    quote,
    diagnose: ({ number }: Error & { number?: number }) => ({
      kind: number ? (KINDS[number] ?? 'statement') : 'outage',
    }),
  };
}
