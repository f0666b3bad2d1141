import type { EndpointContext, Route } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { defineComponent } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { recordings, type Retention } from './recordings';

const KEPT = 1000;
const ASSERTS = 'expectations are stated in the test';

function recorder(endpoint: string, retention: Retention, context: EndpointContext): Processor {
  const recording = context.service(recordings)(endpoint);
  const notify: Processor = async (exchange) => {
    for (const listener of recording.listeners) await listener(exchange);
  };
  return (exchange) => {
    recording.add(exchange, retention);
    return recording.listeners.size > 0 ? notify(exchange) : undefined;
  };
}

export const mockComponent = defineComponent({
  name: 'mock',
  doc: 'Records the messages that it is sent, for tests.',
  path: 'name',
  options: { name: option.text('What a test asks for it by.').required() },
  producer: {
    options: {
      retainFirst: option.integer('How many of the first messages are kept.', { min: 0 }),
      retainLast: option.integer(
        `How many of the latest messages are kept; ${KEPT} if neither is set. Older ones also go once their bodies pass 16 MB.`,
        { min: 0 },
      ),
      expectedCount: option.ignored(ASSERTS),
      assertPeriod: option.ignored(ASSERTS),
      resultWaitTime: option.ignored(ASSERTS),
      resultMinimumWaitTime: option.ignored(ASSERTS),
      sleepForEmptyTest: option.ignored(ASSERTS),
      failFast: option.ignored(ASSERTS),
      copyOnExchange: option.ignored('a copy is always kept'),
      reportGroup: option.ignored('log: with groupSize reports the rate'),
      log: option.ignored('log: shows messages'),
    },
    create: ({ name, retainFirst, retainLast }, context) =>
      recorder(
        `mock:${name}`,
        { first: retainFirst ?? 0, last: retainLast ?? (retainFirst === undefined ? KEPT : 0) },
        context,
      ),
  },
});

const stubbedRoutes = (): Map<string, Route> => new Map();

export const stubComponent = defineComponent({
  name: 'stub',
  doc: 'Stands in for any endpoint, as in `stub:kafka:orders`, and takes any options. It records like `mock:`, and hands a copy to the route that begins with the same URI.',
  path: 'name',
  lenient: true,
  options: { name: option.text('The URI that it stands in for.').required() },
  consumer: {
    create({ name }, context) {
      context.service(stubbedRoutes).set(name, context.route);
      return { internal: true };
    },
  },
  producer: {
    create({ name }, context) {
      const record = recorder(`stub:${name}`, { first: 0, last: KEPT }, context);
      return async (exchange) => {
        await record(exchange);
        const copy = exchange.copy();
        await context.service(stubbedRoutes).get(name)?.process(copy);
        if (exchange.pattern === 'InOut') exchange.adopt(copy);
      };
    },
  },
});
