import { foldersOf, fromRecord, type Decision } from '../commit/decision';
import type { Finisher } from '../commit/finisher';
import { Job } from '../commit/job';
import { isWitnessed, removeWitnesses } from '../commit/witnesses';
import { databasesTag, parseXid } from '../nodes/names';
import { listNodeFolders } from '../nodes/node-folders';
import { placeOf } from '../nodes/node-id';
import type { Parts } from '../parts';
import type { Database } from '../resource';
import { adopt } from './dead-node';

/** A node on another machine whose record is younger may only be reconnecting. */
const LEAST_AGE = 2000;

/**
 * Finishes what nodes without a folder here have left in a database: nodes of other machines, and of containers that
 * kept no `.guanaco`. Their undecided staged files stay, since only their own journal knows that they are undecided.
 * Answers whether something needs another look soon.
 */
export async function recoverStrangers(database: Database, parts: Parts, finisher: Finisher): Promise<boolean> {
  const { nodes } = parts;
  const records = await database.decisions();
  const known = new Set(listNodeFolders(nodes.root).map(({ node }) => node));
  const isDeadStranger = (node: string): boolean => node !== nodes.id && !known.has(node) && !nodes.strangerLives(node);
  let again = false;
  for (const node of new Set(records.map((record) => record.node))) {
    if (!isDeadStranger(node)) continue;
    const recent = (decision: Decision): boolean => Math.abs(Date.now() - decision.time) < LEAST_AGE;
    if (placeOf(node) !== placeOf(nodes.id) && records.some((one) => one.node === node && recent(fromRecord(one)))) {
      again = true;
      continue;
    }
    const work = (): Promise<void> => finishDecisions(node, database, parts, finisher);
    await (nodes.cluster?.connected ? nodes.cluster.inPlaceOf(node, work) : work());
  }
  await rollBackUndecided(database, parts, finisher, isDeadStranger);
  return again;
}

async function finishDecisions(node: string, database: Database, parts: Parts, finisher: Finisher): Promise<void> {
  const { databases, handlers } = parts;
  const all = (await database.decisions()).filter((record) => record.node === node).map(fromRecord);
  const possible = all.filter(
    (decision) =>
      !finisher.jobFor(decision.key) &&
      isWitnessed(node, foldersOf(decision)) &&
      decision.prepared.every((branch) => databases.has(branch.database)) &&
      decision.actions.every(({ kind }) => handlers.has(kind)),
  );
  const jobs = possible
    .sort((a, b) => a.serial - b.serial)
    .map((decision) => {
      // Changes to the stranger's own state files are left to its return, and so is the record that lists them.
      const actions = decision.actions.filter(({ kind }) => kind !== 'state');
      const whole = actions.length === decision.actions.length;
      return adopt(new Job({ ...decision, actions }, whole ? database : undefined), parts, finisher);
    });
  const failures = await Promise.all(jobs.map((job) => job.attempted));
  if (possible.length < all.length || failures.some(Boolean)) return;
  for (const decision of possible) removeWitnesses(node, foldersOf(decision));
}

/** A branch is prepared only after the record is inserted, so if no record comes of that insert, none ever will. */
async function rollBackUndecided(
  database: Database,
  { nodes, databases }: Parts,
  finisher: Finisher,
  isDeadStranger: (node: string) => boolean,
): Promise<void> {
  if (databases.size < 2) return;
  for (const xid of await database.prepared()) {
    const branch = parseXid(xid);
    if (!branch) continue;
    const own = branch.node === nodes.id && !finisher.jobFor(branch.key);
    if (!own && !(isDeadStranger(branch.node) && branch.tag === databasesTag(databases.keys()))) continue;
    const records = await Promise.all([...databases.values()].map((other) => other.settle(branch.key)));
    const decided = records.some((record) => record && fromRecord(record).prepared.some((one) => one.xid === xid));
    await database.finishPrepared(xid, decided ? 'commit' : 'rollback');
  }
}
