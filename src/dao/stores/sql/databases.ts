import { ConfigError } from '../../../base/errors';
import type { TransactionManager } from '../../../tx/manager';
import { sandboxOf } from '../sandbox';
import { SqlDatabase, type DatabaseContext } from './database';
import type { Address, SqlSettings } from './settings';

/** One user's hold on a database. The connections close when the last user lets go. */
export interface DatabaseUse {
  readonly database: SqlDatabase;
  /** Does nothing the second time. */
  release(): Promise<void>;
}

interface Shared {
  readonly database: SqlDatabase;
  users: number;
}

const byManager = new WeakMap<TransactionManager, Map<string, Shared>>();

/** The database at an address: the same object for all who share the transaction manager. It does not connect. */
export function useDatabase(configured: SqlSettings, context: DatabaseContext): DatabaseUse {
  const address = sandboxOf(context.transactions)?.database;
  const settings: SqlSettings = address ? { address, showSql: configured.showSql } : configured;
  const known = byManager.get(context.transactions) ?? new Map<string, Shared>();
  byManager.set(context.transactions, known);
  const id = databaseId(settings.address);
  const shared = known.get(id) ?? { database: new SqlDatabase(id, settings, context), users: 0 };
  const { database } = shared;
  database.settings = merged(id, database.settings, settings);
  if (!known.has(id)) context.transactions.addDatabase(database);
  known.set(id, shared);
  if (shared.users++ === 0) database.reopen();
  let released = false;
  return {
    database,
    async release() {
      if (released) return;
      released = true;
      if (--shared.users === 0) await database.close();
    },
  };
}

function databaseId({ kind, host = '', port, database = '', user, schema, instance }: Address): string {
  if (kind === 'sqlite') return `sqlite:${database}`;
  const place = host === 'localhost' ? '127.0.0.1' : host.toLowerCase();
  const server = `${user ? `${user}@` : ''}${place}${instance ? `\\${instance}` : `:${port}`}`;
  return `${kind}://${server}/${database}${schema ? `?currentSchema=${schema}` : ''}`;
}

/** Those who share a pool get the larger one, and whatever only one of them has set. */
function merged(id: string, first: SqlSettings, second: SqlSettings): SqlSettings {
  if (first.isolation && second.isolation && first.isolation !== second.isolation) {
    throw new ConfigError(
      `${id} is configured with both ${first.isolation} and ${second.isolation}; its users share one transaction, so give them one isolation level`,
    );
  }
  const stated = Object.fromEntries(Object.entries(first).filter(([, value]) => value !== undefined));
  return { ...second, ...stated, poolSize: Math.max(first.poolSize ?? 0, second.poolSize ?? 0) || undefined };
}
