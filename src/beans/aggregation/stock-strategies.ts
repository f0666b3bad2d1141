import type { Exchange } from '../../engine/message/exchange';
import { defineBean } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import type { AggregationStrategy } from './strategy';

const GROUPED = 'CamelGroupedExchange';

const useLatest = defineBean({
  name: 'UseLatestAggregationStrategy',
  doc: 'Keeps the latest message. A branch whose error was handled stays the result.',
  options: {},
  create: latestStrategy,
});

export function latestStrategy(): AggregationStrategy {
  return { aggregate: (old, next) => (old?.failureHandled ? old : (next ?? old)) };
}

const useOriginal = defineBean({
  name: 'UseOriginalAggregationStrategy',
  doc: 'Keeps the message as it was before the split or multicast; in an aggregator, the first of the group.',
  constructorArguments: ['propagateException'],
  options: {
    propagateException: option.boolean('With false, a part that fails does not fail the whole.').default(true),
  },
  create: ({ propagateException }): AggregationStrategy => ({
    aggregate(old, next, input) {
      if (!propagateException) next?.properties.delete('CamelExceptionCaught');
      return input ?? old ?? next;
    },
  }),
});

const joinText = defineBean({
  name: 'StringAggregationStrategy',
  doc: "Joins the bodies as text, and keeps the first message's headers.",
  options: { delimiter: option.text('Stands between the bodies.') },
  create: ({ delimiter = '' }): AggregationStrategy => ({
    aggregate(old, next) {
      if (!next || (old && next.body === null)) return old;
      const merged = old ?? next;
      merged.body = old && old.body !== null ? old.text() + delimiter + next.text() : next.text();
      return merged;
    },
  }),
});

/** As on Camel, the list grows in a property and becomes the body at the end. */
export function listStrategy(itemOf: (exchange: Exchange) => unknown): AggregationStrategy {
  return {
    aggregate(old, next) {
      if (!next) return old;
      const item = itemOf(next);
      const merged = old ?? (item === next ? next.copy() : next);
      if (!old || !merged.properties.has(GROUPED)) merged.properties.set(GROUPED, []);
      if (item !== null) (merged.properties.get(GROUPED) as unknown[]).push(item);
      return merged;
    },
    onCompletion(exchange) {
      if (exchange.properties.has(GROUPED)) exchange.body = exchange.properties.get(GROUPED);
      exchange.properties.delete(GROUPED);
    },
  };
}

const groupBodies = defineBean({
  name: 'GroupedBodyAggregationStrategy',
  doc: "Gives a list of the bodies, with the first message's headers.",
  options: {},
  create: () => listStrategy((exchange) => exchange.body),
});

const groupExchanges = defineBean({
  name: 'GroupedExchangeAggregationStrategy',
  aliases: ['GroupedMessageAggregationStrategy'],
  doc: 'Gives a list of the whole messages, each with its headers. Splitting the list gives them back.',
  options: {},
  create: () => listStrategy((exchange) => exchange),
});

export const stockStrategies = [useLatest, useOriginal, joinText, groupBodies, groupExchanges] as const;
