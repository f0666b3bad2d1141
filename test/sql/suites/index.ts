import { storeContract } from '../../dao/contract';
import type { TestDatabase } from '../../support/databases';
import { databaseSuite } from './database';
import { endpointSuite } from './endpoints';
import { repositorySuite } from './repositories';
import { schemaSuite } from './schema';

/** All that must hold alike on every database. */
export function commonSuites(label: string, fresh: () => Promise<TestDatabase>) {
  storeContract(label, async () => ({ url: (await fresh()).url }));
  describe('statements and transactions', () => databaseSuite(fresh));
  describe('mappings and schemas', () => schemaSuite(fresh));
  describe('endpoints', () => endpointSuite(fresh));
  describe('repositories', () => repositorySuite(fresh));
}
