import { isDate, isMap, isSet, isUint8Array } from 'node:util/types';
import { simpleClassName } from '../../base/classes';
import { ConfigError, DataError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import { isPlainObject } from '../../base/values';
import { MissingError } from '../../model/problems';
import { XmlNode } from '../../xml/tree';
import type { EngineContext } from '../plugin/context';
import { Content } from './content';
import type { Exchange } from './exchange';
import { MessageHeaders } from './headers';
import { javaDouble, PrintedNumber } from './printed-number';

/** Gives the value as another type, or throws a DataError. `null` stays `null`. `charset` outranks the exchange's. */
export type Converter = (value: unknown, exchange: Exchange, charset?: string) => unknown;

/** Answers `undefined` for a value that does not fit. */
type Attempt = Converter;

const WHOLE = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const ISO_DATE = /^(\d{4}-\d\d-(\d\d))(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?$/;
const LONGEST_SHOWN = 40;

/** Any value as text; empty for `null`. The body is decoded only once. */
export function asText(value: unknown, exchange: Exchange, charset?: string): string {
  if (typeof value === 'string') return value;
  if (value === exchange.body && charset === undefined) return exchange.text();
  return exchange.reader.text(value, charset ?? exchange.charset);
}

/** A value in short, for an error message. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string')
    return JSON.stringify(value.length > LONGEST_SHOWN ? `${value.slice(0, LONGEST_SHOWN)}...` : value);
  if (value === null || value === undefined) return 'null';
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value instanceof PrintedNumber) return (value as number).toString();
  if (Array.isArray(value) || isSet(value)) return 'a list';
  if (isDate(value)) return 'a date';
  return isMap(value) || isPlainObject(value) ? 'a map' : 'an object';
}

/** What a number, a boolean or a date is read from: for an XML node its text, not its markup. */
function scalarText(value: unknown, exchange: Exchange, charset?: string): string {
  const only: unknown = Array.isArray(value) && value.length === 1 ? value[0] : value;
  return only instanceof XmlNode ? only.text : asText(only, exchange, charset);
}

function whole(bits?: number): Attempt {
  return (value, exchange, charset) => {
    if (isDate(value) && Number.isNaN(value.getTime())) return undefined;
    const number = value instanceof PrintedNumber || isDate(value) ? value.valueOf() : value;
    // A double this large has already lost its last digits.
    if (typeof value === 'number' && !Number.isSafeInteger(value)) return undefined;
    const text = Number.isSafeInteger(number) ? String(number) : scalarText(value, exchange, charset);
    if (!WHOLE.test(text)) return undefined;
    const exact = BigInt(text);
    if (bits !== undefined && BigInt.asIntN(bits, exact) !== exact) return undefined;
    return Number.isSafeInteger(Number(exact)) ? Number(exact) : exact;
  };
}

const double: Attempt = (value, exchange, charset) => {
  if (typeof value === 'number') return javaDouble(value);
  const text = scalarText(value, exchange, charset).trim();
  return DECIMAL.test(text) && Number.isFinite(Number(text)) ? javaDouble(Number(text)) : undefined;
};

const decimal: Attempt = (value, exchange, charset) => {
  const text = scalarText(value, exchange, charset);
  if (!DECIMAL.test(text)) return undefined;
  const plain = text.replace(/^\+/, '').replace(/^(-?)0*(?=\d)/, '$1');
  return String(Number(plain)) === plain ? Number(plain) : new PrintedNumber(plain);
};

const boolean: Attempt = (value, exchange, charset) => {
  const text = scalarText(value, exchange, charset).toLowerCase();
  return text === 'true' || text === 'false' ? text === 'true' : undefined;
};

const date: Attempt = (value, exchange, charset) => {
  if (isDate(value)) return value;
  const text = scalarText(value, exchange, charset);
  const [, day, dayOfMonth, time] = ISO_DATE.exec(text) ?? [];
  // JavaScript would turn 30 February into a day in March.
  if (day && new Date(day).getUTCDate() !== Number(dayOfMonth)) return undefined;
  const moment = day
    ? new Date(time ? text : `${day}T00:00`)
    : new Date(typeof value === 'number' || typeof value === 'bigint' ? Number(value) : NaN);
  return Number.isNaN(moment.getTime()) ? undefined : moment;
};

const bytes: Attempt = (value, exchange, charset) => exchange.reader.bytes(value, charset ?? exchange.charset);

const tree = (value: unknown, exchange: Exchange, charset?: string): XmlNode =>
  value === exchange.body && charset === undefined
    ? exchange.tree()
    : exchange.reader.tree(value, charset ?? exchange.charset);

function list(value: unknown): unknown[] | undefined {
  if (Array.isArray(value)) return value as unknown[];
  const isIterable = typeof value === 'object' && Symbol.iterator in value! && !isUint8Array(value);
  return isIterable ? [...(value as Iterable<unknown>)] : undefined;
}

function map(value: unknown): object | undefined {
  if (value instanceof MessageHeaders) return value.toJSON();
  return isMap(value) || isPlainObject(value) ? value : undefined;
}

/** By the simple names of the Java types. */
const BY_NAMES: Readonly<Record<string, Attempt>> = {
  'String string CharSequence StringBuilder StringBuffer Reader BufferedReader': asText,
  'Integer int': whole(32),
  'Long long': whole(64),
  'Short short': whole(16),
  'Byte byte': whole(8),
  BigInteger: whole(),
  'Double double Float float': double,
  'BigDecimal Number': decimal,
  'Boolean boolean': boolean,
  'Character char': (value, exchange, charset) => /^.$/s.exec(asText(value, exchange, charset))?.[0],
  'Date Instant Timestamp Calendar': date,
  'byte[] Byte[] [B ByteBuffer': bytes,
  'InputStream ByteArrayInputStream StreamCache': (value, exchange, charset) =>
    value instanceof Content ? value : bytes(value, exchange, charset),
  'File GenericFile Path': (value) => (value instanceof Content && value.file !== undefined ? value : undefined),
  'Document Node Source DOMSource SAXSource StreamSource': tree,
  Element: (value, exchange, charset) => {
    const node = tree(value, exchange, charset);
    return node.parent === null ? node.documentElement : node;
  },
  'List ArrayList LinkedList Collection Iterable Iterator Object[]': list,
  'Set HashSet LinkedHashSet': (value) => list(value) && new Set(list(value)),
  'Map HashMap LinkedHashMap Properties': map,
  'Object Serializable': (value) => value,
};

const ATTEMPTS = new Map(
  Object.entries(BY_NAMES).flatMap(([names, attempt]) => names.split(' ').map((name) => [name, attempt])),
);

function shortName(javaType: string): string {
  return simpleClassName(javaType.trim().replace(/\.class$/, ''));
}

function strictly(name: string, attempt: Attempt): Converter {
  return (value, exchange, charset) => {
    if (value === null || value === undefined) return null;
    const converted = attempt(value, exchange, charset);
    if (converted !== undefined) return converted;
    const shown = describeValue(exchange.reader.isEncoded(value) ? scalarText(value, exchange, charset) : value);
    throw new DataError(`${shown} cannot be converted to ${name}`, {
      javaClass: 'org.apache.camel.TypeConversionException',
    });
  };
}

/** The conversion to a Java type such as `java.lang.Integer`, `String` or `byte[]`. Throws a ConfigError for an unknown one. */
export function converterTo(javaType: string): Converter {
  const name = shortName(javaType);
  const attempt = ATTEMPTS.get(name);
  if (attempt) return strictly(name, attempt);
  const advice = suggest(name, ATTEMPTS.keys()) || '; use a type such as String, Integer, Boolean or byte[], or a bean';
  throw new ConfigError(`nothing converts to the type ${javaType}${advice}`);
}

/** Like `converterTo`, but the type may be a class of the project: a value must then already be one of its instances. */
export async function converterFor(javaType: string, context: EngineContext): Promise<Converter> {
  const name = shortName(javaType);
  if (ATTEMPTS.has(name)) return converterTo(javaType);
  const type = await context.findClass(javaType);
  if (typeof type === 'function') return strictly(name, (value) => (value instanceof type ? value : undefined));
  if (!javaType.includes('.') || /^(javax?|org\.w3c)\./.test(javaType)) return converterTo(javaType);
  throw new MissingError(`the class ${javaType} was not found; put a module ${name} into beans/`);
}
