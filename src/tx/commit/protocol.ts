import { isOutage } from '../../base/errors';
import { isConflict, StaleDeliveryError, UnknownOutcomeError } from '../errors';
import type { FileAction } from '../files/file-action';
import type { LocalNode } from '../nodes/local-node';
import type { Parts } from '../parts';
import type { Action, Database } from '../resource';
import type { Delivery } from '../transaction-types';
import { foldersOf, toRecord } from './decision';
import type { Finisher } from './finisher';
import { Job, NOTHING_LEFT, type Outcome } from './job';
import { LostAnswers } from './lost-answers';
import { deciderFirst, type Participant, rollBackPrepared } from './participants';
import { Witnesses } from './witnesses';

/** A transaction, ready to be decided. */
export interface Work {
  readonly key: string;
  readonly delivery: Delivery | undefined;
  readonly inputsReadUntil: Promise<void> | undefined;
  readonly startedAt: number;
  /** Whether nobody looks at its files without waiting for them, so that they need not appear in one turn. */
  readonly isPrivate: boolean;
  /** Resolves when the staged files are on disk. A power cut must never find a decision without them. */
  readonly synced: Promise<void> | undefined;
  readonly files: readonly FileAction[];
  readonly actions: readonly Action[];
}

/** Transactions that are decided at one stroke. There are several only if they have written through one branch. */
export interface Commit {
  readonly works: readonly Work[];
  /** The branches that have written. */
  readonly writers: readonly Participant[];
  /** Resolves when the transaction before them is decided. */
  readonly turn: Promise<void> | undefined;
  /** Whether other transactions are queueing to commit. */
  readonly moreFollow: boolean;
}

/**
 * Decides transactions. The decision is one record each, which lists what is left to do. It is written inside the
 * commit of one database, after any others have prepared; with no database, it is a line in the journal. Before it, a
 * kill undoes everything. After it, a kill delays the rest until recovery.
 */
export class Protocol {
  readonly #witnesses = new Witnesses();
  readonly #noted = new WeakMap<LocalNode, Set<Database>>();
  readonly #lostAnswers: LostAnswers;
  #serial = 0;

  constructor(
    private readonly parts: Parts,
    private readonly finisher: Finisher,
    /** Asks recovery to look at the databases soon. */
    private readonly lookAgain: () => void,
  ) {
    this.#lostAnswers = new LostAnswers(parts, finisher, lookAgain);
  }

  /** Gives an outcome for each work. If it throws anything but an UnknownOutcomeError, nothing was committed. */
  async commit(commit: Commit): Promise<Outcome[]> {
    const { works, writers } = commit;
    if (writers.length < 2 && !works.some(needsRecord)) return commitPlainly(commit);
    if (works.some(({ key }) => this.finisher.jobFor(key))) throw bookedError();
    const [decider, ...others] = writers.length < 2 ? writers : await deciderFirst(writers);
    const { nodes, at } = this.parts;
    const jobs: Job[] = [];
    let removeWitnesses = (): void => undefined;
    const end = (): void => {
      removeWitnesses();
      for (const { decision } of jobs) nodes.release(decision.key);
    };
    try {
      for (const work of works) jobs.push(this.#announce(work, decider, others));
      if (decider) removeWitnesses = this.#placeWitnesses(jobs);
      at('commit:staged');
      await commit.turn;
      if (decider) await this.#decideInDatabase(works, jobs, decider, others);
      else await this.#decideInJournal(works[0], jobs[0]);
    } catch (error) {
      if (error instanceof UnknownOutcomeError) void error.settled.then(end);
      else {
        for (const job of jobs) this.finisher.withdraw(job);
        end();
      }
      throw error;
    }
    const finished = jobs.map((job) => job.finished.then(() => nodes.release(job.decision.key)));
    void Promise.all(finished).then(removeWitnesses);
    at('commit:decided');
    for (const job of jobs) this.finisher.start(job, commit.moreFollow);
    return jobs;
  }

  close(): void {
    this.#lostAnswers.close();
  }

  #announce(work: Work, decider: Participant | undefined, others: readonly Participant[]): Job {
    const { nodes } = this.parts;
    const { key, actions, files } = work;
    const prepared = others.map(({ database, xid }) => ({ database: database.id, xid }));
    const decision = { key, node: nodes.id, serial: ++this.#serial, time: Date.now(), prepared, actions, files };
    const job = new Job(decision, decider?.database ?? 'journal');
    job.inputsReadUntil = work.inputsReadUntil;
    job.isPrivate = work.isPrivate;
    nodes.hold(key);
    this.finisher.announce(job);
    return job;
  }

  #placeWitnesses(jobs: readonly Job[]): () => void {
    const { journal } = this.parts.nodes.local;
    const folders = new Set<string>();
    for (const { decision } of jobs) {
      for (const folder of foldersOf(decision)) {
        journal.notePlace(decision.key, ['file', folder]);
        folders.add(folder);
      }
    }
    return this.#witnesses.place(jobs[0].decision.node, folders);
  }

  async #decideInJournal(work: Work, job: Job): Promise<void> {
    const { nodes, syncer } = this.parts;
    await this.#check([work]);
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

  async #decideInDatabase(
    works: readonly Work[],
    jobs: readonly Job[],
    decider: Participant,
    others: readonly Participant[],
  ): Promise<void> {
    const { nodes, at } = this.parts;
    const keys = works.map(({ key }) => key);
    await this.#noteDatabases([decider, ...others]);
    nodes.markAll(keys, 'deciding');
    // The records come first: for as long as they can still commit, recovery waits for them and undoes nothing.
    if (!(await decider.branch.record(jobs.map(({ decision }) => toRecord(decision))))) {
      this.lookAgain();
      throw bookedError();
    }
    at('commit:recorded');
    try {
      for (const { branch, xid } of others) {
        await branch.prepare(xid);
        at('commit:prepared');
      }
      await this.#check(works);
      await decider.branch.commit().catch((error: unknown) => this.#lostAnswers.settle(jobs, decider, others, error));
    } catch (error) {
      if (!(error instanceof UnknownOutcomeError)) await rollBackPrepared(others, this.lookAgain);
      throw error;
    }
    nodes.markAll(keys, 'held');
  }

  /** Since the keys are taken by now, this also stops a node that slept while another booked an input and pruned. */
  async #check(works: readonly Work[]): Promise<void> {
    for (const { synced } of works) await synced;
    for (const { delivery } of works) {
      const current = delivery?.isCurrent?.() ?? true;
      if (current !== true && !(await current)) {
        throw new StaleDeliveryError('the input changed or went away while it was being handled');
      }
    }
    this.parts.nodes.confirm(works[0].startedAt);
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
}

function bookedError(): Error {
  return new StaleDeliveryError('this input has been committed already');
}

function needsRecord({ delivery, files, actions }: Work): boolean {
  return delivery !== undefined || files.length + actions.length > 0;
}

/** One database and nothing else needs no record. */
async function commitPlainly({ works, writers, turn }: Commit): Promise<Outcome[]> {
  await turn;
  for (const { database, branch } of writers) {
    await branch.commit().catch((error: unknown) => {
      const lost = isOutage(error) && !isConflict(error);
      throw lost ? new UnknownOutcomeError(`${database.id} did not say whether it committed`, error) : error;
    });
  }
  return works.map(() => NOTHING_LEFT);
}
