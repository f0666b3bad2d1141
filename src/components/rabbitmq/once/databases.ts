import { isOutage } from '../../../base/errors';
import type { OwnTable } from '../../../dao/stores/sql';
import { SqlDatabase } from '../../../dao/stores/sql/database';
import type { EngineContext, Route, StepInfo } from '../../../engine/plugin/context';
import { routePlans, stepsWithin } from '../../../engine/transactions/reach';
import { transactions } from '../../../engine/transactions/service';

/** What a bean writes to cannot be known at load. */
function callsBean({ name, endpoints }: StepInfo): boolean {
  return name === 'bean' || name === 'process' || endpoints.some(({ scheme }) => scheme === 'bean');
}

/** The SQL database in which a transacted route keeps its records: one that its steps use, or that its beans may. */
export function databaseOf(engine: EngineContext, route: Route): SqlDatabase | undefined {
  if (!engine.service(routePlans)(route.id)) return undefined;
  const all = [...engine.service(transactions).coordinator.databases.values()].filter(
    (database) => database instanceof SqlDatabase,
  );
  const steps = stepsWithin(route.outline, engine);
  const used = all.find(({ id }) => steps.some(({ traits }) => traits.has(`database:${id}`)));
  return used ?? (all.length === 1 && steps.some(callsBean) ? all[0] : undefined);
}

/** Makes a table at start. If the database is down, its first use does so. */
export async function ensureIfUp(database: SqlDatabase, table: OwnTable): Promise<void> {
  try {
    await database.ensureTable(table);
  } catch (error) {
    if (!isOutage(error)) throw error;
  }
}
