import { isMap, isSet } from 'node:util/types';

/** Whether a value counts as true in a condition. As on Camel, `0` and `no` do. */
export function truth(value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  if (typeof value === 'string') return value.trim() !== '' && value.toLowerCase() !== 'false';
  if (Array.isArray(value)) return value.length > 0;
  if (isMap(value) || isSet(value)) return value.size > 0;
  return value !== null && value !== undefined;
}
