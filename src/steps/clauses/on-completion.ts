import { ConfigError, toError } from '../../base/errors';
import type { Exchange } from '../../engine/message/exchange';
import type { Ending, UnitOfWork } from '../../engine/message/unit-of-work';
import type { Context, Route } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { defineClause } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { noThreadPool } from '../no-thread-pool';
import { onPartEnd } from '../work-scope';

const completionOptions = {
  mode: option
    .choice(['AfterConsumer', 'BeforeConsumer'], '`BeforeConsumer` runs as the route ends, and can change its reply.')
    .default('AfterConsumer'),
  onCompleteOnly: option.boolean('Runs only after a success, which a handled error is too.').default(false),
  onFailureOnly: option.boolean('Runs only after a failure.').default(false),
  onWhen: option.predicate('Runs only if this holds.'),
  useOriginalMessage: option.boolean('Is given the message as it came in.').default(false),
  parallelProcessing: option.ignored('the route takes its next input meanwhile in any case'),
  executorService: noThreadPool,
  steps: option.steps(),
};
type Completion = Options<typeof completionOptions>;

const routesWithOwn = (): WeakSet<Route> => new WeakSet();
const unitEndings = (): WeakMap<UnitOfWork, Ending[]> => new WeakMap();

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

/** Unlike the unit's own endings, these run in the order in which they were added. */
function atUnitEnd({ unit }: Exchange, ending: Ending, context: Context): void {
  const all = context.service(unitEndings);
  const known = all.get(unit);
  if (known) return void known.push(ending);
  const endings = [ending];
  all.set(unit, endings);
  unit.onEnd(async (failure) => {
    for (const each of endings) await each(failure);
    all.delete(unit);
  });
}

/** A part of a split completes by itself, unless it is in a transaction, whose outcome is not known until the input's is. */
function afterWork(options: Completion, exchange: Exchange, context: Context): void {
  const { transaction } = exchange;
  const whole = (own?: Error): void =>
    atUnitEnd(
      exchange,
      (failure) => {
        exchange.transaction = undefined;
        return complete(options, exchange, own ?? failure, context);
      },
      context,
    );
  const isPart = onPartEnd(exchange, (failure) =>
    transaction ? whole(failure) : complete(options, exchange, failure, context),
  );
  if (!isPart) whole();
}

export const onCompletion = defineClause({
  name: 'onCompletion',
  doc: "Runs its steps on a copy when all of a message's work has ended, after any commit. A route's own replaces those beside the routes.",
  options: completionOptions,
  apply(options, context, hooks) {
    const { route } = context;
    if (options.onCompleteOnly && options.onFailureOnly)
      throw new ConfigError('onCompleteOnly and onFailureOnly exclude each other');
    if (hooks.own) context.service(routesWithOwn).add(route);
    else if (context.service(routesWithOwn).has(route)) return;
    const registered = new WeakSet<Exchange>();
    // One from beside the routes runs once for a message, and not again for each route that it calls.
    const covers = ({ fromRouteId, routeId }: Exchange): boolean =>
      hooks.own || routeId === undefined || (fromRouteId === route.id && !route.from.scheme.startsWith('direct'));

    hooks.wrapRoute((steps) => (exchange) => {
      if (!covers(exchange) || exchange.properties.has('CamelOnCompletion')) return steps(exchange);
      if (options.mode === 'BeforeConsumer') return runThenComplete(steps, options, exchange, context);
      if (!registered.has(exchange)) afterWork(options, exchange, context);
      registered.add(exchange);
      return steps(exchange);
    });
  },
});
