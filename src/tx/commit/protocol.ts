import { setTimeout as sleep } from 'node:timers/promises';
import { ConfigError, isOutage, toError } from '../../base/errors';
import { isConflict, StaleDeliveryError, UnknownOutcomeError } from '../errors';
import type { FileAction } from '../files/file-action';
import { removeFile } from '../files/moves';
import { stagedPath } from '../files/staged-files';
import type { LocalNode } from '../nodes/local-node';
import { backOff } from '../outages';
import type { Parts } from '../parts';
import type { Action, Branch, Database } from '../resource';
import type { Delivery } from '../transaction-types';
import { foldersOf, toRecord } from './decision';
import type { Finisher } from './finisher';
import { Job, NOTHING_LEFT, type Outcome } from './job';
import { Witnesses } from './witnesses';

export interface Participant {
  readonly database: Database;
  readonly branch: Branch;
  readonly xid: string;
}

/** A transaction, ready to be decided. */
export interface Work {
  readonly key: string;
  readonly delivery: Delivery | undefined;
  readonly inputsReadUntil: Promise<void> | undefined;
  readonly startedAt: number;
  /** Resolves when the transaction before it is decided. */
  readonly turn: Promise<void> | undefined;
  /** Whether other transactions are queueing to commit. */
  readonly moreFollow: boolean;
  /** The branches that have written. */
  readonly writers: readonly Participant[];
  /** Resolves when the staged files are on disk. A power cut must never find a decision without them. */
  readonly synced: Promise<void> | undefined;
  readonly files: readonly FileAction[];
  readonly actions: readonly Action[];
}

/** Why these databases cannot share a transaction, if they cannot: all but one must be able to prepare. */
export async function whyNotAtomic(databases: readonly Database[]): Promise<string | undefined> {
  if (databases.length < 2) return undefined;
  const reasons = await Promise.all(databases.map((database) => database.whyNotPrepare()));
  const unable = databases.flatMap(({ id }, index) => (reasons[index] ? [`${id}: ${reasons[index]}`] : []));
  if (unable.length < 2) return undefined;
  return `one transaction writes to several databases, so all but one must support two-phase commit (${unable.join('; ')})`;
}

/**
 * Decides transactions. The decision is one record, which lists what is left to do. It is written inside the commit of
 * one database, after any others have prepared; with no database, it is a line in the journal. Before it, a kill undoes
 * everything. After it, a kill delays the rest until recovery.
 */
export class Protocol {
  readonly #witnesses = new Witnesses();
  readonly #noted = new WeakMap<LocalNode, Set<Database>>();
  readonly #closing = new AbortController();
  #serial = 0;

  constructor(
    private readonly parts: Parts,
    private readonly finisher: Finisher,
    /** Asks recovery to look at the databases soon. */
    private readonly lookAgain: () => void,
  ) {}

  /** If it throws anything but an UnknownOutcomeError, nothing was committed. */
  async commit(work: Work): Promise<Outcome> {
    const { key, delivery, files, actions } = work;
    if (!delivery && files.length + actions.length === 0 && work.writers.length < 2) return commitPlainly(work);
    if (this.finisher.jobFor(key)) throw new StaleDeliveryError('this input has been committed already');
    const { nodes } = this.parts;
    const [decider, ...others] = work.writers.length < 2 ? work.writers : await deciderFirst(work.writers);
    const prepared = others.map(({ database, xid }) => ({ database: database.id, xid }));
    const decision = { key, node: nodes.id, serial: ++this.#serial, time: Date.now(), prepared, actions, files };
    const job = new Job(decision, decider?.database ?? 'journal');
    job.inputsReadUntil = work.inputsReadUntil;
    nodes.hold(key);
    this.finisher.announce(job);
    let removeWitnesses = (): void => undefined;
    const end = (): void => {
      removeWitnesses();
      nodes.release(key);
    };
    try {
      if (decider) removeWitnesses = this.#placeWitnesses(job);
      this.parts.at('commit:staged');
      await work.turn;
      if (decider) await this.#decideInDatabase(work, job, decider, others);
      else await this.#decideInJournal(work, job);
    } catch (error) {
      if (error instanceof UnknownOutcomeError) void error.settled.then(end);
      else {
        this.finisher.withdraw(job);
        end();
      }
      throw error;
    }
    void job.finished.then(end);
    this.parts.at('commit:decided');
    this.finisher.start(job, work.moreFollow);
    return job;
  }

  close(): void {
    this.#closing.abort();
  }

  #placeWitnesses({ decision }: Job): () => void {
    const folders = foldersOf(decision);
    for (const folder of folders) this.parts.nodes.local.journal.notePlace(decision.key, ['file', folder]);
    return this.#witnesses.place(decision.node, folders);
  }

  async #decideInJournal(work: Work, job: Job): Promise<void> {
    const { nodes, syncer } = this.parts;
    await work.synced;
    await this.#check(work);
    const { local } = nodes;
    local.journal.decide(toRecord(job.decision));
    if (local.deposed) {
      nodes.beat();
      this.finisher.withdraw(job);
      throw new UnknownOutcomeError('another node took this one for dead during a commit, and settles it', undefined);
    }
    job.durable = local.sync(syncer);
    job.durable.catch(() => undefined);
  }

  async #decideInDatabase(work: Work, job: Job, decider: Participant, others: readonly Participant[]): Promise<void> {
    const { nodes, at } = this.parts;
    await this.#noteDatabases(work.writers);
    nodes.mark(work.key, 'deciding');
    // The record comes first: for as long as it can still commit, recovery waits for it and undoes nothing.
    if (!(await decider.branch.record(toRecord(job.decision)))) {
      this.lookAgain();
      throw new StaleDeliveryError('this input has been committed already');
    }
    at('commit:recorded');
    try {
      for (const { branch, xid } of others) {
        await branch.prepare(xid);
        at('commit:prepared');
      }
      await work.synced;
      await this.#check(work);
      await decider.branch.commit().catch((error: unknown) => this.#settle(job, decider, others, error));
    } catch (error) {
      if (!(error instanceof UnknownOutcomeError)) await this.#rollBackPrepared(others);
      throw error;
    }
    nodes.mark(work.key, 'held');
  }

  /** Since the key is taken by now, this also stops a node that slept while another booked the input and pruned. */
  async #check({ delivery, startedAt }: Work): Promise<void> {
    if (delivery?.isCurrent && !(await delivery.isCurrent())) {
      throw new StaleDeliveryError('the input changed or went away while it was being handled');
    }
    this.parts.nodes.confirm(startedAt);
    this.parts.at('commit:checked');
  }

  /** Recovery must know where to look before anything can be there. */
  async #noteDatabases(writers: readonly Participant[]): Promise<void> {
    const { local } = this.parts.nodes;
    const noted = this.#noted.get(local) ?? new Set();
    const fresh = writers.filter(({ database }) => !noted.has(database));
    if (fresh.length === 0) return;
    for (const { database } of fresh) local.journal.noteDatabase(database.id);
    await local.sync(this.parts.syncer);
    for (const { database } of fresh) noted.add(database);
    this.#noted.set(local, noted);
  }

  /** A commit has failed, or only its answer was lost. Returns if the record shows that it went through. */
  async #settle(job: Job, decider: Participant, others: readonly Participant[], failure: unknown): Promise<void> {
    await decider.branch.rollback();
    let committed: boolean;
    try {
      committed = await isOnRecord(job, decider.database);
    } catch (error) {
      job.error = toError(error);
      job.markPublished();
      const settled = this.#settleLater(job, decider.database, others);
      throw new UnknownOutcomeError(`${decider.database.id} did not say whether it committed`, failure, settled);
    }
    if (!committed) throw failure;
  }

  async #settleLater(job: Job, database: Database, others: readonly Participant[]): Promise<void> {
    const { signal } = this.#closing;
    for (let failures = 1; !signal.aborted; failures++) {
      try {
        await sleep(backOff(failures), undefined, { signal, ref: false });
        const committed = await isOnRecord(job, database);
        if (signal.aborted) break;
        if (!committed) await this.#undo(job, others);
        this.parts.outages.worked(job);
        if (!committed) return;
        this.finisher.start(job);
        return await job.finished;
      } catch (error) {
        if (!signal.aborted) this.parts.outages.failed(database.id, error, job);
      }
    }
    // The next start settles it, and needs to find everything as it is.
    return new Promise(() => undefined);
  }

  async #undo(job: Job, others: readonly Participant[]): Promise<void> {
    await this.#rollBackPrepared(others);
    for (const action of job.decision.files) if (action.op !== 'archive') removeFile(stagedPath(action));
    this.parts.nodes.local.journal.finish([job.decision.key]);
    this.finisher.withdraw(job);
  }

  async #rollBackPrepared(others: readonly Participant[]): Promise<void> {
    for (const { database, branch, xid } of others) {
      await branch.rollback();
      await database.finishPrepared(xid, 'rollback').catch(this.lookAgain);
    }
  }
}

async function isOnRecord({ decision }: Job, database: Database): Promise<boolean> {
  return (await database.settle(decision.key))?.payload === toRecord(decision).payload;
}

/** The database that cannot prepare, if there is one, holds the record. */
async function deciderFirst(writers: readonly Participant[]): Promise<readonly Participant[]> {
  const reason = await whyNotAtomic(writers.map(({ database }) => database));
  if (reason) throw new ConfigError(reason);
  for (const writer of writers) {
    if (await writer.database.whyNotPrepare()) return [writer, ...writers.filter((other) => other !== writer)];
  }
  return writers;
}

/** One database and nothing else needs no record. */
async function commitPlainly({ writers, turn }: Work): Promise<Outcome> {
  await turn;
  for (const { database, branch } of writers) {
    await branch.commit().catch((error: unknown) => {
      const lost = isOutage(error) && !isConflict(error);
      throw lost ? new UnknownOutcomeError(`${database.id} did not say whether it committed`, error) : error;
    });
  }
  return NOTHING_LEFT;
}
