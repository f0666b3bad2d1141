import { randomInt } from 'node:crypto';
import { isMap, isSet } from 'node:util/types';
import { ConfigError, DataError } from '../../../base/errors';
import { isAsyncIterable, isPlainObject } from '../../../base/values';
import { byteSizeOf } from '../../../engine/message/content';
import { asText, converterTo } from '../../../engine/message/convert';
import type { Exchange } from '../../../engine/message/exchange';
import { decoded, isNull } from '../closures';
import { order } from '../compare';
import type { Call } from '../navigation/method';
import { entriesOf } from '../navigation/value-methods';
import { inputOf, type Signature, type Signatures } from './signature';

const toDecimal = converterTo('BigDecimal');

/** The items of a value as `split` sees them: text is cut at commas. */
function itemsOf(input: unknown, exchange: Exchange): unknown[] {
  if (isNull(input)) return [];
  if (isAsyncIterable(input))
    throw new DataError('the value is a stream of records, which this function cannot read whole; split it');
  const value = decoded(input, exchange);
  if (typeof value === 'string') return value === '' ? [] : value.split(',');
  return typeof value === 'object' && Symbol.iterator in value! ? [...(value as Iterable<unknown>)] : [value];
}

function allItems(call: Call): unknown[] {
  return (call.has(0) ? call.values : [call.exchange.body]).flatMap((value) => itemsOf(value, call.exchange));
}

function count(call: Call, least: number): number {
  const number = call.integer(0);
  if (number < least) throw new ConfigError(`the count must be at least ${least}`);
  return number;
}

async function* groupsOf(records: AsyncIterable<unknown>, size: number): AsyncGenerator<unknown[]> {
  let group: unknown[] = [];
  for await (const record of records) {
    if (group.push(record) < size) continue;
    yield group;
    group = [];
  }
  if (group.length > 0) yield group;
}

async function* skipping(records: AsyncIterable<unknown>, skipped: number): AsyncGenerator<unknown> {
  let seen = 0;
  for await (const record of records) if (seen++ >= skipped) yield record;
}

/** A function of the body's items and a count. A stream of records stays a stream. */
function counted(
  least: number,
  ofList: (items: unknown[], count: number) => unknown,
  ofStream: (records: AsyncIterable<unknown>, count: number) => AsyncIterator<unknown>,
): Signature {
  return {
    usage: 'count',
    check: (call) => call.values[0] === undefined || count(call, least),
    apply(call) {
      const [{ body }, number] = [call.exchange, count(call, least)];
      return isAsyncIterable(body)
        ? { [Symbol.asyncIterator]: () => ofStream(body, number) }
        : ofList(itemsOf(body, call.exchange), number);
    },
  };
}

function empty(call: Call): unknown {
  const kind = call.text(0).toLowerCase();
  const made = new Map<string, unknown>([
    ['string', ''],
    ['list', []],
    ['map', {}],
    ['set', new Set()],
  ]).get(kind);
  if (made === undefined) throw new ConfigError(`there is no empty ${kind}; use string, list, map or set`);
  return made;
}

function random(call: Call): number {
  const [min, max] = call.has(1) ? [call.integer(0), call.integer(1)] : [0, call.integer(0)];
  if (max <= min) throw new DataError(`random needs a maximum above ${min}, not ${max}`);
  return randomInt(min, max);
}

function sizeOf(value: unknown): number | undefined {
  if (isNull(value)) return 0;
  if (Array.isArray(value)) return value.length;
  return isSet(value) ? value.size : isMap(value) || isPlainObject(value) ? entriesOf(value).length : undefined;
}

function lengthOf(call: Call): number {
  const value = inputOf(call, 0);
  const bytes = byteSizeOf(value);
  return sizeOf(value) ?? bytes ?? asText(value, call.exchange).length;
}

const numeral = (value: unknown, exchange: Exchange): string =>
  String(toDecimal(typeof value === 'string' ? value.trim() : (value ?? 'null'), exchange));
const numerals = (call: Call): string[] => allItems(call).map((item) => numeral(item, call.exchange));

/** Adds digit by digit, so that amounts come out exact. */
function sum(call: Call): unknown {
  const terms = numerals(call);
  if (terms.some((term) => /e/i.test(term))) return terms.reduce((total, term) => total + Number(term), 0);
  const parts = terms.map((term) => term.split('.'));
  const scale = parts.reduce((most, [, fraction = '']) => Math.max(most, fraction.length), 0);
  const total = parts.reduce((all, [whole, fraction = '']) => all + BigInt(whole + fraction.padEnd(scale, '0')), 0n);
  const digits = String(total < 0n ? -total : total).padStart(scale + 1, '0');
  return toDecimal(
    (total < 0n ? '-' : '') + (scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`),
    call.exchange,
  );
}

function extreme(direction: number): Signature {
  return {
    usage: '...',
    apply(call) {
      const numbers = numerals(call).map((text) => toDecimal(text, call.exchange));
      return numbers.reduce(
        (best, next) => (order(next, best, call.exchange) * direction > 0 ? next : best),
        numbers[0],
      );
    },
  };
}

function ofNumber(apply: (numeral: string, exchange: Exchange) => unknown): Signature {
  return {
    usage: 'input?',
    apply: (call) => (isNull(inputOf(call, 0)) ? null : apply(numeral(inputOf(call, 0), call.exchange), call.exchange)),
  };
}

const emptyOf: Signature = {
  usage: 'kind',
  apply: empty,
  check: (call) => call.values[0] === undefined || empty(call),
};

export const COLLECTION_FUNCTIONS: Signatures = {
  empty: emptyOf,
  newEmpty: emptyOf,
  list: { usage: '...', apply: ({ values }) => [...values] },
  map: {
    usage: '...',
    check({ values }) {
      if (values.length % 2 === 1) throw new ConfigError('map takes a value for each key');
    },
    apply: (call) =>
      Object.fromEntries(
        call.values.flatMap((_, index) => (index % 2 === 0 ? [[call.text(index), call.value(index + 1)]] : [])),
      ),
  },
  join: {
    usage: 'separator?, prefix?, input?',
    apply(call) {
      const [separator, prefix] = [call.has(0) ? call.text(0) : ',', call.has(1) ? call.text(1) : ''];
      return itemsOf(inputOf(call, 2), call.exchange)
        .map((item) => prefix + asText(item, call.exchange))
        .join(separator);
    },
  },
  collate: counted(
    1,
    (items, size) =>
      Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
        items.slice(index * size, (index + 1) * size),
      ),
    groupsOf,
  ),
  skip: counted(0, (items, skipped) => items.slice(skipped), skipping),
  distinct: { usage: '...', apply: (call) => [...new Set(allItems(call))] },
  reverse: { usage: '...', apply: (call) => allItems(call).reverse() },
  size: { usage: 'input?', apply: (call) => sizeOf(inputOf(call, 0)) ?? 1 },
  length: { usage: 'input?', apply: lengthOf },
  isEmpty: {
    usage: 'input?',
    apply: (call) => (sizeOf(inputOf(call, 0)) ?? asText(inputOf(call, 0), call.exchange).trim().length) === 0,
  },
  random: { usage: 'min?, max', apply: random, check: (call) => call.values.includes(undefined) || random(call) },
  sum: { usage: '...', apply: sum },
  average: {
    usage: '...',
    apply: (call) => (allItems(call).length === 0 ? null : Number(sum(call)) / allItems(call).length),
  },
  min: extreme(-1),
  max: extreme(1),
  abs: ofNumber((text, exchange) => toDecimal(text.replace(/^-/, ''), exchange)),
  floor: ofNumber((text) => Math.floor(Number(text))),
  ceil: ofNumber((text) => Math.ceil(Number(text))),
};
