import { randomBytes } from 'node:crypto';
import { silentLogger } from '../../base/logger';
import { useDatabase } from '../../dao/stores/sql/databases';
import type { Address } from '../../dao/stores/sql/settings';
import { parseDatabaseUrl } from '../../dao/stores/sql/url';
import { ConfigError } from '../../base/errors';
import { TransactionManager } from '../../tx/manager';

async function runOn(address: Address, text: string): Promise<void> {
  const use = useDatabase(
    { address },
    { projectFolder: '.', logger: silentLogger, transactions: new TransactionManager() },
  );
  try {
    await use.database.aside({ text, values: [] });
  } finally {
    await use.release();
  }
}

/** Runs `work` with a new, empty database on the server of `url`, and drops it afterwards. Without a URL, there is none. */
export async function withScratchDatabase<T>(
  url: string | undefined,
  work: (address: Address | undefined) => Promise<T>,
): Promise<T> {
  if (url === undefined) return work(undefined);
  const server = parseDatabaseUrl(url, {
    projectFolder: '.',
    notice: (message) => process.stderr.write(`${message}\n`),
  });
  if (server.kind === 'sqlite')
    throw new ConfigError('--database takes the URL of a server; without it, cases run on SQLite');
  const database = `guanaco_test_${randomBytes(6).toString('hex')}`;
  await runOn(server, `CREATE DATABASE ${database}`);
  try {
    return await work({ ...server, database });
  } finally {
    await runOn(server, `DROP DATABASE ${database}`);
  }
}
