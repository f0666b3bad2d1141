import { toError } from '../../base/errors';
import { changedFolders } from '../files/apply';
import { backOff } from '../outages';
import type { Parts } from '../parts';
import type { Job } from './job';

/** The least time between two rounds. Under load, all that were carried out meanwhile share one sync and one delete. */
const SPACING = 50;
const KEYS_PER_DELETE = 500;

/** Deletes decision records, once what they ordered is on disk. */
export class Pruner {
  #waiting: Job[] = [];
  #round: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #lastRound = -Infinity;
  #failures = 0;
  #closed = false;

  constructor(
    private readonly parts: Parts,
    private readonly onFinished: (job: Job) => void,
  ) {}

  add(job: Job): void {
    this.#waiting.push(job);
    this.#schedule();
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    await this.#round;
    await this.#prune();
  }

  #schedule(): void {
    if (this.#timer || this.#round || this.#closed || this.#waiting.length === 0) return;
    const wait = this.#failures > 0 ? backOff(this.#failures) : this.#lastRound + SPACING - performance.now();
    this.#timer = setTimeout(
      () => {
        this.#timer = undefined;
        this.#lastRound = performance.now();
        this.#round = this.#prune().finally(() => {
          this.#round = undefined;
          this.#schedule();
        });
      },
      Math.max(0, wait),
    );
    if (this.#failures > 0) this.#timer.unref();
  }

  async #prune(): Promise<void> {
    const groups = new Map<Job['keptIn'], Job[]>();
    for (const job of this.#waiting.splice(0)) {
      if (!groups.get(job.keptIn)?.push(job)) groups.set(job.keptIn, [job]);
    }
    const worked = await Promise.all([...groups].map(([keptIn, jobs]) => this.#pruneGroup(keptIn, jobs)));
    this.#failures = worked.includes(false) ? this.#failures + 1 : 0;
  }

  async #pruneGroup(keptIn: Job['keptIn'], jobs: Job[]): Promise<boolean> {
    const { nodes, syncer, outages, at } = this.parts;
    const resource = typeof keptIn === 'object' ? keptIn.id : 'the journal';
    const keys = jobs.map(({ decision }) => decision.key);
    try {
      const folders = new Set(jobs.flatMap(({ decision }) => decision.files.flatMap(changedFolders)));
      await Promise.all([...folders].map((folder) => syncer.folder(folder)));
      at('finish:synced');
      for (let from = 0; typeof keptIn === 'object' && from < keys.length; from += KEYS_PER_DELETE) {
        await keptIn.forget(keys.slice(from, from + KEYS_PER_DELETE));
      }
      nodes.local.journal.finish(keys);
      at('finish:pruned');
    } catch (error) {
      outages.failed(resource, error, keptIn);
      for (const job of jobs) job.markAttempted({ error: toError(error), archived: true });
      this.#waiting = [...jobs, ...this.#waiting];
      return false;
    }
    outages.worked(keptIn);
    for (const job of jobs) {
      this.onFinished(job);
      job.markFinished();
      job.markAttempted(undefined);
    }
    return true;
  }
}
