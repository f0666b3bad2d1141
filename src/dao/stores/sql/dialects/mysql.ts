import { createHash } from 'node:crypto';
import type { QueryError } from 'mysql2';
import { requirePeer } from '../../../../base/peer';
import type { ScalarShape, ScalarType } from '../../../entity/definition';
import type { SqlSettings } from '../settings';
import {
  CONNECT_TIMEOUT_MS,
  KEEP_ALIVE_MS,
  limitOffset,
  literal,
  rowLock,
  STANDARD_SAVEPOINTS,
  type CatalogSql,
  type Diagnosis,
  type Dialect,
  type QuerySql,
  type TwoPhaseSql,
} from './dialect';
import { MysqlConnection } from './mysql-connection';
import { tlsOptions } from './tls';

const TYPES: Record<ScalarType, string> = {
  string: 'LONGTEXT',
  uuid: 'CHAR(36)',
  short: 'SMALLINT',
  int: 'INTEGER',
  long: 'BIGINT',
  double: 'DOUBLE',
  decimal: 'DECIMAL(65, 30)',
  boolean: 'TINYINT(1)',
  date: 'DATE',
  time: 'TIME(3)',
  timestamp: 'DATETIME(3)',
  binary: 'LONGBLOB',
  json: 'LONGTEXT',
};
/** Longer text goes outside the row, which may have 65,535 bytes in all. */
const LONGEST_INLINE = 768;

function columnType({ type, length, precision, scale }: ScalarShape, indexed: boolean): string {
  if (type === 'decimal' && (precision ?? scale) !== undefined) return `DECIMAL(${precision ?? 65}, ${scale ?? 0})`;
  const inline = indexed ? (length ?? 255) : length !== undefined && length <= LONGEST_INLINE ? length : undefined;
  if (inline === undefined) return TYPES[type];
  return type === 'string' ? `VARCHAR(${inline})` : type === 'binary' ? `VARBINARY(${inline})` : TYPES[type];
}

const catalog: CatalogSql = {
  columns: ({ name }) => ({
    text: `SELECT column_name, data_type, IF(data_type = 'decimal', numeric_scale, NULL), extra LIKE '%auto_increment%'
           FROM information_schema.columns WHERE table_schema = DATABASE() AND table_name = ?`,
    values: [name],
  }),
  indexes: ({ name }) => ({
    text: `SELECT index_name, non_unique = 0, column_name FROM information_schema.statistics
           WHERE table_schema = DATABASE() AND table_name = ? AND column_name IS NOT NULL ORDER BY index_name, seq_in_index`,
    values: [name],
  }),
  lock: ["DO GET_LOCK(CONCAT('guanaco.', MD5(DATABASE())), 86400)", 'SET lock_wait_timeout = 60'],
  unlock: ["DO RELEASE_LOCK(CONCAT('guanaco.', MD5(DATABASE())))"],
  columnType,
};

/** Text that is compared with a number would be rounded to a double. */
const MARKS: Partial<Record<ScalarType, string>> = { long: 'CAST(? AS SIGNED)', decimal: 'CAST(? AS DECIMAL(65, 30))' };

const query: QuerySql = {
  mark: (type) => MARKS[type] ?? '?',
  like: (column, pattern, ignoreCase) => [ignoreCase ? `LOWER(${column}) LIKE LOWER(?)` : `${column} LIKE ?`, pattern],
  byCodePoint: '',
  sortsNullLast: false,
  page: limitOffset('18446744073709551615'),
  lock: rowLock,
};

const KINDS = new Map<number, Diagnosis['kind']>(
  Object.entries({
    unique: [1062, 1586],
    reference: [1216, 1217, 1451, 1452],
    rule: [1048, 1364, 1644, 3819, 4025],
    value: [1118, 1153, 1242, 1265, 1366, 1390],
    conflict: [1020, 1205, 1213, 1412, 1440, 1613, 1614],
    'missing-table': [1146],
    outage: [
      1021, 1030, 1037, 1038, 1040, 1041, 1044, 1053, 1114, 1142, 1143, 1180, 1203, 1290, 1317, 1461, 1836, 1927,
    ],
  }).flatMap(([kind, numbers]) => numbers.map((number) => [number, kind as Diagnosis['kind']] as const)),
);

function diagnose(error: Error): Diagnosis {
  const { errno = 0, sqlState, message } = error as QueryError;
  if (!sqlState) return { kind: 'outage' };
  const column = /(?:column|field|FOREIGN KEY) \(?(?:`[^`]*`\.)*['`](.+?)['`]/i.exec(message)?.[1];
  const row = /at row (\d+)$/.exec(message)?.[1];
  return {
    kind:
      KINDS.get(errno) ?? (sqlState.startsWith('22') ? 'value' : sqlState.startsWith('08') ? 'outage' : 'statement'),
    detail:
      errno === 1399
        ? 'inside a transaction, MySQL runs nothing that would commit it, such as CREATE or TRUNCATE'
        : undefined,
    columns: column === undefined ? undefined : [column],
    values: /^Duplicate entry '(.*)' for key/s.exec(message)?.[1],
    row: row === undefined ? undefined : Number(row) - 1,
  };
}

/** XA branches belong to the server, so each carries a qualifier that tells its database. */
function xaSql(database: string): TwoPhaseSql & { name(xid: string): string } {
  const qualifier = createHash('sha256').update(database).digest('hex').slice(0, 32);
  const name = (xid: string): string => `${literal(xid)}, '${qualifier}'`;
  const list: TwoPhaseSql['list'] = async (run) => {
    const { rows } = await run({ text: 'XA RECOVER' });
    const names = rows.map((row) => String(row[3]));
    return names.filter((both) => both.endsWith(qualifier)).map((both) => both.slice(0, -qualifier.length));
  };
  return {
    name,
    list,
    whyNot: (run) =>
      list(run).then(
        () => undefined,
        (error: Error) => {
          if (!error.message.includes('XA_RECOVER_ADMIN') && !error.message.includes('XAER_RMERR')) throw error;
          return 'its user may not list prepared transactions; run: GRANT XA_RECOVER_ADMIN ON *.* TO that user';
        },
      ),
    prepare: (xid) => [`XA END ${name(xid)}`, `XA PREPARE ${name(xid)}`],
    keepsConnection: true,
    finish: (xid, outcome) => `XA ${outcome.toUpperCase()} ${name(xid)}`,
  };
}

export function mysql({ address, isolation = 'READ COMMITTED' }: SqlSettings, projectFolder: string): Dialect {
  const xa = xaSql(address.database ?? '');
  const tableOptions = { charset: 'utf8mb4', collate: '' };
  return {
    kind: 'mysql',
    hasSchemas: false,
    mostValues: 65_535,
    // Every transaction is an XA one: it may have to prepare, and the server then refuses what would commit it early.
    transaction: {
      begin: (xid, readOnly) => [...(readOnly ? ['SET TRANSACTION READ ONLY'] : []), `XA START ${xa.name(xid)}`],
      commit: (xid) => [`XA END ${xa.name(xid)}`, `XA COMMIT ${xa.name(xid)} ONE PHASE`],
      rollback: (xid) => [`XA END ${xa.name(xid)}`, `XA ROLLBACK ${xa.name(xid)}`],
      ...STANDARD_SAVEPOINTS,
    },
    twoPhase: xa,
    catalog: { ...catalog, tableOptions },
    query,
    sequelizeOptions: () => ({
      dialect: 'mysql',
      dialectModule: requirePeer<object>('mysql2', 'a MySQL or MariaDB database', projectFolder),
      dialectOptions: {
        flags: ['FOUND_ROWS', '-LOCAL_FILES'],
        charset: 'UTF8MB4_GENERAL_CI',
        typeCast: true,
        dateStrings: true,
        jsonStrings: true,
        maxPreparedStatements: 100,
        keepAliveInitialDelay: KEEP_ALIVE_MS,
        connectTimeout: address.connectTimeoutMs ?? CONNECT_TIMEOUT_MS,
        ssl: address.tls && { ...tlsOptions(address.tls), verifyIdentity: address.tls.verify === 'full' },
      },
    }),
    async adopt(raw) {
      const connection = new MysqlConnection(raw as MysqlConnection['raw']);
      const { rows } = await connection.run({ text: 'SELECT VERSION()' }, [
        `SET SESSION TRANSACTION ISOLATION LEVEL ${isolation}`,
        // Outside strict mode the server cuts what does not fit.
        "SET autocommit = 1, sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO')",
      ]);
      tableOptions.collate = String(rows[0][0]).includes('MariaDB') ? 'utf8mb4_nopad_bin' : 'utf8mb4_0900_bin';
      return connection;
    },
    quote: (name) => `\`${name.replaceAll('`', '``')}\``,
    diagnose,
  };
}
