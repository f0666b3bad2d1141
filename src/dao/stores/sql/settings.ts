export type DatabaseKind = 'sqlite' | 'postgres' | 'mysql' | 'mssql';

export type Isolation = 'READ UNCOMMITTED' | 'READ COMMITTED' | 'REPEATABLE READ' | 'SERIALIZABLE';

export interface Tls {
  /** `none` encrypts without asking who answers, `ca` checks the certificate, `full` also its host name. */
  readonly verify: 'none' | 'ca' | 'full';
  readonly caFile?: string;
  readonly certificateFile?: string;
  readonly keyFile?: string;
}

/** Where a database is, as a URL tells it. */
export interface Address {
  readonly kind: DatabaseKind;
  /** For SQLite the absolute path of the file, or `:memory:` and any name. Without it, the embedded database. */
  readonly database?: string;
  readonly host?: string;
  readonly port?: number;
  readonly user?: string;
  readonly password?: string;
  readonly tls?: Tls;
  /** PostgreSQL's search path. */
  readonly schema?: string;
  /** SQL Server's named instance. */
  readonly instance?: string;
  readonly applicationName?: string;
  /** Settings for PostgreSQL's session, such as `-c lock_timeout=5s`. */
  readonly serverOptions?: string;
  readonly connectTimeoutMs?: number;
  /** False where a pooler in front of PostgreSQL cannot keep named statements. */
  readonly namedStatements?: boolean;
}

export interface PoolSettings {
  readonly poolSize?: number;
  /** Connections that stay open however long they are idle. */
  readonly minIdle?: number;
  readonly idleTimeoutMs?: number;
  /** How long work waits for a connection, or for SQLite's write lock. */
  readonly acquireTimeoutMs?: number;
}

export interface SqlSettings extends PoolSettings {
  readonly address: Address;
  readonly isolation?: Isolation;
  /** Default: `update`. */
  readonly schemaUpdate?: 'update' | 'validate' | 'none';
  readonly showSql?: boolean;
  /** The most rows that one INSERT statement carries. */
  readonly batchSize?: number;
  /** The rows that a cursor holds at a time. */
  readonly fetchSize?: number;
}

export const POOL_SIZE = 10;
export const ACQUIRE_TIMEOUT_MS = 60_000;
export const FETCH_SIZE = 1000;
