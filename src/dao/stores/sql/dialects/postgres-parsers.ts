import { types } from 'pg';
import { readTimestamp, wholeNumber } from '../connection';

export type Parser = (text: string) => unknown;

const { builtins } = types;
const asText: Parser = (text) => text;
const PARSERS = new Map<number, Parser>([
  [builtins.INT8, wholeNumber],
  [builtins.TIMESTAMP, readTimestamp],
  [builtins.TIMESTAMPTZ, readTimestamp],
  [builtins.INT2, Number],
  [builtins.INT4, Number],
  [builtins.FLOAT4, Number],
  [builtins.FLOAT8, Number],
  [builtins.BOOL, (text) => text === 't'],
  [builtins.BYTEA, (text) => Buffer.from(text.slice(2), 'hex')],
]);
/** Arrays of booleans, whole numbers and text. Others stay text, since pg would round them or apply the local zone. */
const EXACT_ARRAYS = new Set([1000, 1005, 1007, 1009, 1015, 1016, 2951]);

/** How the text of a type is read. It does not depend on the parsers that a host program has set in pg. */
export function parserOf(oid: number): Parser {
  return PARSERS.get(oid) ?? (EXACT_ARRAYS.has(oid) ? (types.getTypeParser(oid) as Parser) : asText);
}
