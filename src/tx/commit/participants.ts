import { ConfigError } from '../../base/errors';
import type { Branch, Database } from '../resource';

/** A database's part in a commit. */
export interface Participant {
  readonly database: Database;
  readonly branch: Branch;
  readonly xid: string;
}

/** Why these databases cannot share a transaction, if they cannot: all but one must be able to prepare. */
export async function whyNotAtomic(databases: readonly Database[]): Promise<string | undefined> {
  if (databases.length < 2) return undefined;
  const reasons = await Promise.all(databases.map((database) => database.whyNotPrepare()));
  const unable = databases.flatMap(({ id }, index) => (reasons[index] ? [`${id}: ${reasons[index]}`] : []));
  if (unable.length < 2) return undefined;
  return `one transaction writes to several databases, so all but one must support two-phase commit (${unable.join('; ')})`;
}

/** The database that cannot prepare, if there is one, holds the record. */
export async function deciderFirst(writers: readonly Participant[]): Promise<readonly Participant[]> {
  const reason = await whyNotAtomic(writers.map(({ database }) => database));
  if (reason) throw new ConfigError(reason);
  for (const writer of writers) {
    if (await writer.database.whyNotPrepare()) return [writer, ...writers.filter((other) => other !== writer)];
  }
  return writers;
}

/** A branch that cannot be rolled back now is left to recovery. */
export async function rollBackPrepared(prepared: readonly Participant[], callRecovery: () => void): Promise<void> {
  for (const { database, branch, xid } of prepared) {
    await branch.rollback();
    await database.finishPrepared(xid, 'rollback').catch(callRecovery);
  }
}
