import path from 'node:path';
import { isMap } from 'node:util/types';
import { simpleClassName } from '../../../base/classes';
import { causeChain } from '../../../base/errors';
import { suppressedBy } from '../../../engine/message/unit-of-work';
import type { Content } from '../../../engine/message/content';
import { asText } from '../../../engine/message/convert';
import { MessageHeaders } from '../../../engine/message/headers';
import { javaDouble } from '../../../engine/message/printed-number';
import type { XmlNode } from '../../../xml/tree';
import { equal, order } from '../compare';
import { javaTypes } from '../java-types';
import { type Call, type Methods, span, within } from './method';

export type AnyMap = ReadonlyMap<unknown, unknown> | MessageHeaders | Readonly<Record<string, unknown>>;

/** One entry of a map. Of an object only its own data count, never what it inherits. */
export function entryOf(map: AnyMap, key: unknown): unknown {
  const name = String(key);
  if (map instanceof MessageHeaders) return map.get(name);
  if (isMap(map)) return map.get(key) ?? map.get(name) ?? (/^-?\d+$/.test(name) ? map.get(Number(name)) : undefined);
  const value = Object.hasOwn(map, name) ? (map as Record<string, unknown>)[name] : undefined;
  return typeof value === 'function' ? undefined : value;
}

export function entriesOf(map: AnyMap): [unknown, unknown][] {
  return isMap(map) || map instanceof MessageHeaders ? [...map] : Object.entries(map);
}

const itemAt = (list: readonly unknown[], index: number): unknown =>
  list[within(index, 0, list.length - 1, list.length)];
const isArgument =
  (call: Call) =>
  (item: unknown): boolean =>
    equal(item, call.value(0), call.exchange);

export const LIST_METHODS: Methods<readonly unknown[]> = {
  size: (list) => list.length,
  length: (list) => list.length,
  getLength: (list) => list.length,
  isEmpty: (list) => list.length === 0,
  get: (list, call) => itemAt(list, call.integer(0)),
  item: (list, call) => list[call.integer(0)],
  getFirst: (list) => itemAt(list, 0),
  getLast: (list) => itemAt(list, list.length - 1),
  contains: (list, call) => list.some(isArgument(call)),
  indexOf: (list, call) => list.findIndex(isArgument(call)),
  lastIndexOf: (list, call) => list.map(isArgument(call)).lastIndexOf(true),
  subList: (list, call) => list.slice(...span(list, call)),
  reversed: (list) => [...list].reverse(),
  toArray: (list) => [...list],
};

export const MAP_METHODS: Methods<AnyMap> = {
  size: (map) => entriesOf(map).length,
  length: (map) => entriesOf(map).length,
  isEmpty: (map) => entriesOf(map).length === 0,
  get: (map, call) => entryOf(map, call.value(0)),
  getOrDefault: (map, call) => entryOf(map, call.value(0)) ?? call.value(1),
  containsKey: (map, call) => entryOf(map, call.value(0)) !== undefined,
  containsValue: (map, call) => entriesOf(map).some(([, value]) => isArgument(call)(value)),
  keySet: (map) => entriesOf(map).map(([key]) => key),
  values: (map) => entriesOf(map).map(([, value]) => value),
  entrySet: (map) => entriesOf(map).map(([key, value]) => ({ key, value })),
};

const compareTo = (value: unknown, call: Call): number => order(value, call.value(0), call.exchange);
const wholePart = (value: unknown): unknown => (typeof value === 'bigint' ? value : Math.trunc(Number(value)));

export const NUMBER_METHODS: Methods<unknown> = {
  intValue: wholePart,
  longValue: wholePart,
  doubleValue: (value) => javaDouble(Number(value)),
  floatValue: (value) => javaDouble(Number(value)),
  signum: (value) => Math.sign(Number(value)),
  compareTo,
};

export const DATE_METHODS: Methods<Date> = {
  getTime: (date) => date.getTime(),
  toEpochMilli: (date) => date.getTime(),
  getEpochSecond: (date) => Math.floor(date.getTime() / 1000),
  toInstant: (date) => date,
  before: (date, call) => compareTo(date, call) < 0,
  isBefore: (date, call) => compareTo(date, call) < 0,
  after: (date, call) => compareTo(date, call) > 0,
  isAfter: (date, call) => compareTo(date, call) > 0,
  compareTo,
};

const stackTrace = (error: Error): string =>
  causeChain(error)
    .map((link) => link.stack ?? String(link))
    .join('\nCaused by: ');

export const ERROR_METHODS: Methods<Error> = {
  getMessage: (error) => error.message,
  getLocalizedMessage: (error) => error.message,
  getName: (error) => error.name,
  getCause: (error) => error.cause,
  getStackTrace: stackTrace,
  getStacktrace: stackTrace,
  getSuppressed: suppressedBy,
};

export const NODE_METHODS: Methods<XmlNode> = {
  getTextContent: (node) => node.text,
  getNodeValue: (node) => node.value,
  getNodeName: (node) => node.qualifiedName,
  getTagName: (node) => node.qualifiedName,
  getLocalName: (node) => node.localName,
  getNamespaceURI: (node) => node.namespaceUri || null,
  getAttribute: (node, call) => node.attribute(call.text(0)) ?? '',
  getParentNode: (node) => node.parent,
  getDocumentElement: (node) => node.documentElement,
};

/** What Camel's `GenericFile` offers. Any other method reads the file's text. */
export const FILE_METHODS: Methods<Content> = {
  getFile: ({ file = '' }) => ({
    name: path.basename(file),
    path: file,
    absolutePath: file,
    parent: path.dirname(file),
    toString: () => file,
  }),
  getFileName: ({ file = '' }, { exchange }) => exchange.headers.get('CamelFileRelativePath') ?? path.basename(file),
  getFileNameOnly: ({ file = '' }) => path.basename(file),
  getAbsoluteFilePath: ({ file }) => file,
  getFileLength: ({ size }) => size,
};

export const COMMON_METHODS: Methods<unknown> = {
  toString: (value: unknown, { exchange }: Call) => asText(value, exchange),
  equals: (value, call) => isArgument(call)(value),
  /** Names only: the class itself is out of reach. */
  getClass(value) {
    const [name] = javaTypes(value);
    return { name, canonicalName: name, simpleName: simpleClassName(name), toString: () => `class ${name}` };
  },
};
