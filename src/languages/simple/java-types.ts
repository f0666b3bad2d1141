import { isDate, isMap, isSet, isUint8Array } from 'node:util/types';
import { simpleClassName } from '../../base/classes';
import { isError } from '../../base/errors';
import { isPlainObject } from '../../base/values';
import { lineage } from '../../engine/errors/java-classes';
import { Content } from '../../engine/message/content';
import { MessageHeaders } from '../../engine/message/headers';
import { PrintedNumber } from '../../engine/message/printed-number';
import { XmlNode } from '../../xml/tree';

function ownClasses(value: object): string[] {
  const parent = Object.getPrototypeOf(value) as object | null;
  return parent === null ? [] : [String(parent.constructor?.name), ...ownClasses(parent)];
}

/** The Java types that a value counts as, closest first. A whole number counts as `Integer` if it fits, and as `Long`. */
export function javaTypes(value: unknown): readonly string[] {
  if (typeof value === 'string') return ['java.lang.String', 'CharSequence'];
  if (typeof value === 'boolean') return ['java.lang.Boolean'];
  if (typeof value === 'number' && value === (value | 0)) return ['java.lang.Integer', 'Long', 'Number'];
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return ['java.lang.Long', 'BigInteger', 'Number'];
  if (typeof value === 'number' || value instanceof PrintedNumber)
    return ['java.lang.Double', 'Float', 'BigDecimal', 'Number'];
  if (Array.isArray(value)) return ['java.util.ArrayList', 'List', 'Collection', 'Iterable'];
  if (isSet(value)) return ['java.util.LinkedHashSet', 'HashSet', 'Set', 'Collection', 'Iterable'];
  if (isMap(value) || isPlainObject(value) || value instanceof MessageHeaders)
    return ['java.util.LinkedHashMap', 'HashMap', 'Map'];
  if (isDate(value)) return ['java.util.Date'];
  if (isUint8Array(value)) return ['byte[]'];
  if (value instanceof Content)
    return value.file
      ? ['org.apache.camel.component.file.GenericFile', 'File', 'InputStream']
      : ['java.io.InputStream'];
  if (value instanceof XmlNode) return [value.parent ? 'org.w3c.dom.Element' : 'org.w3c.dom.Document', 'Node'];
  if (!isError(value)) return ownClasses(value as object);
  const { javaClass } = value as { javaClass?: string };
  return [...(javaClass ? [javaClass] : []), ...lineage(value)];
}

export function isInstance(value: unknown, className: string): boolean {
  const wanted = simpleClassName(className);
  return wanted === 'Object' || javaTypes(value).some((name) => simpleClassName(name) === wanted);
}
