import type { Awaitable } from '../../../base/awaitable';
import { isOutage } from '../../../base/errors';
import type { UnitOfWork } from '../../../engine/message/unit-of-work';
import type { Publishing, Result } from '../../../tx/disk/batch';
import type { BatchRunner } from '../../../tx/disk/batch-runner';
import { writeFailure } from '../failures';
import { errorOf, Lane } from '../../../tx/disk/lane';

const MOST_WAITING = 1024;
const MOST_BYTES_WAITING = 8 << 20;

type Job = { readonly publishing: Publishing; readonly bytes: Buffer };

function pack(jobs: readonly Job[]): Uint8Array {
  const bytes = Buffer.allocUnsafeSlow(jobs.reduce((sum, job) => sum + job.bytes.length, 0));
  jobs.reduce((offset, job) => offset + job.bytes.copy(bytes, offset), 0);
  return bytes;
}

/** Publishes small files in groups and in order, while their routes go on. */
export class WriteBehind {
  /** The queues that have met an outage. Their files are to be written at once until that works again. */
  readonly down = new Set<string | undefined>();
  readonly #lane: Lane<Job>;
  readonly #targets = new Map<string, Job>();
  #bytes = 0;

  constructor(runner: BatchRunner) {
    this.#lane = new Lane((jobs) =>
      runner.run({ kind: 'publish', jobs: jobs.map((job) => job.publishing), bytes: pack(jobs) }),
    );
  }

  /** Resolves when all that is queued now has been published, if anything is. */
  caughtUp(): Awaitable<void> {
    const last = [...this.#targets.keys()].at(-1);
    return last === undefined ? undefined : this.settled(last);
  }

  /** Resolves when the queued writes of this file have ended, if there are any. */
  settled(target: string): Awaitable<void> {
    const job = this.#targets.get(target);
    return job && this.#whileQueued(job);
  }

  /** Holds the unit until the file is on disk. Answers a promise only if the disk has fallen far behind. */
  publish(publishing: Publishing, bytes: Buffer, unit: UnitOfWork): Awaitable<unknown> {
    const job = { publishing, bytes };
    const release = unit.hold();
    this.#targets.delete(publishing.target);
    this.#targets.set(publishing.target, job);
    this.#bytes += bytes.length;
    this.#lane.add(job, (result) => release(this.#ended(job, result)));
    const isFull = this.#lane.length > MOST_WAITING || this.#bytes > MOST_BYTES_WAITING;
    return isFull ? this.#lane.progress() : undefined;
  }

  async #whileQueued(job: Job): Promise<void> {
    while (this.#targets.has(job.publishing.target)) await this.#lane.progress();
  }

  #ended(job: Job, result: Result): unknown {
    const { target, queue } = job.publishing;
    this.#bytes -= job.bytes.length;
    if (this.#targets.get(target) === job) this.#targets.delete(target);
    if (typeof result !== 'object') return undefined;
    const failure = writeFailure(errorOf(result), target);
    if (isOutage(failure) && !this.down.has(queue)) {
      this.down.add(queue);
      this.#lane.fail((other) => other.publishing.queue === queue, result);
    }
    return failure;
  }
}
