import { DataError } from '../base/errors';
import { describeValue } from '../engine/message/convert';
import type { Exchange } from '../engine/message/exchange';
import { XmlNode } from '../xml/tree';

/** An expression's value as text. Of a single XML node that is its content, and not its markup. */
export function textOf(value: unknown, exchange: Exchange): string {
  const only: unknown = Array.isArray(value) && value.length <= 1 ? value[0] : value;
  if (only instanceof XmlNode && only.parent) return only.text;
  if (Array.isArray(value) && value.length === 0) return '';
  return value === exchange.body ? exchange.text() : exchange.reader.text(value, exchange.charset);
}

/** An expression's value as a whole number; nothing if it is empty. `what` names it in the error. */
export function wholeNumberOf(value: unknown, what: string, exchange: Exchange): number | undefined {
  const text = textOf(value, exchange).trim();
  if (text === '') return undefined;
  if (/^[+-]?\d+(\.0*)?$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new DataError(`${what} must be a whole number, but is ${describeValue(text)}`, {
    javaClass: 'org.apache.camel.TypeConversionException',
  });
}
