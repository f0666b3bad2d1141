import type { QueryOptions } from 'sequelize';
import { ConfigError } from '../../../../base/errors';
import type { Logger } from '../../../../base/logger';
import { ConstraintError } from '../../../errors';
import type { Lease } from '../lease';
import type { Pool } from '../pool';
import type { SqlSettings } from '../settings';
import { planSchema, type Plan } from './plan';
import type { FoundTable, TableSpec } from './table-spec';
import { suits } from './types';

export interface SchemaOptions {
  readonly mode: NonNullable<SqlSettings['schemaUpdate']>;
  /** The leases of the caller's transactions. */
  readonly held: readonly Lease[];
  readonly logger: Logger;
}

/** Adds what the tables lack, or checks that they lack nothing. Any number of processes may do so at once. */
export async function prepareSchema(
  pool: Pool,
  specs: readonly TableSpec[],
  options: SchemaOptions,
): Promise<Map<TableSpec, FoundTable>> {
  let plan = await look(pool, specs);
  if (options.mode === 'update' && plan.changes.length > 0) {
    await update(pool, specs, options);
    plan = await look(pool, specs);
  }
  const misfits = unsuitableColumns(pool, plan);
  const lacking = plan.changes.filter((change) => change.isNeeded).map((change) => `${change.what} is missing`);
  if (options.mode === 'validate' && lacking.length + misfits.length > 0) {
    const remedy = lacking.length > 0 ? '; to have it added, set schemaUpdate or hbm2ddl.auto to update' : '';
    throw new ConfigError(`${pool.id} does not match the entities: ${[...misfits, ...lacking].join(', ')}${remedy}`);
  }
  for (const misfit of misfits) options.logger.warn({ database: pool.id }, `${misfit}; it is left as it is`);
  return plan.tables;
}

async function look(pool: Pool, specs: readonly TableSpec[]): Promise<Plan> {
  const lease = await pool.lease({ purpose: 'aside', writes: false });
  return planSchema(pool.dialect, (statement) => lease.run(statement), specs).finally(() => lease.release());
}

async function update(pool: Pool, specs: readonly TableSpec[], { held, logger }: SchemaOptions): Promise<void> {
  const { dialect, sequelize } = pool;
  const lease = await pool.lease({ purpose: 'aside', writes: true, held });
  // sequelize runs a statement on the connection of the transaction that it is given.
  const onLease = { transaction: { connection: lease.connection.raw, id: 'schema' } } as unknown as QueryOptions;
  try {
    await lease.control(dialect.catalog.lock);
    // Another process may have done the work while this one waited for the lock.
    const { changes } = await planSchema(dialect, (statement) => lease.run(statement), specs);
    for (const change of changes) {
      await change.apply(sequelize.getQueryInterface(), onLease).catch((error: Error & { sql?: string }) => {
        const failure = lease.failure(error, { text: error.sql ?? change.what });
        if (!(failure instanceof ConstraintError)) throw failure;
        throw new ConfigError(`the rows in ${pool.id} do not allow the ${change.what}: ${failure.message}`, {
          cause: failure.cause,
        });
      });
    }
    await lease.control(dialect.catalog.unlock);
    for (const { what } of changes) logger.debug({ database: pool.id }, `added ${what}`);
    lease.release();
  } finally {
    lease.discard();
  }
}

function unsuitableColumns({ dialect }: Pool, { tables }: Plan): string[] {
  return [...tables].flatMap(([spec, table]) =>
    spec.columns.flatMap((column) => {
      const found = table.column(column.name);
      if (!found || suits(column, found, dialect.kind)) return [];
      return `column ${table.name.name}.${found.name} is of type ${found.type}, which does not keep a ${column.type} as it is`;
    }),
  );
}
