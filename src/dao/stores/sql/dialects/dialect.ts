import type { Options } from 'sequelize';
import type { ScalarShape, ScalarType } from '../../../entity/definition';
import type { Connection, Run, Statement } from '../connection';
import type { DatabaseKind } from '../settings';

/** What a driver's error means. */
export interface Diagnosis {
  /** `value` is one that the column cannot hold; `statement` is SQL that cannot run, whatever its values. */
  readonly kind: 'unique' | 'reference' | 'rule' | 'value' | 'conflict' | 'outage' | 'missing-table' | 'statement';
  /** What the database adds to its message. */
  readonly detail?: string;
  readonly columns?: readonly string[];
  /** The refused values of those columns, as the database prints them. */
  readonly values?: string;
  /** Among the rows of one statement, from 0. */
  readonly row?: number;
}

/** A table by the names that the database has for it, unquoted. */
export interface TableName {
  readonly name: string;
  readonly schema?: string;
}

/** Each gives statements that run in order. */
export interface TransactionSql {
  begin(xid: string, readOnly: boolean): string[];
  commit(xid: string): string[];
  rollback(xid: string): string[];
  savepoint(name: string): string[];
  rollbackTo(name: string): string[];
  release(name: string): string[];
}

export interface TwoPhaseSql {
  whyNot(run: Run): Promise<string | undefined>;
  prepare(xid: string): string[];
  /** True if a prepared branch stays with its connection for as long as that is open. */
  readonly keepsConnection: boolean;
  list(run: Run): Promise<string[]>;
  finish(xid: string, outcome: 'commit' | 'rollback'): string;
}

export interface CatalogSql {
  /** Gives name, type, scale and whether the database generates the value, for each column. No rows: no such table. */
  columns(table: TableName): Statement;
  /** Gives index name, whether it is unique, and column name, with the columns of each index in order. */
  indexes(table: TableName): Statement;
  /** Runs first on a connection that changes the schema, and waits for any other that does. It limits the wait for busy tables. */
  readonly lock: readonly string[];
  readonly unlock: readonly string[];
  /** `indexed` columns must be of a type that the database can index. */
  columnType(shape: ScalarShape, indexed: boolean): string;
  /** What makes a column of whole numbers generate its own keys. Without it, sequelize's way is taken. */
  readonly identity?: string;
  readonly tableOptions?: { readonly charset: string; readonly collate: string };
}

export interface QuerySql {
  /** The mark for a value that is compared with a column of this type. */
  mark(type: ScalarType): string;
  /** A test against a whole list that is bound as one value, if the database has one. */
  inList?(column: string, type: ScalarType, values: readonly unknown[]): [sql: string, value: unknown] | undefined;
  like(column: string, pattern: string, ignoreCase: boolean): [sql: string, value: string];
  /** Follows a column of text, so that it sorts by code point. */
  readonly byCodePoint: string;
  readonly sortsNullLast: boolean;
  page(offset: number, limit: number | undefined): string;
  /** What follows the table's name, and what ends the query. */
  lock(mode: 'wait' | 'skip'): [hint: string, ending: string];
}

/** All that differs between databases. There is one for each `SqlDatabase`. */
export interface Dialect {
  readonly kind: DatabaseKind;
  readonly hasSchemas: boolean;
  readonly mostValues: number;
  readonly transaction: TransactionSql;
  readonly twoPhase?: TwoPhaseSql;
  readonly catalog: CatalogSql;
  readonly query: QuerySql;
  sequelizeOptions(): Options;
  /** Sets up a connection that sequelize has just opened. */
  adopt(raw: object): Promise<Connection>;
  quote(name: string): string;
  diagnose(error: Error): Diagnosis;
  /** Called when the last connection has closed. */
  dispose?(): unknown;
}

export const STANDARD_SAVEPOINTS: Pick<TransactionSql, 'savepoint' | 'rollbackTo' | 'release'> = {
  savepoint: (name) => [`SAVEPOINT ${name}`],
  rollbackTo: (name) => [`ROLLBACK TO SAVEPOINT ${name}`],
  release: (name) => [`RELEASE SAVEPOINT ${name}`],
};

export const CONNECT_TIMEOUT_MS = 10_000;
/** The silence after which TCP asks whether the server is still there. The system's default is two hours. */
export const KEEP_ALIVE_MS = 10_000;

export const doubleQuoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** For the statements of transaction control, which take no bound values. */
export const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`;

export function quoteTable(dialect: Pick<Dialect, 'quote'>, { name, schema }: TableName): string {
  return schema === undefined ? dialect.quote(name) : `${dialect.quote(schema)}.${dialect.quote(name)}`;
}

export const rowLock = (mode: 'wait' | 'skip'): [string, string] => [
  '',
  mode === 'skip' ? ' FOR UPDATE SKIP LOCKED' : ' FOR UPDATE',
];

/** LIMIT and OFFSET, where `unlimited` is the database's word for no limit. */
export const limitOffset =
  (unlimited: string): QuerySql['page'] =>
  (offset, limit) =>
    ` LIMIT ${limit ?? unlimited}${offset > 0 ? ` OFFSET ${offset}` : ''}`;
