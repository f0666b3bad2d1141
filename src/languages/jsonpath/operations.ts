// The operators and functions of Jayway JsonPath, which Camel uses and RFC 9535 lacks or defines otherwise.
import { isDeepStrictEqual } from 'node:util';
import { DataError } from '../../base/errors';
import { isPlainObject } from '../../base/values';
import { javaDouble } from '../../engine/message/printed-number';
import { compareNumerals, isNumber } from '../simple/compare';

/** An operand is `undefined` if its path leads nowhere. */
export type Comparison = (left: unknown, right: unknown) => boolean;

const NUMERAL = /^-?\d+(\.\d+)?$/;

function same(left: unknown, right: unknown): boolean {
  if (!isNumber(left) && !isNumber(right)) return left !== undefined && isDeepStrictEqual(left, right);
  const counts = (value: unknown): boolean => isNumber(value) || (typeof value === 'string' && NUMERAL.test(value));
  return counts(left) && counts(right) && compareNumerals(String(left), String(right)) === 0;
}

function order(left: unknown, right: unknown): number {
  if (isNumber(left) && isNumber(right)) return compareNumerals(String(left), String(right));
  return typeof left === 'string' && typeof right === 'string' ? Number(left > right) - Number(left < right) : NaN;
}

function lengthOf(value: unknown): number | undefined {
  if (typeof value === 'string' || Array.isArray(value)) return value.length;
  return isPlainObject(value) ? Object.keys(value).length : undefined;
}

const isIn: Comparison = (item, list) => Array.isArray(list) && list.some((other) => same(item, other));
const strictlySame: Comparison = (left, right) => isNumber(left) === isNumber(right) && same(left, right);
const matches: Comparison = (left, regex) =>
  (typeof left === 'string' || isNumber(left)) && (regex as RegExp).test(String(left));

export const COMPARISONS = new Map<string, Comparison>([
  ['==', same],
  ['!=', (left, right) => !same(left, right)],
  ['===', strictlySame],
  ['!==', (left, right) => !strictlySame(left, right)],
  ['<', (left, right) => order(left, right) < 0],
  ['<=', (left, right) => order(left, right) <= 0],
  ['>', (left, right) => order(left, right) > 0],
  ['>=', (left, right) => order(left, right) >= 0],
  ['=~', (left, regex) => (Array.isArray(left) ? left.some((item) => matches(item, regex)) : matches(left, regex))],
  ['in', isIn],
  ['nin', (left, right) => !isIn(left, right)],
  [
    'contains',
    (left, right) => (typeof left === 'string' && typeof right === 'string' ? left.includes(right) : isIn(right, left)),
  ],
  ['subsetof', (left, right) => Array.isArray(left) && left.every((item) => isIn(item, right))],
  ['anyof', (left, right) => Array.isArray(left) && left.some((item) => isIn(item, right))],
  ['noneof', (left, right) => Array.isArray(left) && !left.some((item) => isIn(item, right))],
  ['size', (left, right) => same(lengthOf(left), right)],
  ['empty', (left, right) => lengthOf(left) !== undefined && (lengthOf(left) === 0) === right],
]);

export interface PathFunction {
  /** It takes all that a path found together, not each by itself. */
  readonly aggregates?: boolean;
  apply(value: unknown): unknown;
}

function aggregate(name: string, reduce: (numbers: number[]) => number): [string, PathFunction] {
  const apply = (value: unknown): unknown => {
    const numbers = [value].flat(2).filter(isNumber).map(Number);
    if (numbers.length === 0)
      throw new DataError(`${name}() found no numbers`, { javaClass: 'com.jayway.jsonpath.JsonPathException' });
    return javaDouble(reduce(numbers));
  };
  return [name, { aggregates: true, apply }];
}

const total = (numbers: number[]): number => numbers.reduce((sum, number) => sum + number);

export const PATH_FUNCTIONS = new Map<string, PathFunction>([
  ['length', { apply: lengthOf }],
  ['size', { apply: lengthOf }],
  ['keys', { apply: (value) => (isPlainObject(value) ? Object.keys(value) : undefined) }],
  ['first', { apply: (value): unknown => (Array.isArray(value) ? value[0] : undefined) }],
  ['last', { apply: (value): unknown => (Array.isArray(value) ? value.at(-1) : undefined) }],
  aggregate('sum', total),
  aggregate('avg', (numbers) => total(numbers) / numbers.length),
  aggregate('min', (numbers) => numbers.reduce((a, b) => Math.min(a, b))),
  aggregate('max', (numbers) => numbers.reduce((a, b) => Math.max(a, b))),
]);
