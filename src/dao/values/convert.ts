import { isDate, isMap, isSet } from 'node:util/types';
import { toError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import type { ScalarShape, ScalarType } from '../entity/definition';
import { toDate, toTime, toTimestamp } from './dates';
import { canonicalDecimal } from './decimal';
import { plainNumber } from './number-text';
import { Misfit, Reading } from './reading';

/** Gives the stored form of a value, or throws `Misfit`. Nothing is ever cut, rounded or guessed. */
export type Converter = (value: unknown, reading?: Reading) => unknown;

type Convert = (value: unknown, reading: Reading) => unknown;

/** Null and undefined give null, and so does blank text for every type but `string`. Custom types are not applied. */
export function scalarConverter(shape: ScalarShape): Converter {
  const convert = CONVERTERS[shape.type](shape);
  const keepsText = (shape.type === 'string' && !shape.values) || shape.type === 'json';
  return (value, reading = new Reading()) => {
    if (value === null || value === undefined) return null;
    // A boxed number from an expression prints its exact digits, with a point whatever the message's rules say.
    if (value instanceof Number && shape.type !== 'json') {
      return convert(String(value), new Reading({ decimalSeparator: '.', round: reading.rules.round }));
    }
    if (keepsText || typeof value !== 'string') return convert(value, reading);
    const text = value.trim();
    return text === '' ? null : convert(text, reading);
  };
}

/** Like `scalarConverter`, for the values that users and messages hold: a custom type comes first. */
export function valueConverter(shape: ScalarShape): Converter {
  const convert = scalarConverter(shape);
  const { custom, parameters = {} } = shape;
  if (!custom) return convert;
  return (value, reading) => {
    if (value === null || value === undefined) return null;
    let stored: unknown;
    try {
      stored = custom.toStored(value, parameters);
    } catch (error) {
      throw new Misfit(`does not fit: ${toError(error).message}`, { cause: error });
    }
    return convert(stored, reading);
  };
}

const CONVERTERS: Record<ScalarType, (shape: ScalarShape) => Convert> = {
  string: (shape) => (shape.values ? oneOf(shape.values) : textOf(shape.length ?? Infinity)),
  uuid: () => toUuid,
  short: () => wholeOf(16),
  int: () => wholeOf(32),
  long: () => toLong,
  double: () => toDouble,
  decimal: decimalOf,
  boolean: () => toBoolean,
  date: () => toDate,
  time: () => toTime,
  timestamp: () => toTimestamp,
  binary: (shape) => bytesOf(shape.length ?? Infinity),
  json: () => toJson,
};

function asText(value: unknown): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'bigint' || typeof value === 'boolean') return String(value);
  if (typeof value === 'number') return canonicalDecimal(String(exactNumber(value)));
  if (isDate(value) && !Number.isNaN(value.getTime())) return value.toISOString();
  throw new Misfit('is not text');
}

function textOf(length: number): Convert {
  return (value) => {
    const text = asText(value);
    if (text.length > length && [...text].length > length) throw new Misfit(`is longer than ${length} characters`);
    if (/[\0\p{Cs}]/u.test(text)) throw new Misfit('has a NUL or half of a surrogate pair, which text cannot hold');
    return text;
  };
}

function oneOf(values: readonly string[]): Convert {
  return (value) => {
    const text = asText(value);
    const found = values.includes(text) ? text : values.find((known) => known.toLowerCase() === text.toLowerCase());
    if (found === undefined) throw new Misfit(`is not one of the allowed values${suggest(text, values)}`);
    return found;
  };
}

function toUuid(value: unknown): string {
  if (typeof value === 'string' && /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(value))
    return value.toLowerCase();
  throw new Misfit('is not a UUID');
}

function exactNumber(value: number): number {
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  throw new Misfit(
    Number.isFinite(value) ? 'is too large to be exact as a number; give it as text' : 'is not a number',
  );
}

function numberText(value: unknown, reading: Reading): string {
  if (typeof value === 'string') return plainNumber(value, reading);
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number') return String(exactNumber(value));
  throw new Misfit('is not a number');
}

function wholeText(value: unknown, reading: Reading): string {
  const text = numberText(value, reading);
  // Read as a decimal, 2.000 would be whole, and a thousand times too small.
  if (text === reading.doubtfulPoint) {
    throw new Misfit('may have a decimal mark or a thousands mark; set decimalSeparator to "," or "."');
  }
  return canonicalDecimal(text, 0);
}

const SHORT_WHOLE = /^-?\d{1,15}$/;

function wholeOf(bits: number): Convert {
  const limit = 2 ** (bits - 1);
  return (value, reading) => {
    const simple = typeof value === 'string' ? SHORT_WHOLE.test(value) : Number.isSafeInteger(value);
    const number = Number(simple ? value : wholeText(value, reading));
    if (number < -limit || number >= limit) throw new Misfit(`is outside ${-limit} to ${limit - 1}`);
    return number === 0 ? 0 : number;
  };
}

function toLong(value: unknown, reading: Reading): bigint {
  if (typeof value === 'string' ? SHORT_WHOLE.test(value) : Number.isSafeInteger(value)) return BigInt(Number(value));
  const long = typeof value === 'bigint' ? value : BigInt(wholeText(value, reading));
  if (BigInt.asIntN(64, long) !== long) throw new Misfit('does not fit in 64 bits');
  return long;
}

function toDouble(value: unknown, reading: Reading): number {
  const number = typeof value === 'number' ? value : Number(numberText(value, reading));
  if (!Number.isFinite(number)) throw new Misfit('is not a finite number');
  return number === 0 ? 0 : number;
}

function decimalOf({ precision, scale }: ScalarShape): Convert {
  const wholeDigits = precision === undefined ? Infinity : precision - (scale ?? 0);
  const canonical =
    scale && scale !== 3 && wholeDigits > 0
      ? new RegExp(`^(?:0|-?[1-9]\\d{0,${Math.min(wholeDigits, 30) - 1}})\\.\\d{${scale}}$`)
      : undefined;
  return (value, reading) => {
    const { decimalSeparator, thousandsSeparator, round } = reading.rules;
    const usesPoint = decimalSeparator !== ',' && thousandsSeparator !== '.';
    if (usesPoint && typeof value === 'string' && canonical?.test(value)) return value;
    const exact = numberText(value, reading);
    // A double holds 15 digits for certain; those past them and past the scale are the noise of 0.1 + 0.2.
    const noisy =
      typeof value === 'number' && Math.abs(value) < 1e12 && (exact.split('.')[1]?.length ?? 0) > (scale ?? Infinity);
    const text = canonicalDecimal(noisy ? value.toPrecision(15) : exact, scale, round);
    const whole = /^-?0?(\d*)/.exec(text)![1];
    if (whole.length > wholeDigits) throw new Misfit(`has more than ${wholeDigits} digits before the decimal mark`);
    return text;
  };
}

function toBoolean(value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  const text = typeof value === 'object' ? '' : asText(value);
  if (/^(?:true|yes|on|1|y|t|wahr|ja|vrai|oui)$/i.test(text)) return true;
  if (/^(?:false|no|off|0|n|f|falsch|nein|faux|non)$/i.test(text)) return false;
  throw new Misfit('is not true or false');
}

function bytesOf(length: number): Convert {
  return (value) => {
    const bytes = ArrayBuffer.isView(value)
      ? Buffer.from(new Uint8Array(value.buffer, value.byteOffset, value.byteLength))
      : fromBase64(value);
    if (bytes.length > length) throw new Misfit(`is longer than ${length} bytes`);
    return bytes;
  };
}

function fromBase64(value: unknown): Buffer {
  const text = typeof value === 'string' ? value.replace(/\s/g, '') : '?';
  if (text.length % 4 !== 0 || !/^[A-Za-z\d+/]*={0,2}$/.test(text)) throw new Misfit('is neither bytes nor Base64');
  return Buffer.from(text, 'base64');
}

/** Whether a double holds all the digits that a boxed number prints. */
function fitsDouble(text: string): boolean {
  const exact = canonicalDecimal(text);
  const digits = exact.replace(/\D/g, '').replace(/^0+|0+$/g, '').length || 1;
  return digits <= 100 && canonicalDecimal(Number(text).toPrecision(digits)) === exact;
}

/** Left to itself, JSON writes a map or set as `{}` and NaN as `null`, and rounds a long decimal. */
function jsonPart(_: string, value: unknown): unknown {
  if (isMap(value)) return Object.fromEntries(value as Map<string, unknown>);
  if (isSet(value)) return [...value];
  if (typeof value === 'number' && !Number.isFinite(value)) throw new Misfit(`it holds ${value}`);
  if (value instanceof Number && !fitsDouble(value.toString()))
    throw new Misfit(`${value.toString()} has more digits than a number holds; give it as text`);
  return value;
}

function toJson(value: unknown): unknown {
  try {
    return JSON.parse(JSON.stringify(value, jsonPart));
  } catch (error) {
    throw new Misfit(`cannot be written as JSON: ${toError(error).message}`, { cause: error });
  }
}
