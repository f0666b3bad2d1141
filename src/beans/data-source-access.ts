import { ConfigError, isOutage, toError } from '../base/errors';
import { Backlog } from '../dao/access/backlog';
import { readSettings } from '../dao/config/hibernate/settings';
import type { DaoFactory } from '../dao/factory';
import { rowObjects, type Result, type Statement } from '../dao/stores/sql/connection';
import type { SqlDatabase } from '../dao/stores/sql/database';
import { useDatabase } from '../dao/stores/sql/databases';
import type { Spool } from '../dao/stores/sql/spool';
import { onlyReads } from '../dao/stores/sql/sql-text';
import { embeddedIfUnnamed, SqlStore } from '../dao/stores/sql/store';
import type { Context, EngineContext } from '../engine/plugin/context';
import { transactions } from '../engine/transactions/service';
import type { Transaction } from '../tx/transaction';
import { dataSourceBeans } from './data-source';

/** A database as routes and beans use it: a DataSource bean's, or a DAO master's. */
export class DataSource {
  #isReady = false;

  /** @param prepare Runs before the first statement, and again until it has worked. */
  constructor(
    readonly database: SqlDatabase,
    private readonly engine: EngineContext,
    private readonly prepare?: () => Promise<unknown>,
  ) {}

  /** Runs SQL with a `?` for each value, in the transaction of the calling code. */
  async query(
    sql: string,
    values: readonly unknown[] = [],
  ): Promise<{ rows: Record<string, unknown>[]; count: number }> {
    const bound = values.map((value) =>
      ArrayBuffer.isView(value) ? Buffer.from(value.buffer, value.byteOffset, value.byteLength) : value,
    );
    const statement = { text: sql, values: bound, reads: onlyReads(sql, this.database.kind) };
    const result = await this.run(statement, this.engine.service(transactions).current);
    return { rows: rowObjects(result), count: result.count };
  }

  /** @internal */
  async run(statement: Statement, transaction: Transaction | undefined): Promise<Result> {
    await this.ready(transaction);
    return this.database.run(statement, transaction);
  }

  /** @internal */
  async spool(statement: Statement, transaction: Transaction | undefined): Promise<Spool> {
    await this.ready(transaction);
    return this.database.spool(statement, transaction);
  }

  /** @internal A statement must see the master's tables, and the rows that `dao:` has put off writing. */
  async ready(transaction?: Transaction): Promise<void> {
    if (!this.#isReady) await this.prepare?.();
    this.#isReady = true;
    if (transaction) await Backlog.flush(transaction);
  }
}

/** Runs `prepare` at start, so that wrong settings stop the engine. A database that is only down is left to its first use. */
export function prepareAtStart(engine: EngineContext, prepare: () => Promise<unknown>): void {
  engine.onStart(async () => {
    try {
      await prepare();
    } catch (error) {
      if (!isOutage(error)) throw error;
      engine.logger.warn({ err: error }, `${toError(error).message}; it will be tried again when it is needed`);
    }
  });
}

/** A data source from named settings. `className` tells the kind of database where there is no URL. */
export function openDataSource(
  given: readonly (readonly [string, string])[],
  className: string,
  context: Context,
): DataSource {
  const { folder: projectFolder, stateFolder, logger, at } = context;
  const { settings } = readSettings(
    given.map(([name, value]) => ({ name, value, at, ofDataSource: true })),
    {
      projectFolder,
      dataSourceClass: className,
      notice: (message) => context.notice(message),
      idle: (name) => context.notice(`${name} has no effect here`),
    },
  );
  const manager = context.service(transactions);
  const use = useDatabase(embeddedIfUnnamed(settings, { name: 'default.default', stateFolder }), {
    projectFolder,
    logger,
    transactions: manager,
  });
  context.onStop(async () => {
    await manager.close();
    await use.release();
  });
  return new DataSource(use.database, context);
}

/** A bean as a data source: one of ours, or a host's `{ url, user, password }`. */
export function asDataSource(bean: unknown, context: Context): DataSource {
  if (bean instanceof DataSource) return bean;
  if (typeof (bean as { url?: unknown } | null)?.url !== 'string') {
    throw new ConfigError('this bean is no data source; give it the class DataSource, or make it an object with a url');
  }
  return openDataSource(
    Object.entries(bean as object).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, String(value)] as const],
    ),
    '',
    context,
  );
}

export async function masterDataSource(
  factory: DaoFactory,
  name: string | undefined,
  context: Context,
): Promise<DataSource> {
  const master = factory.getDaoMaster(name);
  const store = await master.store();
  if (store instanceof SqlStore) return new DataSource(store.database, context, () => master.openStore());
  throw new ConfigError(`the DAO master ${master.name} keeps no SQL database; name another master, or a dataSource`);
}

/** The bean that is given, else the only DataSource bean, else Spring Boot's properties, else the default DAO master. */
export async function findDataSource(given: unknown, context: Context): Promise<DataSource> {
  if (given !== undefined) return asDataSource(given, context);
  const ids = context.beanIds().includes('dataSource')
    ? ['dataSource']
    : context.beanIds(dataSourceBeans.map(({ name }) => name));
  if (ids.length > 1)
    throw new ConfigError(
      `there are several data sources; set dataSource to one of: ${ids.map((id) => `#${id}`).join(', ')}`,
    );
  if (ids.length === 1) return asDataSource(await context.bean(ids[0]), context);
  const [url, user, password] = ['url', 'username', 'password'].map((name) =>
    context.property(`spring.datasource.${name}`),
  );
  if (url !== undefined) return asDataSource({ url, user, password }, context);
  return masterDataSource((await context.bean('daoFactory')) as DaoFactory, undefined, context);
}
