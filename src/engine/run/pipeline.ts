import { setImmediate as nextTurn } from 'node:timers/promises';
import { concatMap, defer, mergeMap, type Observable, retry, startWith, Subject, takeWhile } from 'rxjs';
import { toError } from '../../base/errors';
import type { EngineContext } from '../plugin/context';
import type { Delivery, Processor } from '../plugin/contracts';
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

/**
 * A route from its source to its acknowledgements. RxJS has no back-pressure, so the pipeline feeds itself: each value
 * of `room` is leave to take one input. It completes when the source ends or `signal` aborts, and all is acknowledged.
 */
export function pipeline(parts: PipelineParts, signal: AbortSignal): Observable<void> {
  const { engine, routeId, concurrency, steps, outage } = parts;
  const room = new Subject<void>();
  const commits = concurrency === 1 ? [] : undefined;
  let unacknowledged = 0;
  let roomOwed = 0;
  let turnBegan = performance.now();

  async function take(): Promise<Delivery | undefined> {
    if (performance.now() - turnBegan > LONGEST_TURN) {
      await nextTurn();
      turnBegan = performance.now();
    }
    if (signal.aborted) return undefined;
    const delivery = await parts.take(signal);
    if (!signal.aborted) outage.succeeded();
    return delivery;
  }

  async function handle(delivery: Delivery): Promise<void> {
    const run = new DeliveryRun(engine, delivery, routeId, commits);
    await run.process(steps);
    if (++unacknowledged < MOST_UNACKNOWLEDGED) room.next();
    else roomOwed++;
    await run.acknowledge();
    unacknowledged--;
    if (roomOwed > 0) {
      roomOwed--;
      room.next();
    }
  }

  const backOff = (error: unknown): Promise<boolean> =>
    sleepUnlessAborted(engine.scheduler, outage.failed(toError(error)), signal);
  const next = defer(take).pipe(retry({ delay: backOff }));

  return room.pipe(
    startWith(...Array.from({ length: concurrency }, () => undefined)),
    concatMap(() => next),
    takeWhile((delivery) => delivery !== undefined),
    mergeMap(handle),
  );
}
