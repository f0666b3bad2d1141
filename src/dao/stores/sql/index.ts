import type { StoreContext } from '../store';
import type { SqlSettings } from './settings';
import { SqlStore } from './store';

export type { SqlDatabase } from './database';
export type { OwnTable } from './own-tables';
export type { SqlSettings } from './settings';
export { SqlStore };

export function createSqlStore(settings: SqlSettings, context: StoreContext): SqlStore {
  return new SqlStore(settings, context);
}
