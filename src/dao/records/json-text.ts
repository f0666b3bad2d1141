import { DataError, toError } from '../../base/errors';
import type { Position } from '../../base/position';

const STRING_OR_LONG_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.]{15,}(?:[eE][+-]?\d+)?/g;

/** Parses JSON. A number with more digits than a double holds becomes text, and so stays exact. */
export function parseExactJson(text: string, at?: Position): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new DataError(`not valid JSON: ${toError(error).message}`, { at, cause: error });
  }
  if (!/[\d.]{16}/.test(text)) return value;
  const isKept = (token: string): boolean =>
    token[0] === '"' || (Number.isSafeInteger(Number(token)) && String(Number(token)) === token);
  return JSON.parse(text.replace(STRING_OR_LONG_NUMBER, (token) => (isKept(token) ? token : `"${token}"`)));
}
