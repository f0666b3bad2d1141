import { andThen, type Awaitable } from '../../base/awaitable';
import { DataError } from '../../base/errors';
import { wildcard } from '../../base/wildcard';
import type { Exchange } from '../../engine/message/exchange';
import type { Context } from '../../engine/plugin/context';
import type { Expression, Processor } from '../../engine/plugin/contracts';
import { defineStep } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { sequence } from '../../engine/run/sequence';
import { hasExpression } from '../../model/simple-text';

type Setter = (exchange: Exchange, name: string, value: unknown) => unknown;

const nameOption = option.text('Its name.').required();

export const assignmentOptions = {
  name: option.text('Its name, which may hold `${...}`.').required(),
  expression: option.expression('Its value.').required(),
};

function textOf(expression: Expression, exchange: Exchange): Awaitable<string> {
  return andThen(expression(exchange), (value) => {
    const name = exchange.reader.text(value);
    if (name === '') throw new DataError(`the name ${expression.text} is empty for this message`);
    return name;
  });
}

export async function assigning(
  { name, expression }: Options<typeof assignmentOptions>,
  context: Context,
  set: Setter,
): Promise<Processor> {
  const dynamic = hasExpression(name) ? await context.expression('simple', name) : undefined;
  return (exchange) =>
    andThen(expression(exchange), (value) => {
      if (dynamic) return andThen(textOf(dynamic, exchange), (actual) => void set(exchange, actual, value ?? null));
      set(exchange, name, value ?? null);
      return undefined;
    });
}

const putHeader: Setter = (exchange, name, value) => exchange.headers.set(name, value);

export const setHeader = defineStep({
  name: 'setHeader',
  doc: 'Sets a header.',
  options: assignmentOptions,
  create: (options, context) => assigning(options, context, putHeader),
});

export const setHeaders = defineStep({
  name: 'setHeaders',
  doc: 'Sets several headers, in order.',
  options: { setHeader: option.children(assignmentOptions, 'One header.') },
  create: async (options, context) =>
    sequence(await Promise.all(options.setHeader.map((one) => assigning(one, context, putHeader)))),
});

export const setProperty = defineStep({
  name: 'setProperty',
  doc: 'Sets a property of the exchange. Setting it to nothing removes it.',
  options: assignmentOptions,
  create: (options, context) =>
    assigning(options, context, ({ properties }, name, value) =>
      value === null ? properties.delete(name) : properties.set(name, value),
    ),
});

export const removeHeader = defineStep({
  name: 'removeHeader',
  doc: 'Removes a header.',
  shorthand: 'name',
  options: { name: nameOption },
  create:
    ({ name }) =>
    (exchange) =>
      void exchange.headers.delete(name),
});

export const removeProperty = defineStep({
  name: 'removeProperty',
  doc: 'Removes a property of the exchange.',
  shorthand: 'name',
  options: { name: nameOption },
  create:
    ({ name }) =>
    (exchange) =>
      void exchange.properties.delete(name),
});

const patternOptions = {
  pattern: option.text('A name, a prefix that ends in `*`, or a regular expression. Case is ignored.').required(),
  excludePattern: option.text('Names that stay although they match.'),
};

function removing(
  { pattern, excludePattern }: Options<typeof patternOptions>,
  valuesOf: (exchange: Exchange) => Iterable<[string, unknown]> & { delete(name: string): boolean },
): Processor {
  const matches = wildcard(pattern);
  const stays = excludePattern === undefined ? undefined : wildcard(excludePattern);
  return (exchange) => {
    const values = valuesOf(exchange);
    for (const [name] of values) if (matches(name) && !stays?.(name)) values.delete(name);
  };
}

export const removeHeaders = defineStep({
  name: 'removeHeaders',
  doc: 'Removes the headers whose names match.',
  shorthand: 'pattern',
  options: patternOptions,
  create: (options) => removing(options, (exchange) => exchange.headers),
});

export const removeProperties = defineStep({
  name: 'removeProperties',
  doc: 'Removes the properties whose names match.',
  shorthand: 'pattern',
  options: patternOptions,
  create: (options) => removing(options, (exchange) => exchange.properties),
});
