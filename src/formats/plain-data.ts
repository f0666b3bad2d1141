// What the formats that write objects make of a body.
import { isDate, isMap, isSet, isUint8Array } from 'node:util/types';
import { asBuffer } from '../base/charset';
import { DataError } from '../base/errors';
import { isAsyncIterable } from '../base/values';
import { Exchange } from '../engine/message/exchange';
import { MessageHeaders } from '../engine/message/headers';
import { PrintedNumber } from '../engine/message/printed-number';

export type Scalar = string | number | bigint | boolean | PrintedNumber | null;
export type Plain = Scalar | Plain[] | Map<string, Plain>;

const DEEPEST = 500;

export function unwritable(reason: string): DataError {
  return new DataError(reason, { javaClass: 'org.apache.camel.InvalidPayloadException' });
}

export function isList(value: unknown): value is Iterable<unknown> {
  if (Array.isArray(value) || isSet(value)) return true;
  return typeof value === 'object' && value !== null && Symbol.iterator in value && 'next' in value;
}

/** The items of a list or stream. Anything else is one item. */
export function itemsIn(body: unknown): Iterable<unknown> | AsyncIterable<unknown> {
  return isAsyncIterable(body) || isList(body) ? body : [body];
}

/** A value as lists, maps and scalars. Dates become ISO text, bytes Base64, and files and XML their text. */
export function plainData(value: unknown, exchange: Exchange, depth = 0): Plain {
  if (value === null || value === undefined) return null;
  if (typeof value === 'number' && !Number.isFinite(value)) throw unwritable(`the number ${value} cannot be written`);
  if (typeof value === 'function' || typeof value === 'symbol') throw unwritable(`a ${typeof value} cannot be written`);
  if (typeof value !== 'object' || value instanceof PrintedNumber) return value as Scalar;
  if (depth > DEEPEST) throw unwritable(`the body holds itself, or is nested more than ${DEEPEST} deep`);
  const inner = (item: unknown): Plain => plainData(item, exchange, depth + 1);
  if (isList(value)) return Array.from(value, inner);
  if (isDate(value)) return isoText(value);
  if (isUint8Array(value)) return asBuffer(value).toString('base64');
  if (exchange.reader.isEncoded(value)) return exchange.reader.text(value, exchange.charset);
  if (value instanceof Exchange) return inner(value.body);
  if (isAsyncIterable(value)) throw unwritable('a stream of records can only be written as the body itself');
  const { toJSON } = value as { toJSON?: () => unknown };
  if (typeof toJSON === 'function') return inner(toJSON.call(value));
  return new Map(entriesOf(value).map(([key, item]) => [key, inner(item)]));
}

/** The names and values of a map or an object, without those that are undefined. */
export function entriesOf(record: object): [string, unknown][] {
  const entries: [string, unknown][] =
    isMap(record) || record instanceof MessageHeaders
      ? Array.from(record, ([key, item]) => [String(key), item])
      : Object.entries(record);
  return entries.filter(([, item]) => item !== undefined);
}

function isoText(date: Date): string {
  if (Number.isNaN(date.getTime())) throw unwritable('an invalid date cannot be written');
  return date.toISOString();
}

/** Leaves out the properties that Jackson's `include` does. */
export function included(value: Plain, include: string): Plain {
  if (include === 'ALWAYS') return value;
  if (Array.isArray(value)) return value.map((item) => included(item, include));
  if (!(value instanceof Map)) return value;
  const isEmpty = (item: Plain): boolean =>
    item === '' || (Array.isArray(item) && item.length === 0) || (item instanceof Map && item.size === 0);
  const kept = [...value].filter(([, item]) => item !== null && !(include === 'NON_EMPTY' && isEmpty(item)));
  return new Map(kept.map(([key, item]) => [key, included(item, include)]));
}
