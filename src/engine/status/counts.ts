import { Subject } from 'rxjs';
import { maskSecrets } from '../../base/secrets';
import type { EngineEvent } from '../events';
import type { Instrumentation } from '../load/site';
import type { Exchange } from '../message/exchange';
import type { EngineContext } from '../plugin/context';
import { timed } from '../run/timed';
import type { OutageStatus } from './status';

/** `waiting`: an outage held the message up, and it will be tried again. */
export type Outcome = 'completed' | 'failed' | 'waiting';

interface UnderWay {
  readonly routeId: string | undefined;
  readonly input: string | undefined;
  /** By `performance.now()`. */
  readonly began: number;
}

/** What an engine has done since its start, and what it is doing. */
export class Counts {
  /** By the id of the exchange. */
  readonly underWay = new Map<string, UnderWay>();
  readonly ended$ = new Subject<{ routeId: string; outcome: Outcome; milliseconds: number }>();
  startedAt: string | undefined;
  readonly #routes = new Map<string, Record<Outcome, number>>();
  readonly #outages = new Map<string, OutageStatus>();

  constructor(engine: EngineContext) {
    engine.events$.subscribe((event) => this.#note(event));
  }

  /** Those of single inputs are left out: they are among the reasons why inputs wait. */
  get outages(): OutageStatus[] {
    return [...this.#outages.values()];
  }

  of(routeId: string): Record<Outcome, number> {
    let outcomes = this.#routes.get(routeId);
    if (!outcomes) this.#routes.set(routeId, (outcomes = { completed: 0, failed: 0, waiting: 0 }));
    return outcomes;
  }

  /** Whether the message came from this route's own source, and not from a caller. */
  isInputOf(routeId: string, { id }: Exchange): boolean {
    return this.underWay.get(id)?.routeId === routeId;
  }

  add(routeId: string, outcome: Outcome, milliseconds: number): void {
    this.of(routeId)[outcome]++;
    if (this.ended$.observed) this.ended$.next({ routeId, outcome, milliseconds });
  }

  #note(event: EngineEvent): void {
    switch (event.type) {
      case 'message.received':
        this.underWay.set(event.exchangeId, { routeId: event.routeId, input: event.input, began: performance.now() });
        break;
      case 'message.completed':
      case 'message.failed':
      case 'message.waiting':
        this.underWay.delete(event.exchangeId);
        if (event.routeId !== undefined) this.add(event.routeId, OUTCOMES[event.type], event.milliseconds);
        break;
      case 'outage.began': {
        const [resource, reason] = [event.resource, event.error.message].map(maskSecrets);
        if (!event.ofOneInput) this.#outages.set(event.resource, { resource, reason, since: new Date().toISOString() });
        break;
      }
      case 'outage.ended':
        this.#outages.delete(event.resource);
        break;
      case 'engine.started':
        this.startedAt = new Date().toISOString();
    }
  }
}

const OUTCOMES = {
  'message.completed': 'completed',
  'message.failed': 'failed',
  'message.waiting': 'waiting',
} as const;

export const counts = (engine: EngineContext): Counts => new Counts(engine);

/** Inputs are counted by their events. A call such as `direct:` has none, so only routes that can be called are wrapped. */
export const counting: Instrumentation = {
  onEngine: (engine) => void engine.service(counts),
  onRoute({ id, consumer }, hooks, engine) {
    if (consumer.take) return;
    const all = engine.service(counts);
    hooks.wrapRoute((steps) => {
      const call = timed(steps, (milliseconds, failed) => all.add(id, failed ? 'failed' : 'completed', milliseconds));
      return (exchange) => (all.isInputOf(id, exchange) ? steps(exchange) : call(exchange));
    });
  },
};
