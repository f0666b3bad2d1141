import { ConfigError } from '../base/errors';
import { wildcard } from '../base/wildcard';
import type { AggregationStrategy } from '../beans/aggregation/strategy';
import type { Exchange } from '../engine/message/exchange';
import { defineStep } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';
import { finishMerge, strategyOf, strategyOptions } from './strategy';
import { textOf } from './values';

const PROPERTY = 'CamelClaimCheckRepository';

/** Never changed in place, so that the branches of a message do not see each other's. */
interface Checked {
  readonly byKey: ReadonlyMap<string, Exchange>;
  readonly stack: readonly Exchange[];
}

function checkedOf({ properties }: Exchange): Checked {
  return (properties.get(PROPERTY) as Checked | undefined) ?? { byKey: new Map(), stack: [] };
}

function copyOf(exchange: Exchange): Exchange {
  const copy = exchange.copy();
  copy.properties.delete(PROPERTY);
  return copy;
}

/** `filter` lists `body`, `headers` and `header:pattern`. With `-` in front they are left out, and with `--` removed. */
function restoring(filter: readonly string[]): AggregationStrategy {
  const rules = filter.map((rule) => {
    const [, sign, what, pattern] = /^(--|-|\+|)(body|headers?|attachments)(?::(.+))?$/.exec(rule.trim()) ?? [];
    if (!what) throw new ConfigError(`"${rule}" is no filter; write body, headers or header:pattern`);
    return { sign: sign === '+' ? '' : sign, what, matches: wildcard(pattern ?? '*') };
  });
  const says = (sign: string, header?: string): boolean =>
    rules.some(
      (rule) =>
        rule.sign === sign &&
        (header === undefined ? rule.what === 'body' : rule.what.startsWith('header') && rule.matches(header)),
    );
  const takesAll = rules.every(({ sign }) => sign !== '');
  const takes = (header?: string): boolean => (takesAll || says('', header)) && !says('-', header);
  return {
    aggregate(current, claimed) {
      if (!current || !claimed) return current;
      if (takes()) current.body = claimed.body;
      if (says('--')) current.body = null;
      for (const [name, value] of claimed.headers) if (takes(name)) current.headers.set(name, value);
      for (const [name] of current.headers) if (says('--', name)) current.headers.delete(name);
      return current;
    },
  };
}

export const claimCheck = defineStep({
  name: 'claimCheck',
  doc: 'Sets the message aside under a key or on a stack, or merges it back in. What is set aside travels with the message.',
  options: {
    operation: option.choice(['Set', 'Get', 'GetAndRemove', 'Push', 'Pop'], 'What to do.').required(),
    key: option.template('The key, for all but `Push` and `Pop`.'),
    filter: option.list(
      'What comes back: `body`, `headers`, `header:pattern`. `-` leaves one out, and `--` removes it.',
    ),
    ...strategyOptions,
  },
  create(options) {
    const { operation, key: keyOf, filter } = options;
    if (!keyOf && operation !== 'Push' && operation !== 'Pop') throw new ConfigError(`${operation} needs a key`);
    const strategy = strategyOf(options) ?? restoring(filter);
    return async (exchange) => {
      const key = textOf(await keyOf?.(exchange), exchange);
      const checked = checkedOf(exchange);
      const [byKey, stack] = [new Map(checked.byKey), [...checked.stack]];
      const claimed = operation === 'Pop' ? stack.pop() : operation.startsWith('Get') ? byKey.get(key) : undefined;
      if (operation === 'Set') byKey.set(key, copyOf(exchange));
      if (operation === 'Push') stack.push(copyOf(exchange));
      if (operation === 'GetAndRemove') byKey.delete(key);
      exchange.properties.set(PROPERTY, { byKey, stack });
      if (claimed) await finishMerge(strategy, exchange, await strategy.aggregate(exchange, claimed.copy()));
    };
  },
});
