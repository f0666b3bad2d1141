import type { Awaitable } from '../base/awaitable';
import type { Outcome } from './commit/job';
import type { Participant } from './commit/participants';
import type { Work } from './commit/protocol';
import type { Coordinator } from './coordinator';
import type { Enlistment } from './enlistment';
import { TransactionError, UnknownOutcomeError } from './errors';
import type { Standing } from './standing';
import type { Transaction } from './transaction';
import type { Flow, Synchronization, TransactionOptions } from './transaction-types';
import type { Turns } from './turns';

/** The parts of one transaction. */
export interface Inside {
  readonly coordinator: Coordinator;
  readonly flow: Flow;
  readonly options: TransactionOptions;
  readonly standing: Standing;
  readonly enlisted: Enlistment;
  readonly synchronizations: Synchronization[];
  readonly turns: Turns;
}

/** Takes one transaction from its last piece of work to its decision or its rollback, and tells all who have joined. */
export class Ending {
  constructor(
    private readonly transaction: Transaction,
    private readonly inside: Inside,
  ) {}

  /** Whatever makes it throw has rolled the transaction back. */
  async decide(): Promise<Outcome> {
    const { coordinator, enlisted, standing, synchronizations } = this.inside;
    let outcome: Outcome;
    try {
      // The loop also reaches what is added while it runs.
      for (const each of synchronizations) await this.#unlessDoomed(() => each.beforeCompletion?.());
      // Only once this method has returned does the transaction know the turn that it passes on.
      if (synchronizations.length === 0) await Promise.resolve();
      outcome = (await this.#commitInGroup()) ?? (await this.#commitAlone());
    } catch (error) {
      await this.undo(error);
      throw error;
    }
    standing.enter('committed');
    this.transaction.outcome = outcome;
    if (enlisted.holdsLocks) void outcome.applied.then(() => coordinator.locks.release(this.transaction));
    if (!enlisted.isPrivate) await outcome.published;
    await enlisted.eachResource((resource) => coordinator.attempt('committing a resource', () => resource.commit()));
    await this.#complete('committed');
    return outcome;
  }

  /** Has the resources write all that they hold back, and takes no more work. Gives the databases' branches. */
  async prepare(): Promise<Participant[]> {
    const { enlisted, standing } = this.inside;
    await enlisted.eachResource((resource) => this.#unlessDoomed(() => resource.flush?.()));
    await enlisted.eachResource((resource) => this.#unlessDoomed(() => resource.prepare?.()));
    this.#refuseIfDoomed();
    standing.enter('committing');
    return enlisted.participants();
  }

  async undo(error?: unknown): Promise<void> {
    const { coordinator, enlisted, standing } = this.inside;
    standing.enter('rolling-back');
    for (const member of await enlisted.opened()) {
      await coordinator.attempt('rolling back a resource', () => member.rollback());
    }
    const release = (): void => coordinator.locks.release(this.transaction);
    // After a lost answer the staged files and the locks stay, until the decision record has been read.
    if (error instanceof UnknownOutcomeError) void error.settled.then(release);
    else {
      await coordinator.discard(enlisted.files, this.transaction.key);
      release();
    }
    const status = error instanceof UnknownOutcomeError ? 'unknown' : 'rolled-back';
    standing.enter(status);
    await this.#complete(status);
  }

  async #commitAlone(): Promise<Outcome> {
    const { coordinator, turns } = this.inside;
    // Those that queue gather their syncs.
    if (turns.own) void coordinator.syncer.nextGroup().then(this.#syncAhead);
    else this.#syncAhead();
    const branches = await this.prepare();
    const { readOnly } = this.transaction;
    const [outcome] = await coordinator.commit({ works: [this.#work()], branches, readOnly, turn: turns.own });
    return outcome;
  }

  #commitInGroup(): Awaitable<Outcome | undefined> {
    const { coordinator, enlisted, flow, options, standing, turns } = this.inside;
    const queues = options.delivery && !options.readOnly && !standing.doom;
    const putOff = queues ? enlisted.onlyPutOff : undefined;
    if (!putOff || !turns.own) return undefined;
    standing.enter('committing');
    const work = (): Work => {
      this.#refuseIfDoomed();
      return this.#work();
    };
    return coordinator.groups
      .commit({ putOff, turn: turns.own, passed: turns.next!, syncAhead: this.#syncAhead, work, carrier: flow.create })
      .then((outcome) => {
        if (!outcome) standing.enter('active');
        return outcome;
      });
  }

  #work(): Work {
    const { key, startedAt } = this.transaction;
    const { delivery, inputsReadUntil } = this.inside.options;
    const { files, actions, isPrivate } = this.inside.enlisted;
    const synced = files?.sync();
    return { key, delivery, inputsReadUntil, startedAt, isPrivate, synced, files: files?.actions ?? [], actions };
  }

  #refuseIfDoomed(): void {
    const { standing, enlisted } = this.inside;
    standing.checkTimeout();
    if (enlisted.files?.busy)
      standing.doom ??= new TransactionError('a file was still being written; await every write');
    if (standing.doom) throw standing.rollbackError();
  }

  #unlessDoomed(call: () => Awaitable<void>): Awaitable<void> {
    if (!this.inside.standing.doom) return this.inside.flow.within(this.transaction, call);
  }

  /** The disk works while the transaction waits for its turn and its databases. The commit reports any failure. */
  readonly #syncAhead = (): void => {
    const { standing, enlisted } = this.inside;
    if (standing.mayCommit) enlisted.files?.syncAhead();
  };

  async #complete(status: 'committed' | 'rolled-back' | 'unknown'): Promise<void> {
    const { coordinator, flow, synchronizations } = this.inside;
    for (const each of synchronizations) {
      await coordinator.attempt('afterCompletion', () => flow.within(undefined, () => each.afterCompletion?.(status)));
    }
  }
}
