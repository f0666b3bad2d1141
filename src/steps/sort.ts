import { ConfigError } from '../base/errors';
import { ascending } from '../base/values';
import type { Exchange } from '../engine/message/exchange';
import { defineStep } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';
import { order } from '../languages/simple/compare';
import { itemsOf, listOf } from './items';

type Comparator = (a: unknown, b: unknown) => number;

function comparatorOf(bean: unknown): Comparator {
  const { compare } = bean as { compare?: Comparator };
  if (typeof compare === 'function') return compare.bind(bean);
  if (typeof bean === 'function') return bean as Comparator;
  throw new ConfigError('a comparator is a function of two values, or has a method compare(a, b)');
}

/** As in Java: texts by their characters, even if they are numerals, and nothing before anything. */
function naturalOrder(exchange: Exchange): Comparator {
  return (a, b) => {
    if (typeof a === 'string' && typeof b === 'string') return ascending(a, b);
    return a === null || b === null ? Number(b === null) - Number(a === null) : order(a, b, exchange);
  };
}

export const sort = defineStep({
  name: 'sort',
  doc: 'Makes a sorted list the body.',
  options: {
    expression: option.expression('Gives the items, as for `split`. Without it, the body does.'),
    comparator: option.ref<Comparator | object>('A function of two items, or a bean with `compare(a, b)`.'),
  },
  create({ expression, comparator }) {
    const compare = comparator && comparatorOf(comparator);
    return async (exchange) => {
      const value = expression ? await expression(exchange) : exchange.body;
      const items = await listOf(itemsOf(value, ',', exchange));
      exchange.body = items.sort(compare ?? naturalOrder(exchange));
    };
  },
});
