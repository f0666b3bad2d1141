import { DataError } from '../../../base/errors';
import { isPlainObject } from '../../../base/values';
import { asText } from '../../../engine/message/convert';
import type { Exchange } from '../../../engine/message/exchange';
import { serializeXml } from '../../../xml/serialize';
import { jsonText } from '../../../engine/message/json-text';
import { decoded, isNull } from '../closures';

/** Lays out the tokens anew, so that every number keeps its digits. */
function indentJson(text: string): string {
  let depth = 0;
  const line = (level: number): string => `\n${'  '.repeat(Math.max(level, 0))}`;
  return text.replace(/"(?:[^"\\]+|\\.)*"|\{\s*\}|\[\s*\]|[{}[\],:]|\s+/g, (token) => {
    if (token === '{' || token === '[') return token + line(++depth);
    if (token === '}' || token === ']') return line(--depth) + token;
    if (token === ',') return token + line(depth);
    if (token === ':') return ': ';
    return token[0] === '"' ? token : token.replace(/\s/g, '');
  });
}

function isJson(text: string): boolean {
  try {
    return typeof JSON.parse(text) === 'object';
  } catch {
    return false;
  }
}

function indentXml(text: string, exchange: Exchange): string {
  try {
    return serializeXml(exchange.reader.tree(text.replace(/>\s*\n\s*</g, '><')), {
      method: 'xml',
      indent: true,
      indentAmount: 2,
      omitDeclaration: true,
    }).trim();
  } catch (error) {
    if (error instanceof DataError) return text;
    throw error;
  }
}

/** JSON or XML with indentation, for people to read. Other text stays as it is. */
export function pretty(value: unknown, exchange: Exchange): string | null {
  if (isNull(value)) return null;
  const text = Array.isArray(value) || isPlainObject(value) ? jsonText(value) : asText(value, exchange);
  if (text.trimStart().startsWith('<')) return indentXml(text, exchange);
  return isJson(text) ? indentJson(text) : text;
}

/** Text counts as JSON already. */
export function toJson(value: unknown, exchange: Exchange): string | null {
  const plain = decoded(value, exchange);
  return isNull(plain) ? null : typeof plain === 'string' ? plain : jsonText(plain);
}
