import { setTimeout as sleep } from 'node:timers/promises';
import { toError } from '../../base/errors';
import { UnknownOutcomeError } from '../errors';
import { removeFile } from '../files/moves';
import { stagedPath } from '../files/staged-files';
import { backOff } from '../outages';
import type { Parts } from '../parts';
import type { Database } from '../resource';
import { toRecord } from './decision';
import type { Finisher } from './finisher';
import type { Job } from './job';
import { type Participant, rollBackPrepared } from './participants';

/** Finds out from the decision records whether a COMMIT that threw has failed, or only its answer was lost. */
export class LostAnswers {
  readonly #closing = new AbortController();

  constructor(
    private readonly parts: Parts,
    private readonly finisher: Finisher,
    private readonly callRecovery: () => void,
  ) {}

  /**
   * Returns if the commit went through, and throws `failure` if it did not. If the database cannot be asked, it throws
   * an UnknownOutcomeError, and finishes or undoes the jobs itself once the database is back.
   */
  async settle(
    jobs: readonly Job[],
    { database, branch }: Participant,
    prepared: readonly Participant[],
    failure: unknown,
  ): Promise<void> {
    await branch.rollback();
    let committed: boolean;
    try {
      committed = await anyOnRecord(jobs, database);
    } catch (error) {
      for (const job of jobs) {
        job.error = toError(error);
        job.markPublished();
      }
      const settled = this.#settleLater(jobs, database, prepared);
      throw new UnknownOutcomeError(`${database.id} did not say whether it committed`, failure, settled);
    }
    if (!committed) throw failure;
  }

  close(): void {
    this.#closing.abort();
  }

  async #settleLater(jobs: readonly Job[], database: Database, prepared: readonly Participant[]): Promise<void> {
    const { signal } = this.#closing;
    for (let failures = 1; !signal.aborted; failures++) {
      try {
        await sleep(backOff(failures), undefined, { signal, ref: false });
        const committed = await anyOnRecord(jobs, database);
        if (signal.aborted) break;
        if (!committed) await this.#undo(jobs, prepared);
        this.parts.outages.worked(jobs);
        if (!committed) return;
        for (const job of jobs) this.finisher.start(job);
        await Promise.all(jobs.map((job) => job.finished));
        return;
      } catch (error) {
        if (!signal.aborted) this.parts.outages.failed(database.id, error, jobs);
      }
    }
    // The next start settles it, and needs to find everything as it is.
    return new Promise(() => undefined);
  }

  async #undo(jobs: readonly Job[], prepared: readonly Participant[]): Promise<void> {
    await rollBackPrepared(prepared, this.callRecovery);
    for (const job of jobs) {
      for (const action of job.decision.files) if (action.op !== 'archive') removeFile(stagedPath(action));
      this.parts.nodes.local.journal.finish([job.decision.key]);
      this.finisher.withdraw(job);
    }
  }
}

/** One record speaks for all, but none against them: a node that took this one for dead may have pruned some. */
async function anyOnRecord(jobs: readonly Job[], database: Database): Promise<boolean> {
  for (const { decision } of jobs) {
    if ((await database.settle(decision.key))?.payload === toRecord(decision).payload) return true;
  }
  return false;
}
