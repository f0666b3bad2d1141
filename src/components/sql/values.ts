import { isDate, isMap, isSet } from 'node:util/types';
import { DataError } from '../../base/errors';
import { isAsyncIterable, isPlainObject } from '../../base/values';
import { BusinessObject } from '../../dao/objects/business-object';
import { wholeNumber } from '../../dao/stores/sql/connection';
import type { DatabaseKind } from '../../dao/stores/sql/settings';
import { Content } from '../../engine/message/content';
import type { Exchange } from '../../engine/message/exchange';
import { jsonText } from '../../engine/message/json-text';
import { XmlNode } from '../../xml/tree';

/** The names and values of a body that is a map, a plain object or a business object. */
export function fieldsOf(body: unknown): ReadonlyMap<string, unknown> | undefined {
  if (body instanceof Map) return body as Map<string, unknown>;
  if (body instanceof BusinessObject) return storedFields(body as BusinessObject);
  const isRecord =
    Object.prototype.toString.call(body) === '[object Object]' && !(body instanceof Content || body instanceof XmlNode);
  return isRecord && !isAsyncIterable(body) ? new Map(Object.entries(body as object)) : undefined;
}

/** Its JSON has references and custom types as they are stored, but timestamps and bytes as text. */
function storedFields(object: BusinessObject): Map<string, unknown> {
  const fields = new Map(Object.entries(object.toJSON()));
  for (const name of fields.keys()) {
    const value: unknown = object.get(name);
    if (isDate(value) || Buffer.isBuffer(value)) fields.set(name, value);
  }
  return fields;
}

/** From the body's fields, else a header, else a variable. */
export function namedValue(
  name: string,
  fields: ReadonlyMap<string, unknown> | undefined,
  exchange: Exchange,
): unknown {
  const field = fields?.has(name)
    ? name
    : [...(fields?.keys() ?? [])].find((key) => String(key).toLowerCase() === name.toLowerCase());
  if (field !== undefined) return fields!.get(field);
  if (exchange.headers.has(name)) return exchange.headers.get(name);
  if (exchange.variables.has(name)) return exchange.variables.get(name);
  throw new DataError(`the SQL parameter ${name} has no value: it is no field of the body, no header and no variable`, {
    javaClass: 'org.apache.camel.RuntimeExchangeException',
  });
}

/** A value of a message as a driver takes it. */
export function bindable(value: unknown, exchange: Exchange, kind: DatabaseKind): unknown {
  if (value === null || value === undefined) return null;
  if (isDate(value) ? Number.isNaN(value.getTime()) : Number.isNaN(value))
    throw new DataError(`${isDate(value) ? 'an invalid date' : 'NaN'} cannot be bound to a SQL parameter`);
  if (typeof value !== 'object' || isDate(value)) return value;
  // Simple gives a decimal as a Number whose text is exact. A whole double must also fit a column of whole numbers.
  if (value instanceof Number) return /^-?\d{1,15}\.0$/.test(value.toString()) ? Number(value) : value.toString();
  if (ArrayBuffer.isView(value)) return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
  if (value instanceof XmlNode) return value.element() ? exchange.reader.text(value) : value.text;
  if (Array.isArray(value)) {
    // XPath gives a list even for one node.
    if (value.length === 1 && value[0] instanceof XmlNode) return bindable(value[0], exchange, kind);
    if (kind === 'postgres' && value.every((item) => typeof item !== 'object' || item === null)) return value;
  }
  return isStructure(value) ? jsonText(value) : exchange.reader.text(value, exchange.charset);
}

/** As text, a map or list would be Java's `{a=1}` or `[a, b]`, which nothing can read back. */
function isStructure(value: object): boolean {
  if (Array.isArray(value)) return !value.some((item) => item instanceof XmlNode);
  return isMap(value) || isSet(value) || isPlainObject(value);
}

/** The items of a list, or of text with separators. Quotes keep a separator inside an item. */
export function itemsOf(value: unknown, separator: string, exchange: Exchange): unknown[] {
  if (value === null || value === undefined) return [];
  if (Array.isArray(value)) return value;
  if (value instanceof Set) return [...(value as Set<unknown>)];
  const fields = fieldsOf(value);
  if (fields) return [...fields.values()];
  if (typeof value !== 'string' && !(value instanceof Content)) return [value];
  const text = exchange.reader.text(value, exchange.charset);
  const code = `\\u{${separator.codePointAt(0)!.toString(16)}}`;
  const item = new RegExp(
    `${code}(?: *'([^']*)' *(?=${code}|\\s*$)| *"([^"]*)" *(?=${code}|\\s*$)|([^${code}]*))`,
    'gu',
  );
  return [...(separator + text).matchAll(item)].map((match) => match[1] ?? match[2] ?? match[3].trim());
}

/** Digits that stood without quotes in the SQL were a number there. */
export function bareValue(value: unknown): unknown {
  return typeof value === 'string' && /^(?:0|-?[1-9]\d{0,17})$/.test(value) ? wholeNumber(value) : value;
}
