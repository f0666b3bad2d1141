import { setMaxListeners } from 'node:events';
import { setTimeout as realSleep } from 'node:timers/promises';
import { ConfigError, toError } from '../../base/errors';
import type { Logger } from '../../base/logger';
import type { EngineEvent } from '../events';
import { Activity } from './activity';
import { Lifecycle } from './lifecycle';
import type { RunningRoute } from './route';

export type EngineState = 'loaded' | 'starting' | 'running' | 'stopping' | 'stopped';

/** How long interrupted messages get to roll back after the deadline, in milliseconds. */
const UNWINDING = 2000;
const DRAIN_POLL = 5;

/** Whether `work` ended in time. Deadlines are real time, whatever the engine's scheduler says. */
async function within(milliseconds: number, work: Promise<unknown>): Promise<boolean> {
  const timer = new AbortController();
  const late = realSleep(Math.min(milliseconds, 2 ** 31 - 1), false, { signal: timer.signal });
  try {
    return await Promise.race([work.then(() => true), late]);
  } finally {
    timer.abort();
  }
}

/** Starts and stops an engine's routes, in an order that loses nothing. */
export class Supervisor {
  readonly routes: RunningRoute[] = [];
  readonly activity = new Activity();
  readonly lifecycle = new Lifecycle((error) => this.#report('starting', error));
  readonly #stopping = new AbortController();
  readonly #halted = new AbortController();
  #state: EngineState = 'loaded';
  #started: Promise<void> | undefined;
  #stopped: Promise<void> | undefined;

  constructor(
    private readonly logger: Logger,
    private readonly emit: (event: EngineEvent) => void,
  ) {
    setMaxListeners(0, this.stopping, this.halted);
  }

  get state(): EngineState {
    return this.#state;
  }

  get stopping(): AbortSignal {
    return this.#stopping.signal;
  }

  get halted(): AbortSignal {
    return this.#halted.signal;
  }

  /** If it fails, all that had started is stopped again. */
  async start(): Promise<void> {
    if (this.#stopped) throw new ConfigError('this engine has been stopped; create a new one');
    try {
      await (this.#started ??= this.#start());
    } catch (error) {
      await this.stop(0);
      throw error;
    }
  }

  /** Resolves when all present input is handled and all queues are empty, or when a stop begins. */
  async drained(): Promise<void> {
    while (this.#state === 'running') {
      await this.activity.idle();
      const { begun } = this.activity;
      const verdicts = await Promise.all(this.routes.map((route) => route.drained()));
      // One route may feed another, and an input just taken has not begun yet: the verdicts count only after a quiet turn.
      await realSleep(verdicts.every(Boolean) ? 0 : DRAIN_POLL);
      if (verdicts.every(Boolean) && this.activity.begun === begun) return;
    }
  }

  /** Ends intake, lets the work under way finish for at most `timeout` milliseconds, and closes everything. */
  stop(timeout: number): Promise<void> {
    return (this.#stopped ??= this.#stop(timeout));
  }

  /** Ends the wait of a stop that is under way. */
  halt(): void {
    this.#halted.abort();
  }

  async #start(): Promise<void> {
    this.#state = 'starting';
    await this.lifecycle.start();
    const outside = (route: RunningRoute): number => (route.consumer.internal ? 0 : 1);
    const order = this.routes.toSorted((a, b) => outside(a) - outside(b) || a.startupOrder - b.startupOrder || 0);
    for (const route of order) if (route.autoStartup && !this.stopping.aborted) await route.resume();
    if (this.stopping.aborted) return;
    this.#state = 'running';
    this.emit({ type: 'engine.started' });
  }

  async #stop(timeout: number): Promise<void> {
    this.#stopping.abort();
    // Whoever called `start` is told of its failure.
    await Promise.allSettled([this.#started]);
    this.#state = 'stopping';
    this.emit({ type: 'engine.stopping' });

    const cutShort = new Promise((resolve) => this.halted.addEventListener('abort', resolve));
    const draining = this.#drain().catch((error: unknown) => this.#report('draining', error));
    if (!this.halted.aborted) await within(timeout, Promise.race([draining, cutShort]));
    const { pending } = this.activity;
    if (pending > 0) this.logger.warn({ pending }, `stopping with ${pending} unfinished; their inputs stay`);
    this.halt();
    await within(UNWINDING, Promise.all([...this.routes.map((route) => route.endIntake()), this.activity.idle()]));

    for (const route of this.routes.toReversed()) {
      await route.close().catch((error: unknown) => this.#report(`closing route ${route.id}`, error));
    }
    await this.lifecycle.stop((error) => this.#report('stopping', error));
    this.#state = 'stopped';
    this.emit({ type: 'engine.stopped' });
  }

  async #drain(): Promise<void> {
    const outside = this.routes.filter((route) => !route.consumer.internal).map((route) => route.endIntake());
    for (const route of this.routes) if (route.state === 'paused') await route.resume();
    await Promise.all(outside);
    await this.activity.idle();
    if (this.#started && !this.halted.aborted) await this.lifecycle.drain((error) => this.#report('draining', error));
    await this.activity.idle();
  }

  #report(doing: string, thrown: unknown): void {
    const error = toError(thrown);
    this.logger.error({ err: error }, `a problem while ${doing}: ${error.message}`);
  }
}
