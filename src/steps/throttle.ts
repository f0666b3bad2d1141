import { DataError, GuanacoError } from '../base/errors';
import type { Exchange } from '../engine/message/exchange';
import type { Context } from '../engine/plugin/context';
import { defineStep } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';
import { noThreadPool } from './no-thread-pool';
import { Slots } from './slots';
import { textOf, wholeNumberOf } from './values';
import { afterSteps } from './work-scope';

/** Lets a message of one key pass, under a limit that may differ from message to message. */
type Gate = (key: string, limit: number, exchange: Exchange) => Promise<void>;

function rejection(limit: number, what: string): GuanacoError {
  return new GuanacoError(`the limit of ${limit} messages ${what} is reached`, {
    javaClass: 'org.apache.camel.processor.ThrottlerRejectedExecutionException',
  });
}

/** Each message books the earliest moment at which fewer than `limit` have passed within the period. */
function perPeriod(period: number, rejects: boolean, context: Context): Gate {
  /** By key, least recently used first. */
  const bookings = new Map<string, number[]>();
  return async (key, limit) => {
    const now = context.scheduler.now();
    for (const [oldest, times] of bookings) {
      if (times.at(-1)! + period > now) break;
      bookings.delete(oldest);
    }
    const times = bookings.get(key) ?? [];
    while (times.length > 0 && times[0] + period <= now) times.shift();
    const moment = Math.max(now, (times.at(-limit) ?? -Infinity) + period, times.at(-1) ?? now);
    if (moment > now && rejects) throw rejection(limit, `in ${period} ms`);
    times.push(moment);
    bookings.delete(key);
    bookings.set(key, times);
    if (moment > now) await context.sleep(moment - now);
  };
}

/** A message keeps its place until the steps of its part, or else of its input, have ended. */
function atOnce(rejects: boolean, context: Context): Gate {
  const byKey = new Map<string, Slots>();
  const holders = new WeakMap<object, Set<string>>();
  return async (key, limit, exchange) => {
    const work = exchange.part ?? exchange.unit;
    const keys = holders.get(work) ?? new Set();
    if (keys.has(key)) return;
    const slots = byKey.get(key) ?? new Slots(limit);
    byKey.set(key, slots);
    slots.size = limit;
    if (!(rejects ? slots.tryTake() : await slots.take(context))) throw rejection(limit, 'at once');
    holders.set(work, keys.add(key));
    const release = (): void => {
      slots.release();
      if (slots.isIdle) byKey.delete(key);
    };
    afterSteps(exchange, release);
  };
}

export const throttle = defineStep({
  name: 'throttle',
  doc: 'Holds messages back so that only so many pass in any period, or are under way at once.',
  options: {
    expression: option.expression('How many. If it is empty for a message, the last value holds.').required(),
    timePeriodMillis: option.duration('The period.').default(1000),
    mode: option.choice(['TotalRequests', 'ConcurrentRequests'], 'What is counted.').default('TotalRequests'),
    correlationExpression: option.expression('Gives a key; each key has a limit of its own.'),
    rejectExecution: option.boolean('Fails a message that would have to wait.').default(false),
    asyncDelayed: option.ignored('waiting never blocks the process'),
    callerRunsWhenRejected: noThreadPool,
    executorService: noThreadPool,
    steps: option.steps('Run when the message has passed.'),
  },
  create({ expression, timePeriodMillis, mode, correlationExpression, rejectExecution, steps }, context) {
    const gate =
      mode === 'TotalRequests'
        ? perPeriod(timePeriodMillis, rejectExecution, context)
        : atOnce(rejectExecution, context);
    let limit: number | undefined;
    return async (exchange) => {
      const key = correlationExpression ? textOf(await correlationExpression(exchange), exchange) : '';
      const current = wholeNumberOf(await expression(exchange), "a throttle's limit", exchange) ?? limit;
      if (current === undefined || current < 1)
        throw new DataError(`a throttle's limit must be 1 or more, but is ${current ?? 'empty'}`);
      limit = current;
      await gate(key, current, exchange);
      await steps(exchange);
    };
  },
});
