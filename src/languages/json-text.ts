import { isMap, isSet } from 'node:util/types';
import { PrintedNumber } from '../engine/message/printed-number';

/** Like `JSON.stringify`, but long whole numbers and decimals keep their digits, and maps and sets their content. */
export function jsonText(value: unknown): string {
  if (typeof value === 'bigint' || value instanceof PrintedNumber) return value.toString();
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'null';
  if (Array.isArray(value) || isSet(value)) return `[${Array.from(value, jsonText).join(',')}]`;
  const { toJSON } = value as { toJSON?: () => unknown };
  if (typeof toJSON === 'function') return jsonText(toJSON.call(value));
  const entries = (isMap(value) ? [...value] : Object.entries(value)).filter(([, item]) => item !== undefined);
  return `{${entries.map(([key, item]) => `${JSON.stringify(String(key))}:${jsonText(item)}`).join(',')}}`;
}
