import { isSet } from 'node:util/types';
import { ConfigError } from '../../base/errors';
import { javaRegex } from '../../base/java-regex';
import { asText } from '../../engine/message/convert';
import type { Exchange } from '../../engine/message/exchange';
import { PrintedNumber } from '../../engine/message/printed-number';
import type { Expression } from '../../engine/plugin/contracts';
import { isNull, prepared } from './closures';
import { equal, order } from './compare';
import { isInstance } from './java-types';

type Test = (left: unknown, right: unknown, exchange: Exchange) => boolean;
/** Is given the right operand at load, to prepare what it can. */
export type Operator = (right: Expression) => Test;

/** A test that a null passes only against another null. */
function ofValues(test: Test): Test {
  return (left, right, exchange) =>
    isNull(left) || isNull(right) ? isNull(left) && isNull(right) : test(left, right, exchange);
}

function ofTexts(test: (left: string, right: string) => boolean): Test {
  return ofValues((left, right, exchange) => test(asText(left, exchange), asText(right, exchange)));
}

function itemsOf(value: unknown): readonly unknown[] | undefined {
  return Array.isArray(value) ? value : isSet(value) ? [...value] : undefined;
}

/** A list contains its items; anything else contains pieces of its text. */
function containing(isItem: Test, isPiece: Test): Test {
  return (left, right, exchange) =>
    itemsOf(left)?.some((item) => isItem(item, right, exchange)) ?? isPiece(left, right, exchange);
}

function bounds(text: string): PrintedNumber[] {
  const found = /^(-?\d+(?:\.\d+)?)\.\.(-?\d+(?:\.\d+)?)$/.exec(text);
  if (!found) throw new ConfigError(`"${text}" is not a range; write it like '1..9'`);
  return found.slice(1).map((bound) => new PrintedNumber(bound));
}

const sameLetters = ofTexts((left, right) => left.toLowerCase() === right.toLowerCase());
const alike: Test = (left, right, exchange) => sameLetters(left, right, exchange) || equal(left, right, exchange);

const NEGATABLE: Readonly<Record<string, Operator>> = {
  '=~': () => alike,
  contains: () =>
    containing(
      equal,
      ofTexts((left, right) => left.includes(right)),
    ),
  '~~': () =>
    containing(
      alike,
      ofTexts((left, right) => left.toLowerCase().includes(right.toLowerCase())),
    ),
  startsWith: () => ofTexts((left, right) => left.startsWith(right)),
  endsWith: () => ofTexts((left, right) => left.endsWith(right)),
  regex(operand) {
    const regex = prepared(operand, (text) => javaRegex(text, { whole: true }));
    return ofValues((left, right, exchange) => regex(right, exchange).test(asText(left, exchange)));
  },
  in(operand) {
    const items = prepared(operand, (text) => text.split(','));
    return ofValues((left, right, exchange) =>
      (itemsOf(right) ?? items(right, exchange)).some((item) => equal(left, item, exchange)),
    );
  },
  range(operand) {
    const range = prepared(operand, bounds);
    return ofValues((left, right, exchange) => {
      const [from, to] = range(right, exchange);
      return order(left, from, exchange) >= 0 && order(left, to, exchange) <= 0;
    });
  },
  is: () => ofValues((left, right, exchange) => isInstance(left, asText(right, exchange))),
};

function negated(operator: Operator): Operator {
  return (operand) => {
    const test = operator(operand);
    return (left, right, exchange) => !test(left, right, exchange);
  };
}

export const OPERATORS: ReadonlyMap<string, Operator> = new Map<string, Operator>([
  ['==', () => equal],
  ['!=', negated(() => equal)],
  ['<', () => (left, right, exchange) => order(left, right, exchange) < 0],
  ['<=', () => (left, right, exchange) => order(left, right, exchange) <= 0],
  ['>', () => (left, right, exchange) => order(left, right, exchange) > 0],
  ['>=', () => (left, right, exchange) => order(left, right, exchange) >= 0],
  ...Object.entries(NEGATABLE),
  ...Object.entries(NEGATABLE).map(([name, operator]): [string, Operator] => [`!${name}`, negated(operator)]),
]);
