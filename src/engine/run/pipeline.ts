import { setImmediate as nextTurn } from 'node:timers/promises';
import { concat, defer, map, Observable, type Subscriber } from 'rxjs';
import { toError } from '../../base/errors';
import type { EngineContext } from '../plugin/context';
import type { Delivery, Processor } from '../plugin/contracts';
import { CommitQueue } from '../transactions/commit-queue';
import { DeliveryRun } from './delivery';
import type { Outage } from './outage';
import { sleepUnlessAborted } from './sleep';

/** How many inputs of a route may wait for their acknowledgement while it goes on with the next. */
const MOST_UNACKNOWLEDGED = 1024;
/** A backlog that never has to wait for I/O still lets the host's other work in this often, in milliseconds. */
const LONGEST_TURN = 8;

export interface PipelineParts {
  readonly engine: EngineContext;
  readonly routeId: string;
  readonly concurrency: number;
  readonly take: (signal: AbortSignal) => Promise<Delivery | undefined>;
  readonly steps: Processor;
  readonly outage: Outage;
}

/** Counts the inputs of a route that are under way. One caller at a time may wait for a count. */
class Load {
  inSteps = 0;
  unacknowledged = 0;
  #waiting: (() => void) | undefined;

  nextChange(): Promise<void> {
    return new Promise((resolve) => (this.#waiting = resolve));
  }

  changed(): void {
    this.#waiting?.();
    this.#waiting = undefined;
  }
}

/** The inputs of a source. RxJS has no back-pressure, so this asks for one only when the route has room for it. */
function inputsOf(parts: PipelineParts, load: Load, signal: AbortSignal): Observable<Delivery> {
  const { engine, concurrency, outage } = parts;

  async function pull(subscriber: Subscriber<Delivery>): Promise<void> {
    for (let turnBegan = performance.now(); !subscriber.closed;) {
      while (load.inSteps >= concurrency || load.unacknowledged >= MOST_UNACKNOWLEDGED) await load.nextChange();
      if (performance.now() - turnBegan > LONGEST_TURN) {
        await nextTurn();
        turnBegan = performance.now();
      }
      try {
        const delivery = signal.aborted ? undefined : await parts.take(signal);
        if (!signal.aborted) outage.succeeded();
        if (delivery) subscriber.next(delivery);
        else subscriber.complete();
      } catch (error) {
        await sleepUnlessAborted(engine.scheduler, outage.failed(toError(error)), signal);
      }
    }
  }

  return new Observable((subscriber) => void pull(subscriber));
}

/**
 * A route from its source to its acknowledgements. It completes when the source ends or `signal` aborts, and all is
 * acknowledged. The inputs under way are counted, because an inner subscription for each costs as much as a small step.
 */
export function pipeline(parts: PipelineParts, signal: AbortSignal): Observable<void> {
  const { engine, routeId, concurrency, steps } = parts;
  const load = new Load();
  const commits = concurrency === 1 ? new CommitQueue() : undefined;

  async function handle(delivery: Delivery): Promise<void> {
    const run = new DeliveryRun(engine, delivery, routeId, commits);
    load.inSteps++;
    await run.process(steps);
    load.inSteps--;
    load.unacknowledged++;
    load.changed();
    await run.acknowledge();
    load.unacknowledged--;
    load.changed();
  }

  async function allAcknowledged(): Promise<void> {
    while (load.inSteps + load.unacknowledged > 0) await load.nextChange();
  }

  const begun = inputsOf(parts, load, signal).pipe(map((delivery) => void handle(delivery)));
  return concat(begun, defer(allAcknowledged));
}
