import path from 'node:path';
import { isPromise, type Awaitable } from '../../base/awaitable';
import { OutageError, toError } from '../../base/errors';
import { applyFileAction } from '../files/apply';
import { backOff } from '../outages';
import type { Parts } from '../parts';
import type { Job } from './job';
import { Pruner } from './pruner';
import { runAhead, takePlainJobs } from './run-ahead';

interface Step {
  /** What to blame if it fails. */
  readonly resource: string;
  readonly archives?: boolean;
  run(): Awaitable<unknown>;
}

/**
 * The tail of every commit. It carries out decisions in the order in which they were taken. One that fails is tried
 * again and again, and holds back only later ones that change the same files.
 */
export class Finisher {
  readonly #parts: Parts;
  readonly #pruner: Pruner;
  readonly #unfinished = new Map<string, Job>();
  /** For each file, the jobs that have yet to change it: decided ones in order, and those still deciding. */
  readonly #byTarget = new Map<string, Set<Job>>();
  readonly #queue: Job[] = [];
  readonly #stuck = new Set<Job>();
  #running: Promise<void> | undefined;
  #retry: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(parts: Parts) {
    this.#parts = parts;
    this.#pruner = new Pruner(parts, (job) => this.#unfinished.delete(job.decision.key));
  }

  get idle(): boolean {
    return this.#unfinished.size === 0;
  }

  jobFor(key: string): Job | undefined {
    return this.#unfinished.get(key);
  }

  /** Says that a job is about to be decided. `start` or `withdraw` follows. */
  announce(job: Job): void {
    this.#unfinished.set(job.decision.key, job);
    for (const target of job.targets)
      this.#byTarget.set(target, (this.#byTarget.get(target) ?? new Set<Job>()).add(job));
  }

  withdraw(job: Job): void {
    this.#unfinished.delete(job.decision.key);
    this.#leaveTargets(job);
  }

  /** With `moreFollow`, the job waits a moment for the next ones. */
  start(job: Job, moreFollow = false): void {
    for (const target of job.targets) this.#byTarget.get(target)?.delete(job);
    this.announce(job);
    job.decided = true;
    this.#queue.push(job);
    if (moreFollow) void this.#parts.syncer.nextGroup().then(() => this.#run());
    else this.#run();
  }

  /** Waits for the commits that change this file. Throws if one of them cannot. */
  settled(target: string): Awaitable<void> {
    const jobs = this.#byTarget.get(target);
    if (!jobs) return undefined;
    const earlier = [...jobs];
    return Promise.all(earlier.map((job) => job.published)).then(() => {
      const cause = earlier.find((job) => this.#byTarget.get(target)?.has(job))?.error;
      if (cause) throw new OutageError(`a committed change to ${target} is still pending: ${cause.message}`, { cause });
    });
  }

  /** Gives everything a last try. What is left stays on record for the next start. */
  async close(): Promise<void> {
    this.#closed = true;
    this.#retryStuck();
    while (this.#running) await this.#running;
    await this.#pruner.close();
  }

  #run(): void {
    if (this.#queue.length > 0) this.#running ??= this.#drain();
  }

  async #drain(): Promise<void> {
    await Promise.resolve();
    while (this.#queue.length > 0) {
      const { disk } = this.#parts;
      const ahead = this.#stuck.size === 0 && disk.runner.hasThread ? takePlainJobs(this.#queue) : [];
      if (ahead.length > 0) await runAhead(ahead, disk);
      for (const job of ahead.length > 0 ? ahead : this.#queue.splice(0, 1)) await this.#carryOut(job);
    }
    this.#running = undefined;
    if (this.#stuck.size === 0 || this.#closed || this.#retry) return;
    const failures = [...this.#stuck].reduce((most, job) => Math.max(most, job.failures), 1);
    this.#retry = setTimeout(() => this.#retryStuck(), backOff(failures)).unref();
  }

  #retryStuck(): void {
    clearTimeout(this.#retry);
    this.#retry = undefined;
    this.#queue.unshift(...this.#stuck);
    this.#stuck.clear();
    this.#run();
  }

  async #carryOut(job: Job): Promise<void> {
    const { outages, at } = this.#parts;
    const steps = this.#stepsOf(job);
    for (; job.done < steps.length; job.done++) {
      const step = steps[job.done];
      if (step.archives) this.#leaveTargets(job);
      if (step.archives && job.inputsReadUntil) return this.#comeBackTo(job, job.inputsReadUntil);
      try {
        const result = step.run();
        if (isPromise(result)) await result;
      } catch (error) {
        job.error = toError(error);
        job.failures++;
        outages.failed(step.resource, error, job);
        this.#stuck.add(job);
        job.markPublished();
        job.markAttempted({ error: job.error, archived: false });
        return;
      }
      if (job.done > 0) at(step.archives ? 'finish:archived' : 'finish:action');
    }
    job.error = undefined;
    outages.worked(job);
    this.#leaveTargets(job);
    this.#pruner.add(job);
  }

  #comeBackTo(job: Job, time: Promise<void>): void {
    job.inputsReadUntil = undefined;
    void time.then(() => {
      if (this.#closed && !this.#running) return;
      this.#queue.push(job);
      this.#run();
    });
  }

  #stepsOf(job: Job): Step[] {
    const { databases, handlers, syncer, at } = this.#parts;
    const { prepared, actions, files } = job.decision;
    const [first] = job.targets;
    return [
      { resource: first ? path.dirname(first) : 'the journal', run: () => this.#awaitTurn(job) },
      ...prepared.map(({ database, xid }) => ({
        resource: database,
        run: () => databases.get(database)!.finishPrepared(xid, 'commit'),
      })),
      ...actions.map(({ kind, data }) => ({ resource: kind, run: () => handlers.get(kind)!.apply(data as never) })),
      ...files.map((action) => ({
        resource: path.dirname(action.target),
        archives: action.op === 'archive',
        run: () => applyFileAction(action, syncer, at),
      })),
    ];
  }

  /**
   * A job may start once its decision is on disk, and no earlier one of its node is stuck on any of its files.
   * A dead node's jobs do not wait for this node's, which may be stuck on an append that the dead one left half done.
   */
  #awaitTurn(job: Job): Awaitable<void> {
    for (const target of job.targets) {
      for (const other of this.#byTarget.get(target) ?? []) {
        if (other === job) break;
        if (other.decided && other.decision.node === job.decision.node)
          throw other.error ?? new OutageError(`an earlier change to ${target} is still pending`);
      }
    }
    const { nodes, syncer } = this.#parts;
    return job.durable && job.failures > 0 ? nodes.local.sync(syncer) : job.durable;
  }

  #leaveTargets(job: Job): void {
    for (const target of job.targets) {
      const jobs = this.#byTarget.get(target);
      if (jobs?.delete(job) && jobs.size === 0) this.#byTarget.delete(target);
    }
    job.markPublished();
    job.markApplied();
  }
}
