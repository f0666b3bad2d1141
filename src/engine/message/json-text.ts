import { randomUUID } from 'node:crypto';
import { isMap, isSet } from 'node:util/types';
import { DataError } from '../../base/errors';
import { PrintedNumber } from './printed-number';

/** Like `JSON.stringify`, but long whole numbers and decimals keep their digits, and maps and sets their content. */
export function jsonText(value: unknown): string {
  if (typeof value === 'bigint' || value instanceof PrintedNumber) return value.toString();
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'null';
  if (Array.isArray(value) || isSet(value)) return `[${Array.from(value, jsonText).join(',')}]`;
  const { toJSON } = value as { toJSON?: () => unknown };
  if (typeof toJSON === 'function') return jsonText(toJSON.call(value));
  const entries = (isMap(value) ? [...value] : Object.entries(value)).filter(([, item]) => item !== undefined);
  return `{${entries.map(([key, item]) => `${JSON.stringify(String(key))}:${jsonText(item)}`).join(',')}}`;
}

/** Too many digits for a double, or an exponent that may be beyond its range. */
const MANY_DIGITS = /\d(?:[\d.]{15}|[eE][+-]?\d{3})/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/g;

function parseExactly(text: string): unknown {
  const mark = randomUUID();
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    token[0] !== '"' &&
    MANY_DIGITS.test(token) &&
    (String(Number(token)) !== token || Math.abs(Number(token)) > Number.MAX_SAFE_INTEGER)
      ? `"${mark}${token}"`
      : token,
  );
  return JSON.parse(marked, (_, value: unknown) => {
    if (typeof value !== 'string' || !value.startsWith(mark)) return value;
    const digits = value.slice(mark.length);
    return /^-?\d+$/.test(digits) ? BigInt(digits) : new PrintedNumber(digits);
  });
}

/** Like `JSON.parse`, but a number with more digits than a double holds keeps them. */
export function parseJson(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    return MANY_DIGITS.test(text) ? parseExactly(text) : value;
  } catch (cause) {
    throw new DataError(`the input is not JSON: ${(cause as Error).message}`, {
      cause,
      javaClass: 'com.jayway.jsonpath.InvalidJsonException',
    });
  }
}
