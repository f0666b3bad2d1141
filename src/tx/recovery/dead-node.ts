import fs from 'node:fs';
import path from 'node:path';
import { errorCode } from '../../base/errors';
import { fromRecord } from '../commit/decision';
import type { Finisher } from '../commit/finisher';
import { Job } from '../commit/job';
import { removeWitnesses } from '../commit/witnesses';
import { namesIn, removeFile } from '../files/moves';
import { keysIn, readClaims } from '../nodes/claims-file';
import { journalFile, readJournal, sealJournal, type JournalContent, type Place } from '../nodes/journal';
import { parseStagedName, parseXid } from '../nodes/names';
import type { NodeFolder } from '../nodes/node-folders';
import type { Parts } from '../parts';
import type { Deaths } from './deaths';

/** What a journal needs that this process does not have. Such a folder is left to a process that has it. */
export function missingFor(journal: JournalContent, { databases, handlers }: Parts): string[] {
  const kinds = journal.decisions.flatMap((record) => fromRecord(record).actions.map(({ kind }) => kind));
  return [
    ...journal.databases.filter((id) => !databases.has(id)),
    ...new Set(
      [...kinds, ...journal.places.map(([kind]) => kind)].filter((kind) => kind !== 'file' && !handlers.has(kind)),
    ),
  ];
}

/** Starts a job that another node decided, keeping its input from being taken meanwhile. */
export function adopt(job: Job, { nodes }: Parts, finisher: Finisher): Job {
  const { key } = job.decision;
  const running = finisher.jobFor(key);
  if (running?.decision.node === job.decision.node) return running;
  if (running) throw new Error(`this node is still busy with the delivery ${key}`);
  nodes.hold(key);
  void job.finished.then(() => nodes.release(key));
  finisher.start(job);
  return job;
}

/**
 * Finishes what a dead node had decided and undoes the rest. The folder must have been handed over to this node.
 * It is removed last, so a kill at any point only means that the next node starts again. Resolves when every
 * decision has been tried once; `gone` follows when the folder has been removed.
 */
export async function recoverNode(
  folder: NodeFolder,
  parts: Parts,
  finisher: Finisher,
  deaths: Deaths,
): Promise<{ gone: Promise<void>; stuck: boolean }> {
  const { at, logger } = parts;
  sealJournal(journalFile(folder.path));
  const journal = readJournal(journalFile(folder.path));
  const claims = claimsOf(folder);
  await deaths.note(folder.node, claims);
  const found = await decisionsOf(folder.node, journal, keysIn(claims, 'deciding'), parts);
  at('recover:read');
  const jobs = found.map((job) => adopt(job, parts, finisher));
  await rollBackUndecided(folder.node, journal, jobs, parts);
  const stuck = (await Promise.all(jobs.map((job) => job.attempted))).some(Boolean);
  at('recover:finished');
  const removed = await removeUndecidedFiles(folder.node, journal.places, jobs, parts);
  at('recover:swept');
  if (jobs.length + removed > 0) {
    logger.info(
      { node: folder.node },
      `recovered: ${jobs.length} commits taken up, ${removed} unfinished files removed`,
    );
  }
  const gone = Promise.all(jobs.map((job) => job.finished)).then(async () => {
    // A folder that held a job up may not have been there to be swept.
    if (stuck) await removeUndecidedFiles(folder.node, journal.places, jobs, parts);
    removeWitnesses(
      folder.node,
      journal.places.flatMap(([kind, place]) => (kind === 'file' ? [place] : [])),
    );
    fs.rmSync(folder.path, { recursive: true, force: true });
  });
  return { gone, stuck };
}

function claimsOf(folder: NodeFolder): string {
  try {
    return readClaims(folder.path);
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return '';
    throw error;
  }
}

async function decisionsOf(node: string, journal: JournalContent, deciding: string[], parts: Parts): Promise<Job[]> {
  const jobs = journal.decisions.map((record) => new Job(fromRecord(record), undefined));
  for (const id of journal.databases) {
    const database = parts.databases.get(id)!;
    // A COMMIT that the node sent before it died may still be on its way.
    for (const key of deciding) await database.settle(key);
    for (const record of await database.decisions()) {
      if (record.node === node) jobs.push(new Job(fromRecord(record), database));
    }
  }
  const unknown = jobs.flatMap(({ decision }) => decision.actions).find(({ kind }) => !parts.handlers.has(kind));
  if (unknown) throw new Error(`a commit of node ${node} waits for ${unknown.kind}, which no route here uses`);
  return jobs.sort((a, b) => a.decision.serial - b.decision.serial);
}

async function rollBackUndecided(node: string, journal: JournalContent, jobs: Job[], parts: Parts): Promise<void> {
  if (journal.databases.length < 2) return;
  const decided = new Set(jobs.flatMap(({ decision }) => decision.prepared.map(({ xid }) => xid)));
  for (const id of journal.databases) {
    const database = parts.databases.get(id)!;
    for (const xid of await database.prepared()) {
      if (parseXid(xid)?.node === node && !decided.has(xid)) await database.finishPrepared(xid, 'rollback');
    }
  }
}

async function removeUndecidedFiles(node: string, places: Place[], jobs: Job[], parts: Parts): Promise<number> {
  const decided = new Set(jobs.map(({ decision }) => decision.key));
  const listed = new Set(jobs.flatMap(({ decision }) => decision.files.map((file) => 'staged' in file && file.staged)));
  let removed = 0;
  for (const [kind, place] of places) {
    const handler = parts.handlers.get(kind);
    for (const name of kind === 'file' ? namesIn(place) : ((await handler?.list?.(place)) ?? [])) {
      const staged = parseStagedName(name);
      if (staged?.node !== node || (kind === 'file' ? listed.has(name) : decided.has(staged.key))) continue;
      await (kind === 'file' ? removeFile(path.join(place, name)) : handler?.remove?.(place, name));
      removed++;
      parts.at('recover:removed-staged');
    }
  }
  return removed;
}
