import { Sequelize } from 'sequelize';
import { ConfigError, OutageError } from '../../../base/errors';
import type { Logger } from '../../../base/logger';
import { ConflictError, TransactionError } from '../../../tx/errors';
import type { Connection } from './connection';
import type { Dialect } from './dialects/dialect';
import { connectFailure } from './failures';
import { Lease, type LeaseSource } from './lease';
import { Permits, type PermitErrors } from './permits';
import { ACQUIRE_TIMEOUT_MS, POOL_SIZE, type SqlSettings } from './settings';

export interface LeaseRequest {
  /**
   * `work` counts against the pool's size. `aside` is for recovery and schemas, which must get through when the pool
   * is full, and has two connections of its own. `dedicated` is not counted.
   */
  readonly purpose: 'work' | 'aside' | 'dedicated';
  /** On SQLite, only this makes a request wait: there is one writer at a time, and any number of readers. */
  readonly writes: boolean;
  /** The leases of the transactions that wait for the caller. */
  readonly held?: readonly Lease[];
  readonly timeoutMs?: number;
}

const ASIDE = 2;

/** The connections to one database. sequelize opens, keeps and closes them; this class decides whose turn it is. */
export class Pool implements LeaseSource {
  readonly sequelize: Sequelize;
  readonly sqlLog: Logger | undefined;
  readonly #work: Permits;
  readonly #aside: Permits;
  readonly #adopted = new WeakMap<object, Connection>();
  readonly #leases = new Map<Lease, Permits | undefined>();
  /** sequelize has no pool for SQLite, and libsql frees a closed handle late, so idle handles are kept here. */
  readonly #idleHandles: Connection[] = [];
  readonly #ending = new Set<Promise<unknown>>();
  #handles = 0;
  #closed = false;

  constructor(
    readonly id: string,
    readonly dialect: Dialect,
    private readonly settings: SqlSettings,
    logger: Logger,
  ) {
    const { address, poolSize = POOL_SIZE, minIdle = 0, idleTimeoutMs = 10_000 } = settings;
    const isSqlite = dialect.kind === 'sqlite';
    this.sqlLog = settings.showSql ? logger : undefined;
    this.#work = isSqlite ? new Permits(1, writerErrors(id)) : new Permits(poolSize, poolErrors(id, poolSize));
    this.#aside = isSqlite ? this.#work : new Permits(ASIDE, poolErrors(id, ASIDE));
    this.sequelize = new Sequelize({
      host: address.host,
      port: address.port,
      database: address.database,
      username: address.user,
      password: address.password,
      logging: settings.showSql
        ? (sql: string) => logger.info({ database: id }, sql.replace(/^Executing .*?: /, ''))
        : false,
      // Spares sequelize a connection of its own to ask for the version.
      databaseVersion: '99.0.0',
      retry: { max: 1 },
      pool: { max: Number.MAX_SAFE_INTEGER, min: minIdle, idle: idleTimeoutMs },
      ...dialect.sequelizeOptions(),
    } as object);
  }

  async lease({ purpose, writes, held = [], timeoutMs }: LeaseRequest): Promise<Lease> {
    this.#checkOpen();
    const isCounted = this.dialect.kind === 'sqlite' ? writes : purpose !== 'dedicated';
    const permits = !isCounted ? undefined : purpose === 'aside' ? this.#aside : this.#work;
    await permits?.take({
      blocked: held.filter((lease) => this.#leases.get(lease) === permits),
      timeoutMs: timeoutMs ?? this.settings.acquireTimeoutMs ?? ACQUIRE_TIMEOUT_MS,
    });
    let connection: Connection;
    try {
      connection = this.#idleHandles.pop() ?? (await this.#connect());
    } catch (error) {
      permits?.give();
      throw connectFailure(error, this.id);
    }
    const lease: Lease = new Lease(this, connection, () => {
      this.#leases.delete(lease);
      this.#takeBack(connection);
      permits?.give();
    });
    this.#leases.set(lease, permits);
    if (this.#closed) lease.discard();
    this.#checkOpen();
    return lease;
  }

  /** Breaks off whatever is still running. */
  async close(): Promise<void> {
    this.#closed = true;
    for (const permits of [this.#work, this.#aside]) permits.failAll(this.#closedError());
    for (const lease of [...this.#leases.keys()]) lease.discard();
    // The database file is then whole without its log, for whoever copies it.
    await this.#idleHandles[0]?.run({ text: 'PRAGMA wal_checkpoint(TRUNCATE)' });
    for (const handle of this.#idleHandles.splice(0)) handle.abort();
    await Promise.all(this.#ending);
    await this.sequelize.close();
    this.dialect.dispose?.();
  }

  async #connect(): Promise<Connection> {
    const uuid = `handle${this.#handles++}`;
    const raw = await this.sequelize.connectionManager.getConnection({ type: 'write', uuid } as { type: 'write' });
    let connection = this.#adopted.get(raw);
    try {
      if (!connection) this.#adopted.set(raw, (connection = await this.dialect.adopt(raw)));
    } catch (error) {
      this.#end(raw);
      throw error;
    }
    return connection;
  }

  #takeBack(connection: Connection): void {
    if (connection.broken) {
      connection.abort();
      this.#end(connection.raw);
    } else if (this.dialect.kind === 'sqlite') this.#idleHandles.push(connection);
    else this.sequelize.connectionManager.releaseConnection(connection.raw);
  }

  /** A connection that is being given up may fail to say goodbye, and that changes nothing. */
  #end(raw: object): void {
    const ending = Promise.allSettled([this.sequelize.connectionManager.destroyConnection(raw)]);
    this.#ending.add(ending);
    void ending.then(() => this.#ending.delete(ending));
  }

  #checkOpen(): void {
    if (this.#closed) throw this.#closedError();
  }

  #closedError(): Error {
    return new OutageError(`the connections to ${this.id} have been closed`);
  }
}

function poolErrors(id: string, size: number): PermitErrors {
  return {
    deadlock(alone) {
      const reason = `all ${size} connections to ${id} are held by transactions that wait for a nested one; raise the pool size, lower the concurrency, or use scope REQUIRED or NESTED`;
      return alone ? new ConfigError(reason) : new ConflictError(reason);
    },
    timeout: (ms) =>
      new OutageError(
        `none of the ${size} connections to ${id} came free in ${ms} ms; raise the pool size or lower the concurrency`,
      ),
  };
}

function writerErrors(id: string): PermitErrors {
  return {
    deadlock: () =>
      new TransactionError(
        `${id} takes one writing transaction at a time, and that one is waiting for this write, as under REQUIRES_NEW or NOT_SUPPORTED; use scope REQUIRED or NESTED, or a database server`,
      ),
    timeout: (ms) => new OutageError(`another transaction has been writing to ${id} for more than ${ms} ms`),
  };
}
