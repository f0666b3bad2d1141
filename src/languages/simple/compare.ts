import { isDeepStrictEqual } from 'node:util';
import { isDate } from 'node:util/types';
import { DataError } from '../../base/errors';
import { asText, converterTo, describeValue } from '../../engine/message/convert';
import type { Exchange } from '../../engine/message/exchange';
import { PrintedNumber } from '../../engine/message/printed-number';
import { ATTRIBUTE, TEXT, XmlNode } from '../../xml/tree';
import { decoded, isNull } from './closures';

const WHOLE = /^-?\d+$/;
const DECIMAL = /^-?\d+(\.\d+)?$/;
const NUMERIC = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** A double tells apart all decimals that are written this short. */
const EXACT_LENGTH = 15;
const toDate = converterTo('Date');

export function isNumber(value: unknown): value is number | bigint | PrintedNumber {
  return typeof value === 'number' || typeof value === 'bigint' || value instanceof PrintedNumber;
}

function sign<T>(left: T, right: T): number {
  if (left < right) return -1;
  if (left > right) return 1;
  return left === right ? 0 : NaN;
}

/** Long ids and amounts are compared digit by digit, because two of them may share one double. */
export function compareNumerals(left: string, right: string): number {
  const isShort = left.length <= EXACT_LENGTH && right.length <= EXACT_LENGTH;
  if (isShort || !DECIMAL.test(left) || !DECIMAL.test(right)) return sign(Number(left), Number(right));
  const parts = [left, right].map((text) => text.split('.'));
  const scale = Math.max(...parts.map(([, fraction = '']) => fraction.length));
  const [a, b] = parts.map(([whole, fraction = '']) => BigInt(whole + fraction.padEnd(scale, '0')));
  return sign(a, b);
}

/** What is compared in place of a value: the text of a file or bytes, and of the one node that an XPath found. */
function comparable(value: unknown, exchange: Exchange): unknown {
  if (typeof value !== 'object') return value;
  const only: unknown = Array.isArray(value) && value.length === 1 ? value[0] : undefined;
  return only instanceof XmlNode && (only.kind === TEXT || only.kind === ATTRIBUTE)
    ? only.text
    : decoded(value, exchange);
}

export function equal(leftValue: unknown, rightValue: unknown, exchange: Exchange): boolean {
  if (leftValue === rightValue) return true;
  if (isNull(leftValue) || isNull(rightValue)) return isNull(leftValue) && isNull(rightValue);
  if (typeof leftValue === 'number' && typeof rightValue === 'number') return false;
  const [left, right] = [comparable(leftValue, exchange), comparable(rightValue, exchange)];
  if (typeof left === 'boolean' && typeof right === 'string') return left === (right.toLowerCase() === 'true');
  if (typeof right === 'boolean' && typeof left === 'string') return right === (left.toLowerCase() === 'true');
  if (isDate(left) && isNumber(right)) return left.getTime() === Number(right);
  if (typeof left === 'object' && typeof right === 'object' && !isNumber(left)) return isDeepStrictEqual(left, right);
  const [a, b] = [asText(left, exchange), asText(right, exchange)];
  const numeral = isNumber(left) || isNumber(right) ? NUMERIC : DECIMAL;
  return a === b || (numeral.test(a) && numeral.test(b) && compareNumerals(a, b) === 0);
}

/** Below, at or above zero. NaN if a side is null, which no ordering holds for. */
export function order(leftValue: unknown, rightValue: unknown, exchange: Exchange): number {
  if (typeof leftValue === 'number' && typeof rightValue === 'number') return sign(leftValue, rightValue);
  if (isNull(leftValue) || isNull(rightValue)) return isNull(leftValue) && isNull(rightValue) ? 0 : NaN;
  const [left, right] = [comparable(leftValue, exchange), comparable(rightValue, exchange)];
  if (isDate(left) || isDate(right)) return sign(Number(toDate(left, exchange)), Number(toDate(right, exchange)));
  const [a, b] = [asText(left, exchange), asText(right, exchange)];
  if (!isNumber(left) && !isNumber(right)) return WHOLE.test(a) && WHOLE.test(b) ? compareNumerals(a, b) : sign(a, b);
  if (NUMERIC.test(a.trim()) && NUMERIC.test(b.trim())) return compareNumerals(a.trim(), b.trim());
  throw new DataError(
    `${describeValue(left)} cannot be compared with ${describeValue(right)}, because one is not a number`,
    {
      javaClass: 'org.apache.camel.TypeConversionException',
    },
  );
}
