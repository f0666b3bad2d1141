import { ConfigError, DataError } from '../../base/errors';
import { draftOf } from '../../dao/access/drafting';
import type { Row } from '../../dao/entity/definition';
import { allOf } from '../../dao/query/criteria';
import { filterFrom } from '../../dao/query/flat-filter';
import { type Condition, EVERY_ROW } from '../../dao/query/query';
import { Intake } from '../../dao/records/intake';
import { Sourced } from '../../dao/records/sourced';
import { suggest } from '../../base/suggest';
import type { Exchange } from '../../engine/message/exchange';
import type { Expression } from '../../engine/plugin/contracts';
import { hasExpression } from '../../model/simple-text';
import type { Endpoint } from './endpoint';
import { checked, type CommonOptions } from './options';

/** Criteria as an object, for a bean to set. They hold as well as those of the URI. */
const WHERE_HEADER = 'CamelDaoWhere';

type Pairs = (readonly [string, unknown])[];

/** The values of a map option: those that are fixed, and a way to the others. */
async function compile(
  map: ReadonlyMap<string, string>,
  { context }: Endpoint,
): Promise<{ fixed: Pairs; variable: [string, Expression][] }> {
  const isTemplate = (text: string): boolean => !context.uri.literal && hasExpression(text);
  const variable: [string, Expression][] = [];
  for (const [name, text] of map) if (isTemplate(text)) variable.push([name, await context.expression('simple', text)]);
  return { fixed: [...map].filter(([, text]) => !isTemplate(text)), variable };
}

export async function valueOf(expression: Expression, exchange: Exchange): Promise<unknown> {
  const value = await expression(exchange);
  return exchange.reader.isEncoded(value) ? exchange.reader.text(value, exchange.charset) : value;
}

/** Compiles the options `where` and `defaultFilter`. */
export async function compileWhere(
  options: CommonOptions,
  endpoint: Endpoint,
): Promise<(exchange: Exchange) => Promise<Condition>> {
  const { binding, dao, rules } = endpoint;
  const { fixed, variable } = await compile(options.where, endpoint);
  const always = checked('where', () => binding.criteria(new Intake(rules)).where(filterFrom(fixed)));
  for (const [name] of variable) {
    const [property] = Object.keys(filterFrom([[name, 'true']]).and[0]);
    checked('where', () => binding.criteria().sort(property));
  }
  return async (exchange) => {
    const pairs: Pairs = [];
    for (const [name, expression] of variable) {
      const value = await valueOf(expression, exchange);
      // A missing header must not come to mean "all rows without a value".
      if (value === null || value === undefined)
        throw new DataError(`where.${name}: ${expression.text ?? 'its expression'} has no value`);
      pairs.push([name, value]);
    }
    const criteria = binding.criteria(endpoint.intakeFor(exchange));
    const given = criteria.where(exchange.headers.get(WHERE_HEADER));
    return allOf([
      options.defaultFilter ? dao.defaultCondition() : EVERY_ROW,
      always,
      criteria.where(filterFrom(pairs)),
      given,
    ]);
  };
}

/** Compiles values to set. Empty text stands for null. */
export async function compileValues(
  option: string,
  map: ReadonlyMap<string, string>,
  endpoint: Endpoint,
): Promise<(exchange: Exchange) => Promise<Row>> {
  const { binding, rules } = endpoint;
  const { fixed, variable } = await compile(map, endpoint);
  const read = (pairs: Pairs): Row =>
    draftOf(
      binding,
      new Sourced(Object.fromEntries(pairs), undefined, true),
      new Intake({ ...rules, ignore: [] }),
      'some',
    ).row;
  for (const name of map.keys()) {
    const names = binding.definition.properties.map((property) => property.name);
    if (!binding.codec.reader.field(name)?.property)
      throw new ConfigError(`${option}: ${binding.name} has no property ${name}${suggest(name, names)}`);
  }
  checked(option, () => read(fixed));
  return async (exchange) => {
    const pairs = [...fixed];
    for (const [name, expression] of variable) pairs.push([name, (await valueOf(expression, exchange)) ?? null]);
    return read(pairs);
  };
}
