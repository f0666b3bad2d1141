import type { Readable } from 'node:stream';
import { isUint8Array } from 'node:util/types';
import { canonicalCharset, encodeText } from '../../base/charset';
import { isAsyncIterable } from '../../base/values';
import { Content, EncodedContent } from '../../engine/message/content';
import type { Exchange } from '../../engine/message/exchange';
import { jsonText } from '../../engine/message/json-text';
import { declaredEncoding } from '../../xml/decode';
import { XmlNode } from '../../xml/tree';
import { headerText, plainValue } from './headers';
import { charsetOf, isJson, isXml } from './media-type';

/** A body as it leaves the process. It can be read more than once. */
export interface Payload {
  readonly contentType: string;
  readonly size: number;
  bytes(): Buffer;
  stream(): Readable;
}

export function contentTypeOf(exchange: Exchange): string | undefined {
  return headerText(exchange, 'Content-Type');
}

function payload(content: Content, contentType: string): Payload {
  const sized = content.size === undefined ? new EncodedContent(content.bytes(), undefined) : content;
  return { contentType, size: sized.size!, bytes: () => sized.bytes(), stream: () => sized.stream() };
}

function withCharset(type: string, charset: string | undefined): string {
  const isImplied = charset === undefined || (isJson(type) && canonicalCharset(charset) === canonicalCharset('UTF-8'));
  const isText = /^text\//i.test(type) || isXml(type) || isJson(type);
  return isImplied || !isText || charsetOf(type) ? type : `${type}; charset=${charset.toLowerCase()}`;
}

function ofText(text: string, given: string | undefined, assumed: string): Payload {
  const declared = declaredEncoding(text);
  // A document's own declaration wins, because it outlives the header.
  const charset = declared ?? charsetOf(given) ?? 'UTF-8';
  const type = given ?? (text.startsWith('<?xml ') ? 'application/xml' : assumed);
  const labelled = declared ? type.replace(/;\s*charset=[^;]*/i, '') : type;
  return payload(new EncodedContent(encodeText(text, charset), charset), withCharset(labelled, charset));
}

/** Bytes stay as they are, and the label follows them where their encoding is known. */
function ofBytes(content: Content, given: string | undefined, charset: string | undefined): Payload {
  const start = content.size === undefined || content.size < 1 << 20 ? content.bytes().toString('latin1', 0, 6) : '';
  const otherwise = charset ? 'text/plain' : 'application/octet-stream';
  const type = given ?? (start === '<?xml ' ? 'application/xml' : otherwise);
  return payload(content, withCharset(charset ? type.replace(/;\s*charset=[^;]*/i, '') : type, charset));
}

/**
 * The message's body under the type `given`, or one that fits it. Objects and lists become JSON, unless the type says
 * that something else is wanted. Answers nothing if there is no body.
 */
export function payloadOf(exchange: Exchange, given: string | undefined): Payload | undefined {
  const { body } = exchange;
  if (body === null) return undefined;
  if (body instanceof Content) return ofBytes(body, given, body.charset ?? exchange.charset);
  if (isUint8Array(body)) return ofBytes(new EncodedContent(exchange.bytes(), undefined), given, undefined);
  if (body instanceof XmlNode) return ofText(exchange.text(), given, 'application/xml');
  const plain = plainValue(body);
  if (plain !== undefined) return ofText(plain, given, 'text/plain');

  if (!isAsyncIterable(body) && (given === undefined || isJson(given)))
    return ofText(jsonText(body), given, 'application/json');
  // This refuses what has no text of its own, and says how to marshal it.
  return ofBytes(new EncodedContent(exchange.bytes(), undefined), given, undefined);
}
