import { isDate, isUint8Array } from 'node:util/types';
import { isPromise } from '../../base/awaitable';
import { DataError } from '../../base/errors';
import { XmlNode } from '../../xml/tree';
import { inDocumentOrder } from './node-sets';
import { Fragment, type Value } from './values';

/** What a parameter, a variable or the result of a function of the host means to XPath. */
export function fromHost(value: unknown): Value {
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') return value;
  if (value === null || value === undefined) return '';
  if (typeof value === 'bigint') return value.toString();
  if (value instanceof XmlNode) return [value];
  if (value instanceof Fragment) return value;
  if (Array.isArray(value) && value.every((item) => item instanceof XmlNode)) return inDocumentOrder([...value]);
  if (isDate(value)) return Number.isNaN(value.getTime()) ? '' : value.toISOString();
  if (isUint8Array(value)) return new TextDecoder('utf-8', { fatal: true }).decode(value);
  if (typeof value !== 'object' || isPromise(value)) {
    throw new DataError(`XPath cannot use a ${typeof value === 'object' ? 'promise' : typeof value} as a value`);
  }
  const printable = value as { toString?: () => string };
  const text = Array.isArray(value) ? undefined : printable.toString?.();
  return text === undefined || text === '[object Object]' ? JSON.stringify(value) : text;
}

/** A function of the host. It gets strings, numbers, booleans and arrays of nodes, and must not wait for anything. */
export type HostFunction = (...args: never[]) => unknown;

/** Node-sets are copied, because the host may change its arrays. */
function toHost(value: Value): Value {
  if (value instanceof Fragment) return [value.root];
  return typeof value === 'object' ? [...value] : value;
}

export function callHost(run: HostFunction, self: unknown, ...args: Value[]): Value {
  const result = run.apply(self, args.map(toHost) as never[]);
  // The promise is refused below; left alone, its rejection would end the process as well.
  if (isPromise(result)) result.then(undefined, () => undefined);
  return fromHost(result);
}
