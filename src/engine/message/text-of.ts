import { isDate, isMap, isSet } from 'node:util/types';
import { isError } from '../../base/errors';
import { fragmentText } from '../../xml/fragment';
import { serializeXml } from '../../xml/serialize';
import { ATTRIBUTE, ELEMENT, TEXT, XmlNode } from '../../xml/tree';
import { MessageHeaders } from './headers';

/** Whether an object has a `toString` that somebody wrote for it. */
export function hasOwnWords(value: object): boolean {
  const { toString } = value as { toString?: unknown };
  return typeof toString === 'function' && !/\[native code\]/.test(Function.prototype.toString.call(toString));
}

function entriesText(entries: Iterable<[unknown, unknown]>, within: readonly object[]): string {
  return `{${Array.from(entries, ([key, item]) => `${plainText(key, within)}=${plainText(item, within)}`).join(', ')}}`;
}

/** A value that is not bytes, as Java would print it: `[a, b]`, `{a=1}`. */
export function plainText(value: unknown, enclosing: readonly object[] = []): string {
  if (typeof value === 'string') return value;
  if (value === null || value === undefined) return 'null';
  if (typeof value !== 'object') return (value as number | boolean | bigint).toString();
  if (value instanceof XmlNode && value.kind === ELEMENT) return fragmentText(value);
  if (value instanceof XmlNode)
    return value.kind === TEXT || value.kind === ATTRIBUTE ? value.value : serializeXml(value);
  if (isDate(value)) return value.toISOString();
  if (isError(value)) return `${value.name}: ${value.message}`;
  if (hasOwnWords(value)) return (value as { toString(): string }).toString();
  if (enclosing.includes(value)) return '(this)';
  const within = [...enclosing, value];
  if (Array.isArray(value) || isSet(value))
    return `[${Array.from(value, (item) => plainText(item, within)).join(', ')}]`;
  if (isMap(value) || value instanceof MessageHeaders) return entriesText(value, within);
  const { toJSON } = value as { toJSON?: () => unknown };
  return typeof toJSON === 'function'
    ? plainText(toJSON.call(value), within)
    : entriesText(Object.entries(value), within);
}
