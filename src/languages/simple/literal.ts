import { PrintedNumber } from '../../engine/message/printed-number';
import type { Expression } from '../../engine/plugin/contracts';
import { fixed } from './closures';

/** The value of a bare number, `true`, `false` or `null`; `undefined` for other text. */
export function literalValue(text: string): unknown {
  if (/^(true|false|null)$/.test(text)) return JSON.parse(text);
  if (!/^-?\d+(\.\d+)?$/.test(text)) return undefined;
  return String(Number(text)) === text ? Number(text) : new PrintedNumber(text);
}

export function literal(text: string): Expression | undefined {
  const value = literalValue(text);
  return value === undefined ? undefined : fixed(value);
}
