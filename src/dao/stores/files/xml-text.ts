import { decodeText } from '../../../base/charset';
import { ConfigError, DataError } from '../../../base/errors';
import type { Position } from '../../../base/position';
import { FORBIDDEN_CHARACTER } from '../../../xml/dtd/syntax';
import type { XmlNode } from '../../../xml/tree';
import type { ScalarShape } from '../../entity/definition';
import { scalarConverter } from '../../values/convert';
import { scalarToJson } from '../../values/json';
import { Misfit, Reading, showValue } from '../../values/reading';
import { isJavaSerialized, javaDate } from './java-date';

/** The version of both file formats. */
export const FORMAT = 1;
export const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
export const INDENT = '   ';
const BASE64 = 'BASE64:';
const RULES = { decimalSeparator: '.', round: false } as const;

export function refuseNewerFormat(found: unknown, at: Position): void {
  if (Number(found) <= FORMAT) return;
  throw new ConfigError(
    `this store has format ${String(found)}, but this Guanaco reads only up to ${FORMAT}; upgrade Guanaco`,
    { at },
  );
}

export function escapeXml(text: string): string {
  return text.replace(
    /[&<>"\r]/g,
    (character) => ({ '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' })[character] ?? '&#13;',
  );
}

/** A stored value as an element's content. Text that XML cannot hold, or that looks encoded, is written as Base64. */
export function scalarText({ type }: ScalarShape, value: unknown): string {
  const text = type === 'json' ? JSON.stringify(value) : String(scalarToJson(type, value));
  const encoded = FORBIDDEN_CHARACTER.test(text) || text.startsWith(BASE64);
  return encoded ? BASE64 + Buffer.from(text).toString('base64') : escapeXml(text);
}

/** @param charset That of the file, which is also that of Base64 text in it. */
export function readScalar(shape: ScalarShape, node: XmlNode, charset: string): unknown {
  const { text } = node;
  try {
    const value = text.startsWith(BASE64)
      ? decoded(shape, Buffer.from(text.slice(BASE64.length), 'base64'), charset)
      : text;
    // What is stored is read as it is, also after a limit has been tightened.
    const convert = scalarConverter({ ...shape, length: undefined, precision: undefined });
    const rules = shape.type === 'decimal' ? RULES : { ...RULES, round: true };
    return convert(shape.type === 'json' ? JSON.parse(value as string) : value, new Reading(rules));
  } catch (error) {
    if (!(error instanceof Misfit || error instanceof SyntaxError)) throw error;
    return unreadable(node, `${showValue(text)} ${error instanceof Misfit ? error.message : 'is not JSON'}`);
  }
}

function decoded({ type }: ScalarShape, bytes: Buffer, charset: string): unknown {
  if (isJavaSerialized(bytes) && type !== 'binary') return javaDate(bytes);
  if (type === 'binary') return bytes;
  return /^utf-?8$/i.test(charset) ? bytes.toString() : decodeText(bytes, { charset });
}

export function unreadable(node: XmlNode, reason: string): never {
  throw new DataError(`${node.localName}: ${reason}`, { at: node.position });
}
