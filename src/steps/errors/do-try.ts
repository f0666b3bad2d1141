import { causeChain, ConfigError, toError } from '../../base/errors';
import { distanceTo } from '../../engine/errors/java-classes';
import type { Exchange } from '../../engine/message/exchange';
import { withSuppressed } from '../../engine/message/unit-of-work';
import type { Processor } from '../../engine/plugin/contracts';
import { defineStep } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { HaltedError } from '../../engine/run/sleep';
import { checkExceptionClasses } from './exception-classes';

const catchOptions = {
  exception: option.list('The classes that it catches, subclasses and causes included.'),
  onWhen: option.predicate('It catches only if this holds.'),
  handled: option.predicate('If this is false, the error is thrown again after the steps.'),
  steps: option.steps(),
};
type Catch = Options<typeof catchOptions>;

async function catches({ exception, onWhen }: Catch, error: Error, exchange: Exchange): Promise<boolean> {
  const fits = causeChain(error).some((cause) => exception.some((name) => distanceTo(cause, name) >= 0));
  return fits && ((await onWhen?.(exchange)) ?? true);
}

async function runCatch(clauses: readonly Catch[], error: Error, exchange: Exchange): Promise<void> {
  // Catching this would let a message that was cut short count as done.
  if (error instanceof HaltedError) throw error;
  exchange.properties.set('CamelExceptionCaught', error);
  for (const clause of clauses) {
    if (!(await catches(clause, error, exchange))) continue;
    exchange.recover(error);
    exchange.stopped = false;
    await clause.steps(exchange);
    if (clause.handled && !(await clause.handled(exchange))) break;
    return;
  }
  throw error;
}

/** Runs also for a message that has been stopped, which it stays. */
async function runFinally(steps: Processor, exchange: Exchange): Promise<void> {
  const { stopped } = exchange;
  exchange.stopped = false;
  try {
    await steps(exchange);
  } finally {
    exchange.stopped ||= stopped;
  }
}

export const doTry = defineStep({
  name: 'doTry',
  doc: "Runs steps with the route's error handler off, and catches their errors with the first `doCatch` that fits.",
  handlesErrors: true,
  options: {
    steps: option.steps(),
    doCatch: option.children(catchOptions, 'Deals with some errors. The route goes on after the block.'),
    doFinally: option.child({ steps: option.steps() }, 'Runs in any case.'),
  },
  create({ steps, doCatch, doFinally }, context) {
    if (doCatch.length === 0 && !doFinally) throw new ConfigError('doTry needs a doCatch or a doFinally');
    for (const { exception } of doCatch) checkExceptionClasses(exception, context);
    const attempt: Processor = async (exchange) => {
      try {
        await steps(exchange);
      } catch (thrown) {
        await runCatch(doCatch, toError(thrown), exchange);
      }
    };
    if (!doFinally) return attempt;
    return async (exchange) => {
      try {
        await attempt(exchange);
      } catch (thrown) {
        const error = toError(thrown);
        exchange.properties.set('CamelExceptionCaught', error);
        await runFinally(doFinally.steps, exchange).catch((second: unknown) => withSuppressed(error, second));
        throw error;
      }
      await runFinally(doFinally.steps, exchange);
    };
  },
});
