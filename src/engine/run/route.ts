import { setMaxListeners } from 'node:events';
import { lastValueFrom } from 'rxjs';
import type { Awaitable } from '../../base/awaitable';
import type { EndpointUri } from '../../model/uri';
import type { Exchange } from '../message/exchange';
import type { EngineContext, Route, RouteState, StepInfo } from '../plugin/context';
import type { Consumer, Delivery, Processor } from '../plugin/contracts';
import { withRouteTransaction } from '../transactions/scopes';
import { DeliveryRun } from './delivery';
import { Outage } from './outage';
import { pipeline } from './pipeline';

/** A compiled route, and the state of its intake. The loader fills in `from`, `consumer` and `steps`. */
export class RunningRoute implements Route {
  from: EndpointUri = { scheme: '', path: '', options: [] };
  consumer: Consumer = {};
  steps: Processor = () => undefined;
  concurrency = 1;
  autoStartup = true;
  startupOrder = Infinity;

  readonly #outage: Outage;
  #state: RouteState = 'stopped';
  #opened = false;
  #sourceEnded = false;
  #intake = new AbortController();
  #flowing: Promise<void> = Promise.resolve();

  constructor(
    private readonly engine: EngineContext,
    readonly id: string,
    readonly description: string | undefined,
    readonly outline: StepInfo,
  ) {
    this.#outage = new Outage(engine, `route ${id}`);
  }

  get state(): RouteState {
    return this.#state;
  }

  /** Why its source cannot be read just now. */
  get sourceError(): Error | undefined {
    return this.#outage.error;
  }

  process(exchange: Exchange): Awaitable<void> {
    return withRouteTransaction(this.engine, this.id, exchange, this.steps);
  }

  deliver(delivery: Delivery): Promise<Error | undefined> {
    return new DeliveryRun(this.engine, delivery, this.id).run(this.steps);
  }

  /** Starts the route, or lets a paused one go on. */
  async resume(): Promise<void> {
    if (this.#state === 'running') return;
    this.#state = 'running';
    try {
      if (!this.#opened) await this.consumer.start?.();
    } catch (error) {
      this.#state = 'stopped';
      throw error;
    }
    this.#opened = true;
    this.#intake = new AbortController();
    const { signal } = this.#intake;
    setMaxListeners(0, signal);
    if (this.#state !== 'running') this.#intake.abort();
    // Inputs from before a pause come first, so that the order holds.
    this.#flowing = this.#flowing.then(() => this.#flow(signal));
    this.engine.emit({ type: 'route.started', routeId: this.id });
  }

  /** Takes no more input. What is under way goes on. */
  pause(): void {
    if (this.#state !== 'running') return;
    this.#state = 'paused';
    this.#intake.abort();
    this.engine.emit({ type: 'route.paused', routeId: this.id });
  }

  /** Ends intake for good. Resolves when all that was taken is acknowledged. */
  endIntake(): Promise<void> {
    this.#state = 'stopped';
    this.#intake.abort();
    return this.#flowing;
  }

  async close(): Promise<void> {
    if (!this.#opened) return;
    this.#opened = false;
    await this.consumer.stop?.();
    this.engine.emit({ type: 'route.stopped', routeId: this.id });
  }

  /** Whether it has nothing left to take without new input. A source that is down has nothing that it can give. */
  async drained(): Promise<boolean> {
    if (this.#state !== 'running' || this.#sourceEnded || this.sourceError) return true;
    return (await this.consumer.drained?.()) ?? true;
  }

  async #flow(signal: AbortSignal): Promise<void> {
    const take = this.consumer.take?.bind(this.consumer);
    if (!take || this.#sourceEnded) return;
    const { engine, id: routeId, concurrency, steps } = this;
    const flow = pipeline({ engine, routeId, concurrency, take, steps, outage: this.#outage }, signal);
    await lastValueFrom(flow, { defaultValue: undefined });
    this.#sourceEnded = !signal.aborted;
  }
}
