import { isDate, isMap, isRegExp, isSet, isUint8Array } from 'node:util/types';
import { asBuffer } from '../../base/charset';
import { DataError, GuanacoError, isError } from '../../base/errors';
import { isPlainObject } from '../../base/values';
import { DOCUMENT, ELEMENT, XmlNode } from '../../xml/tree';
import { Content, EncodedContent } from './content';
import { Exchange } from './exchange';
import { MessageHeaders } from './headers';
import { PrintedNumber } from './printed-number';
import { plainText } from './text-of';

/** JSON in which an array is always a tag and its content: `["bigint", "12"]`, `["list", [1, 2]]`. */
export type Stored =
  null | boolean | number | string | readonly [tag: string, ...unknown[]] | { [key: string]: Stored };
type Pairs = [string, Stored][];

export class UnstorableError extends DataError {
  constructor(what: string) {
    super(`the message holds ${what}, which cannot be stored; marshal it first, or use plain data`);
  }
}

/** Whether an instance keeps state anywhere but in its visible fields. */
function hasPrivateState(value: object): boolean {
  const { length } = Object.keys(value);
  if (length === 0 || Reflect.ownKeys(value).length > length) return true;
  for (let type: unknown = value.constructor; typeof type === 'function'; type = Object.getPrototypeOf(type)) {
    if (/this\.#|^function \w+\(\) \{ \[native code\]/.test(Function.prototype.toString.call(type))) return true;
  }
  return false;
}

/** Turns the values of one message into JSON. */
export class ValueWriter {
  /** It met a handle, such as on a file, so the live message does not outlast its input. */
  metHandle = false;
  /** The prototypes of the class instances that it met, by class name. */
  readonly classes = new Map<string, object>();
  /** What would not come back as it is: objects that stand for their `toJSON`, and values that were left out. */
  readonly leftOut: string[] = [];
  simplified = false;
  readonly #enclosing: object[] = [];

  /** @param omits Says which headers, properties and variables are not to be written, by name. */
  constructor(
    private readonly source: Exchange,
    private readonly omits?: (name: string) => boolean,
  ) {}

  message(exchange: Exchange): Stored {
    const { headers, properties, variables } = exchange;
    return [
      'message',
      this.value(exchange.body),
      this.#named(headers),
      this.#named(properties),
      this.#named(variables),
    ];
  }

  value(value: unknown): Stored {
    if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value;
    if (typeof value === 'number') return Number.isFinite(value) ? value : ['number', String(value)];
    if (typeof value === 'bigint') return ['bigint', String(value)];
    if (value === undefined) return ['undefined'];
    if (typeof value !== 'object') throw new UnstorableError(`a ${typeof value}`);
    if (this.#enclosing.includes(value)) throw new UnstorableError('an object that contains itself');
    this.#enclosing.push(value);
    try {
      return this.#collection(value) ?? this.#single(value) ?? this.#instance(value);
    } finally {
      this.#enclosing.pop();
    }
  }

  /** A header that is a live thing, such as a connection, means nothing after a restart. */
  #named(values: Iterable<[string, unknown]>): Pairs {
    const pairs: Pairs = [];
    for (const [name, value] of values) {
      if (this.omits?.(name)) continue;
      try {
        pairs.push([name, this.value(value)]);
      } catch (error) {
        if (!(error instanceof UnstorableError)) throw error;
        this.leftOut.push(name);
      }
    }
    return pairs;
  }

  #fields(value: object): Stored {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, this.value(item)]));
  }

  #collection(value: object): Stored | undefined {
    if (Array.isArray(value)) return ['list', Array.from(value, (item) => this.value(item))];
    if (Symbol.asyncIterator in value) throw new UnstorableError('a stream');
    if (isPlainObject(value)) return this.#fields(value);
    if (isSet(value)) return ['set', Array.from(value, (item) => this.value(item))];
    if (value instanceof Exchange) return this.message(value);
    if (!isMap(value) && !(value instanceof MessageHeaders)) return undefined;
    return ['map', Array.from(value as Map<unknown, unknown>, (pair) => pair.map((item) => this.value(item)))];
  }

  #single(value: object): Stored | undefined {
    if (isDate(value)) return ['date', String(value.getTime())];
    if (isUint8Array(value)) return ['bytes', asBuffer(value).toString('base64')];
    if (value instanceof PrintedNumber) return ['decimal', value.toString()];
    if (isRegExp(value)) return ['regexp', value.source, value.flags];
    if (isError(value)) return ['error', value.name, value.message, (value as GuanacoError).javaClass ?? null];
    if (value instanceof XmlNode) {
      if (value.kind !== DOCUMENT && value.kind !== ELEMENT) return plainText(value);
      return [value.kind === DOCUMENT ? 'document' : 'element', plainText(value)];
    }
    if (!(value instanceof Content)) return undefined;
    this.metHandle ||= !(value instanceof EncodedContent);
    return ['content', this.source.reader.bytes(value).toString('base64'), value.charset ?? null];
  }

  #instance(value: object): Stored {
    const { name } = value.constructor;
    const { toJSON } = value as { toJSON?: () => unknown };
    if (this.classes.has(name) || !hasPrivateState(value)) {
      this.classes.set(name, Object.getPrototypeOf(value) as object);
      return ['object', name, this.#fields(value)];
    }
    if (typeof toJSON !== 'function') throw new UnstorableError(`a ${name} with private state and no toJSON method`);
    this.simplified = true;
    return this.value(toJSON.call(value));
  }
}

/** What reading needs from outside. */
export interface ReadingParts {
  createExchange(): Exchange;
  readonly classes: ReadonlyMap<string, object | undefined>;
}

function readMessage([body, headers, properties, variables]: unknown[], parts: ReadingParts): Exchange {
  const exchange = parts.createExchange();
  exchange.body = readValue(body as Stored, parts);
  for (const [name, value] of headers as Pairs) exchange.headers.set(name, readValue(value, parts));
  for (const [name, value] of properties as Pairs) exchange.properties.set(name, readValue(value, parts));
  for (const [name, value] of variables as Pairs) exchange.variables.set(name, readValue(value, parts));
  return exchange;
}

function readTagged(tag: string, content: unknown[], parts: ReadingParts): unknown {
  const [text, second, third] = content as [string, string, string | null];
  const items = (stored: unknown): unknown[] => (stored as Stored[]).map((item) => readValue(item, parts));
  switch (tag) {
    case 'message':
      return readMessage(content, parts);
    case 'list':
      return items(content[0]);
    case 'set':
      return new Set(items(content[0]));
    case 'map':
      return new Map((content[0] as unknown[]).map((pair) => items(pair) as [unknown, unknown]));
    case 'undefined':
      return undefined;
    case 'number':
      return Number(text);
    case 'bigint':
      return BigInt(text);
    case 'decimal':
      return new PrintedNumber(text);
    case 'date':
      return new Date(Number(text));
    case 'regexp':
      return new RegExp(text, second);
    case 'bytes':
      return Buffer.from(text, 'base64');
    case 'content':
      return new EncodedContent(Buffer.from(text, 'base64'), second ?? undefined);
    case 'document':
      return parts.createExchange().reader.tree(text);
    case 'element':
      return parts.createExchange().reader.tree(text).documentElement;
    case 'error':
      return Object.assign(new GuanacoError(second, { javaClass: third ?? undefined }), { name: text });
    case 'object':
      return Object.setPrototypeOf(readValue(second, parts), parts.classes.get(text) ?? Object.prototype);
    default:
      throw new GuanacoError(`a stored message holds a value of the unknown kind ${tag}`);
  }
}

export function readValue(stored: Stored, parts: ReadingParts): unknown {
  if (typeof stored !== 'object' || stored === null) return stored;
  if (Array.isArray(stored)) return readTagged(stored[0] as string, stored.slice(1), parts);
  return Object.fromEntries(Object.entries(stored).map(([key, item]) => [key, readValue(item as Stored, parts)]));
}
