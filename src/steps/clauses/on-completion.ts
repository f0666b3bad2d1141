import { ConfigError, toError } from '../../base/errors';
import type { Exchange } from '../../engine/message/exchange';
import type { UnitOfWork } from '../../engine/message/unit-of-work';
import type { Context, Route } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { defineClause } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { noThreadPool } from '../no-thread-pool';
import { afterSteps } from '../work-scope';

const completionOptions = {
  mode: option
    .choice(['AfterConsumer', 'BeforeConsumer'], '`BeforeConsumer` runs as the route ends, and can change its reply.')
    .default('AfterConsumer'),
  onCompleteOnly: option.boolean('Runs only after a success, which a handled error is too.').default(false),
  onFailureOnly: option.boolean('Runs only after a failure.').default(false),
  onWhen: option.predicate('Runs only if this holds.'),
  useOriginalMessage: option.boolean('Is given the message as it came in.').default(false),
  parallelProcessing: noThreadPool,
  executorService: noThreadPool,
  steps: option.steps(),
};
type Completion = Options<typeof completionOptions>;

const routesWithOwn = (): WeakSet<Route> => new WeakSet();
const entryRoutes = (): WeakMap<UnitOfWork, string> => new WeakMap();

/** The message's outcome is settled, so an error here is logged and changes nothing. */
async function complete(
  options: Completion,
  exchange: Exchange,
  failure: Error | undefined,
  context: Context,
): Promise<void> {
  if (failure ? options.onCompleteOnly : options.onFailureOnly) return;
  const copy = exchange.copy();
  copy.properties.set('CamelOnCompletion', true);
  if (failure) copy.properties.set('CamelExceptionCaught', failure);
  try {
    if (options.onWhen && !(await options.onWhen(copy))) return;
    if (options.useOriginalMessage && copy.original) copy.restore(copy.original);
    await options.steps(copy);
    if (options.mode === 'BeforeConsumer') exchange.restore(copy.snapshot());
  } catch (thrown) {
    const err = toError(thrown);
    const fields = { route: context.route.id, step: context.step.id, exchangeId: exchange.id, err };
    context.logger.error(fields, `onCompletion failed for message ${exchange.id}: ${err.message}`);
  }
}

async function runThenComplete(
  steps: Processor,
  options: Completion,
  exchange: Exchange,
  context: Context,
): Promise<void> {
  try {
    await steps(exchange);
  } catch (error) {
    await complete(options, exchange, toError(error), context);
    throw error;
  }
  await complete(options, exchange, undefined, context);
}

/**
 * It runs as soon as the outcome is known. That is when the steps end, so that the order of a route's effects is as on
 * Camel; but only after the commit in a transaction, and only after the copies if a queue has taken some.
 */
function afterWork(options: Completion, exchange: Exchange, context: Context): void {
  const { transaction, unit, part } = exchange;
  afterSteps(exchange, (own) => {
    if (!transaction && (part || !unit.isHandedOn)) return complete(options, exchange, own, context);
    return unit.onEnd((failure) => {
      exchange.transaction = undefined;
      return complete(options, exchange, own ?? failure, context);
    });
  });
}

/** The route that a message entered by; for one that the host sent, the first with an `onCompletion` that it met. */
function entryOf({ fromRouteId, unit }: Exchange, { route }: Context, entries: WeakMap<UnitOfWork, string>): string {
  if (fromRouteId === undefined && !entries.has(unit)) entries.set(unit, route.id);
  return fromRouteId ?? entries.get(unit)!;
}

export const onCompletion = defineClause({
  name: 'onCompletion',
  doc: "Runs its steps on a copy when a message's work has ended, after any commit. A route's own replaces those beside the routes.",
  options: completionOptions,
  apply(options, context, hooks) {
    const { route } = context;
    if (options.onCompleteOnly && options.onFailureOnly)
      throw new ConfigError('onCompleteOnly and onFailureOnly exclude each other');
    if (hooks.own) context.service(routesWithOwn).add(route);
    else if (context.service(routesWithOwn).has(route)) return;
    const entries = context.service(entryRoutes);
    const registered = new WeakSet<Exchange>();
    // One from beside the routes runs once for a message, and not again for each route that it calls.
    const covers = (exchange: Exchange): boolean => entryOf(exchange, context, entries) === route.id || hooks.own;

    hooks.wrapRoute((steps) => (exchange) => {
      if (!covers(exchange) || exchange.properties.has('CamelOnCompletion')) return steps(exchange);
      if (options.mode === 'BeforeConsumer') return runThenComplete(steps, options, exchange, context);
      if (!registered.has(exchange)) afterWork(options, exchange, context);
      registered.add(exchange);
      return steps(exchange);
    });
  },
});
