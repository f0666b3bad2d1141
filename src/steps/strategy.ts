import { andThen, type Awaitable } from '../base/awaitable';
import { ConfigError } from '../base/errors';
import { suggest } from '../base/suggest';
import type { AggregationStrategy } from '../beans/aggregation/strategy';
import { type Method, methodsOf } from '../engine/beans/methods';
import { parameterNames } from '../engine/beans/parameters';
import { Exchange } from '../engine/message/exchange';
import { option, type Options } from '../engine/plugin/options';

type Merge = AggregationStrategy['aggregate'];

const HOOKS = ['onCompletion', 'timeout', 'preComplete', 'matches'] as const;
const NOT_MERGING = new Set<string>([...HOOKS, 'canPreComplete', 'init', 'start', 'stop', 'toString']);

export const strategyOptions = {
  aggregationStrategy: option.ref<AggregationStrategy | Method | object>('Merges the messages: a bean or a function.'),
  aggregationStrategyMethodName: option.text("The strategy's method, which then is given bodies."),
  aggregationStrategyMethodAllowNull: option
    .boolean('Calls a strategy that is given bodies also when one of the two is missing.')
    .default(false),
};

function chooseMethod(bean: object, wanted: string | undefined): { name: string; method: Method } {
  const methods = bean as Record<string, Method | undefined>;
  if (typeof bean === 'function' && wanted === undefined) return { name: 'aggregate', method: bean as Method };
  const likely = methodsOf(bean).filter((name) => !NOT_MERGING.has(name) && !/^(_|[gs]et[A-Z])/.test(name));
  const name = wanted ?? (methods.aggregate || likely.length !== 1 ? 'aggregate' : likely[0]);
  const method = methods[name];
  if (typeof method === 'function') return { name, method };
  throw new ConfigError(
    `the aggregation strategy has no method ${name}${suggest(name, likely)}; name one with aggregationStrategyMethodName`,
  );
}

function mergingExchanges(call: Method): Merge {
  return (old, next, input) =>
    andThen(call(old, next, input), (merged) => {
      if (merged === null || merged instanceof Exchange) return merged;
      if (merged === undefined) return old ?? next;
      throw new ConfigError(
        'the aggregation strategy was given two exchanges and must answer one of them; ' +
          'to be given bodies, call its parameters oldBody and newBody',
      );
    });
}

/** Camel's rule: the parameters are body, headers and properties of the old message, then the same of the new one. */
function mergingBodies(call: Method, parameters: number, allowNull: boolean): Merge {
  const each = Math.max(1, Math.floor(parameters / 2));
  const valuesOf = (exchange: Exchange | null): unknown[] => {
    if (!exchange) return Array.from({ length: each }, () => null);
    const values = [exchange.reader.isEncoded(exchange.body) ? exchange.text() : exchange.body];
    if (each > 1) values.push(exchange.headers.toJSON());
    if (each > 2) values.push(Object.fromEntries(exchange.properties));
    return values;
  };
  return (old, next) => {
    const merged = old ?? next;
    if (!merged || (!allowNull && !(old && next))) return merged;
    return andThen(call(...valuesOf(old), ...valuesOf(next)), (body) => {
      if (body !== undefined && body !== null) merged.body = body;
      return merged;
    });
  };
}

/** The strategy that a step's options name, if any. */
export function strategyOf(options: Options<typeof strategyOptions>): AggregationStrategy | undefined {
  const { aggregationStrategy: bean, aggregationStrategyMethodName: wanted } = options;
  if (bean === undefined) return undefined;
  const { name, method } = chooseMethod(bean, wanted);
  const call = method.bind(bean);
  const names = parameterNames(method) ?? [];
  const written = names.join();
  const takesExchanges = /exchange/i.test(written) || (name === 'aggregate' && !wanted && !/body/i.test(written));
  const strategy: AggregationStrategy = {
    aggregate: takesExchanges
      ? mergingExchanges(call)
      : mergingBodies(call, names.length, options.aggregationStrategyMethodAllowNull),
  };
  const hooks = bean as Record<string, Method | undefined>;
  for (const hook of HOOKS) {
    if (typeof hooks[hook] === 'function') Object.assign(strategy, { [hook]: hooks[hook].bind(bean) });
  }
  if (hooks.canPreComplete?.() === false) delete strategy.preComplete;
  return strategy;
}

/** Lets a message go on as `result`: a branch, a reply, or what a strategy made of them. */
export function continueAs(exchange: Exchange, result: Exchange): void {
  if (result === exchange) return;
  const { properties } = exchange;
  exchange.adopt(result);
  for (const [name, value] of properties) if (!exchange.properties.has(name)) exchange.properties.set(name, value);
  exchange.stopped ||= result.stopped;
  exchange.failureHandled ||= result.failureHandled;
}

/** Finishes what a strategy has merged, and lets the message go on as that. */
export function finishMerge(
  strategy: AggregationStrategy | undefined,
  exchange: Exchange,
  merged: Exchange | null,
): Awaitable<void> {
  if (!merged) return undefined;
  return andThen(strategy?.onCompletion?.(merged), () => continueAs(exchange, merged));
}
