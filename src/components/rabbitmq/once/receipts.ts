import { toError } from '../../../base/errors';
import type { OwnTable, SqlDatabase } from '../../../dao/stores/sql';
import { upsertSql } from '../../../dao/stores/sql/upsert';
import type { EngineContext, Route } from '../../../engine/plugin/context';
import { sleepUnlessAborted } from '../../../engine/run/sleep';
import { routePlans } from '../../../engine/transactions/reach';
import { transactions } from '../../../engine/transactions/service';
import type { StateStore } from '../../../tx/state/state-store';
import type { Transaction } from '../../../tx/transaction';
import { rabbitmqSettings } from '../settings';
import { databaseOf, ensureIfUp } from './databases';

const PRUNING_INTERVAL = 3_600_000;

/** Which messages have been committed. */
export interface Receipts {
  /** Records a message in its transaction. Answers false if an earlier transaction has. */
  add(key: string, transaction: Transaction): Promise<boolean>;
  forgetBefore(time: number): Promise<void>;
}

const RECEIPTS: OwnTable = {
  name: 'guanaco_receipts',
  version: 1,
  columns: [
    { name: 'message_key', type: 'string', length: 64, required: true },
    { name: 'received_at', type: 'long', required: true },
  ],
  primaryKey: ['message_key'],
  indexes: [{ columns: ['received_at'] }],
};

function inTable(database: SqlDatabase): Receipts {
  const columns = { keys: ['message_key'], others: ['received_at'] };
  const insert = upsertSql(database.kind, { table: RECEIPTS.name, ...columns, existing: 'keep' });
  const run = async (sql: string, values: unknown[], transaction?: Transaction): Promise<number> => {
    await database.ensureTable(RECEIPTS);
    return (await database.query(sql, values, transaction)).count;
  };
  return {
    add: async (key, transaction) => (await run(insert, [key, Date.now()], transaction)) > 0,
    forgetBefore: async (time) => void (await run('DELETE FROM guanaco_receipts WHERE received_at < ?', [time])),
  };
}

/** It needs no lock, because the input's claim keeps two copies of a message apart. */
function inState(state: StateStore<number>): Receipts {
  return {
    async add(key, transaction) {
      if (state.has(key)) return false;
      await state.set(key, Date.now(), transaction);
      return true;
    },
    async forgetBefore(time) {
      const old = state.keys().filter((key) => (state.get(key) ?? time) < time);
      await Promise.all(old.map((key) => state.delete(key)));
    },
  };
}

async function keepPruned(engine: EngineContext, receipts: Receipts): Promise<void> {
  const { rememberFor } = engine.settings(rabbitmqSettings);
  do {
    const ended = engine.busy();
    try {
      await receipts.forgetBefore(Date.now() - rememberFor);
    } catch (error) {
      engine.logger.warn({ err: error }, `old message ids are removed later: ${toError(error).message}`);
    }
    ended();
  } while (await sleepUnlessAborted(engine.scheduler, PRUNING_INTERVAL, engine.stopping));
}

const opened = (): Map<SqlDatabase | undefined, Receipts> => new Map();

/** The receipts of a transacted route: in its database, or else in the engine's own state. Other routes have none. */
export async function receiptsOf(engine: EngineContext, route: Route): Promise<Receipts | undefined> {
  if (!engine.service(routePlans)(route.id)) return undefined;
  const database = databaseOf(engine, route);
  const known = engine.service(opened).get(database);
  if (known) return known;
  const receipts = database ? inTable(database) : inState(engine.service(transactions).state('broker-receipts'));
  engine.service(opened).set(database, receipts);
  if (database) await ensureIfUp(database, RECEIPTS);
  void keepPruned(engine, receipts);
  return receipts;
}
