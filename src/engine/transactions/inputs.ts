import { andThen, type Awaitable } from '../../base/awaitable';
import { DataError } from '../../base/errors';
import type { Coordinator } from '../../tx/coordinator';
import { asOutageIfDenied } from '../../tx/errors';
import { digest } from '../../tx/files/moves';
import type { EngineContext } from '../plugin/context';
import { sleepUnlessAborted, HaltedError } from '../run/sleep';
import { transactions } from './service';
import { transactionSettings } from './settings';

/** How long a suspect waits for the other inputs of its process to end, before it runs beside them after all. */
const LONGEST_WAIT_TO_BE_ALONE = 30_000;

/** The sole right to handle one input, among all routes and processes. */
export interface Claim {
  /** Names the input's decision record. */
  readonly key: string;
  /** Further calls do nothing. */
  release(): void;
}

/** Says who may take an input, and keeps one that kills the process from doing so for ever. */
export class Inputs {
  readonly #engine: EngineContext;
  readonly #coordinator: Coordinator;
  #recovered: Promise<void> | undefined;
  #running = 0;
  #noneRunning: (() => void) | undefined;
  /** Resolves when the suspect that runs alone has ended. */
  #suspect: Promise<void> | undefined;

  constructor(engine: EngineContext) {
    this.#engine = engine;
    this.#coordinator = engine.service(transactions).coordinator;
  }

  /**
   * `id` is the same on every node, and new for each delivery. Gives nothing while another route or node holds the
   * input, or its commit is still being finished. Look at the input again afterwards: it may just have been archived.
   * `runsNext` says that `watch` follows, which then need not write again.
   */
  claim(id: string, runsNext = false): Awaitable<Claim | undefined> {
    const { nodes } = this.#coordinator;
    const recovering = this.#coordinator.start();
    if (recovering !== this.#recovered) {
      return recovering.then(() => {
        this.#recovered = recovering;
        return this.claim(id, runsNext);
      });
    }
    const key = digest(id);
    let released = false;
    const release = (): void => {
      if (!released) nodes.release(key);
      released = true;
    };
    try {
      const taking = nodes.take(key, { state: runsNext ? 'running' : 'held' });
      return andThen(taking, (taken) => (taken ? { key, release } : undefined));
    } catch (error) {
      throw asOutageIfDenied(error);
    }
  }

  /** Why `claim` gives nothing, in words for an operator. */
  whyHeld(id: string): string {
    const job = this.#coordinator.finisher.jobFor(digest(id));
    if (!job) return 'held by another route or node';
    return job.error ? `committed, but its commit cannot be finished yet: ${job.error.message}` : 'being committed';
  }

  /** Runs an input's steps so that, should the process die meanwhile, the next one knows whom to suspect. */
  async watch(claim: Claim, steps: () => Awaitable<void>): Promise<void> {
    const { nodes, deaths } = this.#coordinator;
    const count = deaths.countFor(claim.key);
    if (count !== undefined) return this.#watchSuspect(claim, count, steps);
    while (this.#suspect) await this.#suspect;
    nodes.mark(claim.key, 'running');
    this.#running++;
    try {
      await steps();
    } finally {
      if (--this.#running === 0) this.#noneRunning?.();
      nodes.mark(claim.key, 'held');
    }
  }

  async #watchSuspect({ key }: Claim, count: number, steps: () => Awaitable<void>): Promise<void> {
    const { nodes, deaths } = this.#coordinator;
    const { scheduler, halted, logger } = this.#engine;
    if (count >= this.#engine.settings(transactionSettings).maxDeaths) {
      await deaths.clear(key);
      throw new DataError(
        `the process died ${count} times while it handled nothing but this input; ` +
          'look for a crash or a lack of memory that the input causes',
      );
    }
    if (count >= 2) {
      // An input that kills does so whenever it runs. Kills from outside keep their own time, and miss a late start.
      const wait = Math.round(Math.min(count - 1, 3) * (1000 + Math.random() * 500));
      logger.warn({}, `the process has died ${count} times on the next input; it is tried again in ${wait} ms`);
      if (!(await sleepUnlessAborted(scheduler, wait, this.#engine.stopping))) throw new HaltedError();
    }
    while (this.#suspect) await this.#suspect;
    let ended!: () => void;
    this.#suspect = new Promise((resolve) => (ended = resolve));
    const end = (): void => {
      this.#suspect = undefined;
      ended();
    };
    const alone = await this.#othersEnded(halted);
    if (!alone) end();
    try {
      nodes.mark(key, alone ? 'alone' : 'running');
      await steps();
    } finally {
      if (alone) end();
      nodes.mark(key, 'held');
      await deaths.clear(key);
    }
  }

  async #othersEnded(halted: AbortSignal): Promise<boolean> {
    if (this.#running === 0) return true;
    const ended = new AbortController();
    this.#noneRunning = () => ended.abort();
    halted.addEventListener('abort', this.#noneRunning, { signal: ended.signal });
    await sleepUnlessAborted(this.#engine.scheduler, LONGEST_WAIT_TO_BE_ALONE, ended.signal);
    ended.abort();
    return this.#running === 0;
  }
}

export const inputs = (engine: EngineContext): Inputs => new Inputs(engine);
