import { causeChain, OutageError, toError } from '../../base/errors';
import { distanceTo } from '../../engine/errors/java-classes';
import type { Context } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { option, type Options } from '../../engine/plugin/options';
import { checkExceptionClasses } from '../errors/exception-classes';
import { continueAs } from '../strategy';
import { GivingWay } from '../giving-way';

const exception = option.list('The classes of error that count, causes included. Without any, all do.');

export const failoverOptions = {
  exception,
  maximumFailoverAttempts: option.integer('How often to move on for one message; -1 is no limit.').default(-1),
  roundRobin: option
    .boolean('Each message begins with the next step, and the last is followed by the first.')
    .default(false),
  sticky: option.boolean('Each message begins with the step that last worked.').default(false),
  inheritErrorHandler: option
    .boolean("With false, the route's error handler does not retry a step first.")
    .default(true),
};

export const breakerOptions = {
  exception,
  threshold: option.integer('After this many errors in a row, messages are refused.', { min: 1 }).required(),
  halfOpenAfter: option.duration('For how long.').default(0),
};

function counting(classes: readonly string[], context: Context): (error: Error) => boolean {
  if (classes.length > 0) checkExceptionClasses(classes, context);
  const fits = (cause: Error): boolean => classes.some((name) => distanceTo(cause, name) >= 0);
  return (error) => !context.halted.aborted && (classes.length === 0 || causeChain(error).some(fits));
}

/** Each attempt is made on a copy, so that the next begins with the unchanged message. */
export function failover(
  steps: readonly Processor[],
  options: Options<typeof failoverOptions>,
  context: Context,
): Processor {
  const { maximumFailoverAttempts: most, roundRobin, sticky } = options;
  const counts = counting(options.exception, context);
  let lastTried = -1;
  let lastGood = 0;
  return async (exchange) => {
    const givingWay = new GivingWay(context);
    const inTurn = roundRobin ? (lastTried + 1) % steps.length : 0;
    let index = sticky ? lastGood : inTurn;
    for (let moves = 0; ; moves++, index = (index + 1) % steps.length) {
      const copy = exchange.copy();
      lastTried = index;
      try {
        await steps[index](copy);
        lastGood = index;
        return continueAs(exchange, copy);
      } catch (thrown) {
        const isLast = moves === most || (!roundRobin && moves === steps.length - 1);
        if (isLast || !counts(toError(thrown)) || exchange.transaction?.doom) {
          continueAs(exchange, copy);
          throw thrown;
        }
      }
      await givingWay.next();
    }
  };
}

/** Camel 2's circuit breaker, which stood among the load balancers. */
export function breaker(step: Processor, options: Options<typeof breakerOptions>, context: Context): Processor {
  const counts = counting(options.exception, context);
  let failures = 0;
  let lastFailure = 0;
  return async (exchange) => {
    if (failures >= options.threshold && context.scheduler.now() - lastFailure < options.halfOpenAfter) {
      throw new OutageError(`the circuit is open after ${failures} errors`, {
        javaClass: 'RejectedExecutionException',
      });
    }
    try {
      await step(exchange);
      failures = 0;
    } catch (thrown) {
      if (counts(toError(thrown))) [failures, lastFailure] = [failures + 1, context.scheduler.now()];
      throw thrown;
    }
  };
}
