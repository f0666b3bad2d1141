import { andThen, type Awaitable } from '../../base/awaitable';
import { formatPosition } from '../../base/position';
import { wildcard } from '../../base/wildcard';
import type { Exchange } from '../../engine/message/exchange';
import type { Context } from '../../engine/plugin/context';
import type { Predicate, Processor } from '../../engine/plugin/contracts';
import { defineClause } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { type EndpointUri, formatUri } from '../../model/uri';
import { addressOf } from '../dynamic/address';
import { guardedLike } from '../guarded';

const onWhen = option.predicate('It intercepts only if this holds.');
const PATTERN = 'a URI, a prefix that ends in `*`, or a regular expression';

/** As on Camel, the `//` after the scheme and the order of the options make no difference. */
function uriMatcher(pattern: string): (uri: EndpointUri) => boolean {
  const [address, query] = pattern.split('?') as [string, string?];
  const sorted = query === undefined ? pattern : `${address}?${query.split('&').sort().join('&')}`;
  const matchers = [wildcard(pattern), wildcard(sorted)];
  return (uri) => {
    const orders = [uri.options, uri.options.toSorted((a, b) => (a.join('=') < b.join('=') ? -1 : 1))];
    const spellings = orders.flatMap((options) =>
      [uri.path, `//${uri.path}`].map((path) => formatUri({ ...uri, path, options })),
    );
    return spellings.some((spelling) => matchers.some((matches) => matches(spelling)));
  };
}

/** For each clause, by its place, the work that is in its steps. It leaves alone the routes that those call, or it would never end. */
const intercepting = (): Map<string, WeakSet<object>> => new Map();

function busyIn(context: Context): WeakSet<object> {
  const all = context.service(intercepting);
  const place = `${context.step.name} ${formatPosition(context.at)}`;
  if (!all.has(place)) all.set(place, new WeakSet());
  return all.get(place)!;
}

/** Answers whether it intercepted. */
function interception(
  steps: Processor,
  when: Predicate | undefined,
  context: Context,
): (exchange: Exchange) => Awaitable<boolean> {
  const busy = busyIn(context);
  async function run(exchange: Exchange): Promise<boolean> {
    const work = exchange.part ?? exchange.unit;
    busy.add(work);
    try {
      await steps(exchange);
    } finally {
      busy.delete(work);
    }
    return true;
  }
  return (exchange) =>
    !busy.has(exchange.part ?? exchange.unit) && andThen(when?.(exchange) ?? true, (holds) => holds && run(exchange));
}

export const intercept = defineClause({
  name: 'intercept',
  doc: 'Runs its steps before each step of the routes that it covers.',
  options: { onWhen, steps: option.steps() },
  apply(options, context, hooks) {
    const before = interception(options.steps, options.onWhen, context);
    hooks.wrapSteps(
      (step) => (exchange) => andThen(before(exchange), () => (exchange.stopped ? undefined : step(exchange))),
    );
  },
});

export const interceptFrom = defineClause({
  name: 'interceptFrom',
  doc: 'Runs its steps when a message enters a route.',
  options: {
    uri: option.text(`The sources that it covers: ${PATTERN}. Without it, all.`),
    onWhen,
    steps: option.steps(),
  },
  apply(options, context, hooks) {
    const { from } = context.route;
    if (options.uri !== undefined && !uriMatcher(options.uri)(from)) return;
    const address = addressOf(from);
    const run = interception(options.steps, options.onWhen, context);
    hooks.wrapRoute((steps) => {
      const before = guardedLike(context)((exchange) => andThen(run(exchange), () => undefined));
      return (exchange) => {
        exchange.routeId = context.route.id;
        exchange.properties.set('CamelInterceptedEndpoint', address);
        return andThen(before(exchange), () => steps(exchange));
      };
    });
  },
});

export const interceptSendToEndpoint = defineClause({
  name: 'interceptSendToEndpoint',
  doc: 'Runs its steps before a message is sent to an endpoint, or in place of that.',
  shorthand: 'uri',
  options: {
    uri: option.text(`The endpoints that it covers: ${PATTERN}.`).required(),
    skipSendToOriginalEndpoint: option.boolean('An intercepted message is not sent.').default(false),
    afterUri: option.uri('An endpoint that an intercepted message goes to afterwards.'),
    onWhen,
    steps: option.steps(),
  },
  async apply(options, context, hooks) {
    const matches = uriMatcher(options.uri);
    const before = interception(options.steps, options.onWhen, context);
    const after = options.afterUri && (await context.producer(options.afterUri));
    hooks.wrapProducers((send, uri) => {
      if (!matches(uri)) return send;
      const address = addressOf(uri);
      return async (exchange) => {
        exchange.properties.set('CamelInterceptedEndpoint', address);
        const wasIntercepted = await before(exchange);
        if (!exchange.stopped && !(wasIntercepted && options.skipSendToOriginalEndpoint)) await send(exchange);
        if (wasIntercepted && !exchange.stopped) await after?.(exchange);
      };
    });
  },
});
