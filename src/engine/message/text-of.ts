import { isDate, isMap, isSet } from 'node:util/types';
import { isError } from '../../base/errors';
import { fragmentText } from '../../xml/fragment';
import { serializeXml } from '../../xml/serialize';
import { ATTRIBUTE, ELEMENT, TEXT, XmlNode } from '../../xml/tree';
import { Content } from './content';
import { MessageHeaders } from './headers';

/** Whether an object has a `toString` that somebody wrote for it. */
export function hasOwnWords(value: object): boolean {
  const { toString } = value as { toString?: unknown };
  return typeof toString === 'function' && !/\[native code\]/.test(Function.prototype.toString.call(toString));
}

type ContentText = (content: Content) => string;

function contentName({ name }: Content): string {
  return name ?? '(bytes)';
}

function errorText(error: Error): string {
  const { javaClass } = error as { javaClass?: string };
  return `${javaClass ?? error.name}: ${error.message}`;
}

/** A value that is not bytes, as Java would print it: `[a, b]`, `{a=1}`. A file in it prints as `contentText` says. */
export function plainText(
  value: unknown,
  contentText: ContentText = contentName,
  enclosing: readonly object[] = [],
): string {
  if (typeof value === 'string') return value;
  if (value === null || value === undefined) return 'null';
  if (typeof value !== 'object') return (value as number | boolean | bigint).toString();
  if (value instanceof Content) return contentText(value);
  if (value instanceof XmlNode && value.kind === ELEMENT) return fragmentText(value);
  if (value instanceof XmlNode)
    return value.kind === TEXT || value.kind === ATTRIBUTE ? value.value : serializeXml(value);
  if (isDate(value)) return value.toISOString();
  if (isError(value)) return errorText(value);
  if (hasOwnWords(value)) return (value as { toString(): string }).toString();
  if (enclosing.includes(value)) return '(this)';
  const within = [...enclosing, value];
  const inner = (item: unknown): string => plainText(item, contentText, within);
  if (Array.isArray(value) || isSet(value)) return `[${Array.from(value, inner).join(', ')}]`;
  const { toJSON } = value as { toJSON?: () => unknown };
  const isMapping = isMap(value) || value instanceof MessageHeaders;
  if (!isMapping && typeof toJSON === 'function') return inner(toJSON.call(value));
  const entries: Iterable<[unknown, unknown]> = isMapping ? value : Object.entries(value);
  return `{${Array.from(entries, ([key, item]) => `${inner(key)}=${inner(item)}`).join(', ')}}`;
}
