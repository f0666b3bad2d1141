import { isDate, isMap, isSet, isUint8Array } from 'node:util/types';
import { DataError, isError } from '../../../base/errors';
import { suggest } from '../../../base/suggest';
import { isPlainObject } from '../../../base/values';
import { Content } from '../../../engine/message/content';
import { asText, describeValue } from '../../../engine/message/convert';
import { Exchange } from '../../../engine/message/exchange';
import { MessageHeaders } from '../../../engine/message/headers';
import { PrintedNumber } from '../../../engine/message/printed-number';
import { XmlNode } from '../../../xml/tree';
import { decoded } from '../closures';
import { isNumber } from '../compare';
import { EXCHANGE_METHODS } from './exchange-methods';
import { Call, type CallSite, type Methods, within } from './method';
import { hasMember, memberNames } from './own-members';
import { STRING_METHODS } from './string-methods';
import {
  type AnyMap,
  COMMON_METHODS,
  DATE_METHODS,
  entryOf,
  ERROR_METHODS,
  FILE_METHODS,
  LIST_METHODS,
  MAP_METHODS,
  NODE_METHODS,
  NUMBER_METHODS,
} from './value-methods';

const NOT_FOUND = { javaClass: 'org.apache.camel.component.bean.MethodNotFoundException' };
const NONE: Methods<never> = {};
const BYTES_METHODS: Methods<Uint8Array> = { length: (bytes) => bytes.length };

function isAnyMap(value: unknown): value is AnyMap {
  return isPlainObject(value) || isMap(value) || value instanceof MessageHeaders;
}

/** The engine's own objects show only their Java methods, so that nothing behind them can be reached. */
function isOpen(value: unknown, exchange: Exchange): value is object {
  if (typeof value !== 'object') return typeof value === 'function';
  return !(value instanceof Exchange || value instanceof MessageHeaders || exchange.reader.isEncoded(value));
}

function methodsOf(value: unknown): Methods<never> {
  if (typeof value === 'string') return STRING_METHODS;
  if (Array.isArray(value) || isSet(value)) return LIST_METHODS;
  if (isAnyMap(value)) return MAP_METHODS;
  if (isNumber(value)) return NUMBER_METHODS;
  if (value instanceof Exchange) return EXCHANGE_METHODS;
  if (value instanceof XmlNode) return NODE_METHODS;
  if (value instanceof Content) return value.file === undefined ? NONE : FILE_METHODS;
  if (isUint8Array(value)) return BYTES_METHODS;
  return isDate(value) ? DATE_METHODS : isError(value) ? ERROR_METHODS : NONE;
}

/** `name`, `getName` and `isName` stand for each other. */
function spellingsOf(name: string): string[] {
  const bare = /^(?:get|is)([A-Z].*)$/.exec(name)?.[1];
  if (bare) return [name, bare[0].toLowerCase() + bare.slice(1), bare];
  const capital = name[0].toUpperCase() + name.slice(1);
  return [name, `get${capital}`, `is${capital}`];
}

/** What a user's method is given: text for a file or bytes, and plain numbers. */
function plain(value: unknown, exchange: Exchange): unknown {
  return value instanceof PrintedNumber ? value.valueOf() : decoded(value, exchange);
}

export interface MemberOptions {
  /** It is written with brackets. */
  readonly called: boolean;
  /** A `?.` follows, so an object may lack it. */
  readonly optional: boolean;
}

/** Compiles `.name` or `.name(...)`. An object's own members come first, then a map's entries, then the Java methods. */
export function compileMember(
  name: string,
  { called, optional }: MemberOptions,
): (self: unknown, values: readonly unknown[], exchange: Exchange) => unknown {
  const spellings = spellingsOf(name);
  const site: CallSite = { name };
  const nameIn = (methods: Methods<never>): string | undefined =>
    spellings.find((spelling) => Object.hasOwn(methods, spelling));

  return function member(self, values, exchange): unknown {
    if (isOpen(self, exchange)) {
      for (const spelling of spellings) {
        if (!hasMember(self, spelling)) continue;
        const own = (self as Record<string, unknown>)[spelling];
        if (typeof own === 'function')
          return Reflect.apply(
            own,
            self,
            values.map((value) => plain(value, exchange)),
          ) as unknown;
        // `size()` counts the entries of a map even if one of them is called size.
        if (values.length === 0 && !(called && isPlainObject(self) && Object.hasOwn(MAP_METHODS, name))) return own;
      }
    }
    const methods = methodsOf(self);
    if (methods === MAP_METHODS && !called) {
      const entry = entryOf(self as AnyMap, name);
      if (entry !== undefined || !/^(size|isEmpty|keySet|entrySet|class|getClass|toString)$/.test(name)) return entry;
    }
    const owner = nameIn(methods) === undefined ? COMMON_METHODS : methods;
    const found = nameIn(owner);
    if (found !== undefined)
      return owner[found]((isSet(self) ? [...self] : self) as never, new Call(site, values, exchange));
    if (exchange.reader.isEncoded(self)) return member(asText(self, exchange), values, exchange);
    const isGetter = values.length === 0 && (!called || spellings[1] !== `get${name[0].toUpperCase()}${name.slice(1)}`);
    if (isGetter && (methods === MAP_METHODS || (optional && typeof self === 'object'))) return null;
    const known = [
      ...Object.keys(methods),
      ...(isOpen(self, exchange) && !Array.isArray(self) ? memberNames(self) : []),
    ];
    const advice = suggest(name, known) || (typeof self === 'string' ? '; if it is JSON, unmarshal it first' : '');
    throw new DataError(
      `${typeof self === 'string' ? 'text' : describeValue(self)} has no ${called ? 'method' : 'property'} ${name}${advice}`,
      NOT_FOUND,
    );
  };
}

/** `[key]`. The key may come from a message, so it only ever reads data and calls no method. */
export function itemOf(self: unknown, key: unknown, optional: boolean, exchange: Exchange): unknown {
  if (isAnyMap(self)) return entryOf(self, decoded(key, exchange));
  const name = asText(key, exchange);
  const list = Array.isArray(self) ? (self as unknown[]) : isSet(self) ? [...self] : undefined;
  if (list) {
    const [, number, back = 0] = /^(?:(-?\d+)|last(?:\s*-\s*(\d+))?)$/.exec(name) ?? fail(self, name);
    const index = number === undefined ? list.length - 1 - Number(back) : Number(number);
    return list[optional ? index : within(index, 0, list.length - 1, list.length)];
  }
  if (!isOpen(self, exchange)) fail(self, name);
  const value = hasMember(self, name) ? (self as Record<string, unknown>)[name] : undefined;
  return typeof value === 'function' ? undefined : value;
}

function fail(self: unknown, key: string): never {
  const what =
    Array.isArray(self) || isSet(self)
      ? 'a list takes a number, last or last-1 as its index'
      : 'the value is no list or map; unmarshal or split it first';
  throw new DataError(`[${describeValue(key)}] cannot be read: ${what}`, {
    javaClass: 'java.lang.IndexOutOfBoundsException',
  });
}
