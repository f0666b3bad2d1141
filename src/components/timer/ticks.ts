import type { Exchange } from '../../engine/message/exchange';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Consumer, Delivery } from '../../engine/plugin/contracts';
import { sleepUnlessAborted } from '../../engine/run/sleep';

export interface Tick {
  /** From 1. */
  readonly count: number;
  readonly due: number;
  readonly fired: number;
}

/** When a source fires. Times are those of the engine's scheduler; `undefined` ends the source. */
export interface Schedule {
  /** How often in all; 0 or less for no end. */
  readonly repeatCount: number;
  first(now: number): number | undefined;
  /** Asked when the route has room again. */
  next(last: Tick, now: number): number | undefined;
  describe?(exchange: Exchange, tick: Tick): void;
  /** With this, the next firing is planned only when the last message has ended altogether. */
  ended?(exchange: Exchange, failure: Error | undefined): void;
}

/**
 * A source of empty messages. Firings never pile up: the next is planned only when the route has room for it.
 * Under `--once` a schedule without an end fires one time, at once.
 */
export function ticks(schedule: Schedule, context: EndpointContext): Consumer {
  const { scheduler } = context;
  const isCutShort = context.once && schedule.repeatCount <= 0;
  const planned = schedule.repeatCount > 0 ? schedule.repeatCount : Infinity;
  const limit = isCutShort ? 1 : planned;
  let last: Tick | undefined;
  let due: number | undefined;
  let intake: AbortSignal | undefined;
  let ending: Promise<void> | undefined;

  function plan(signal: AbortSignal): void {
    const now = scheduler.now();
    if (last) due ??= schedule.next(last, now);
    else due ??= isCutShort ? now : schedule.first(now);
    // What was missed during a pause is not made up for.
    if (due !== undefined && intake !== undefined && intake !== signal) due = Math.max(due, now);
    intake = signal;
  }

  function watched(exchange: Exchange): Delivery {
    let resolve: () => void;
    ending = new Promise((settle) => (resolve = settle));
    const end = (failure?: Error): void => {
      schedule.ended?.(exchange, failure);
      resolve();
    };
    return { exchange, done: () => end(), failed: end };
  }

  return {
    async take(signal) {
      if (last?.count === limit) return undefined;
      await ending;
      if (signal.aborted) return undefined;
      plan(signal);
      if (due === undefined) return undefined;
      const wait = due - scheduler.now();
      if (wait > 0 && !(await sleepUnlessAborted(scheduler, wait, signal))) return undefined;
      last = { count: (last?.count ?? 0) + 1, due, fired: scheduler.now() };
      due = undefined;
      const exchange = context.createExchange();
      schedule.describe?.(exchange, last);
      return schedule.ended ? watched(exchange) : { exchange };
    },
    drained: () => limit === Infinity || last?.count === limit,
  };
}
