import {
  asBuffer,
  byteOrderMark,
  createDecoder,
  type DecodeOptions,
  decodeEditedText,
  decodeText,
  isKnownCharset,
  type TextStreamDecoder,
} from '../base/charset';
import { excerpt, malformed } from './errors';

type Source = Pick<DecodeOptions, 'charset' | 'file'>;

/** An XML declaration is looked for in this many bytes. */
const HEAD = 200;
const DECLARED_ENCODING = /^<\?xml\s[^>]*?\bencoding\s*=\s*["']([^"'>]*)["']/;
const REMEDY =
  'name the encoding that it was written in, in its XML declaration (encoding="windows-1252") or in the charset option';

/** The encoding that the XML declaration of this text names. */
export function declaredEncoding(text: string): string | undefined {
  return DECLARED_ENCODING.exec(text)?.[1];
}

/** The charset of a document: by its byte-order mark, else the charset option, else its declaration, else UTF-8. */
export function xmlCharset(bytes: Uint8Array, { charset, file }: Source = {}): string {
  const stated = byteOrderMark(bytes)?.charset ?? charset;
  if (stated !== undefined) return stated;
  if (bytes[0] === 0 && bytes[1] === 0 && bytes[3] > 0) return 'UTF-32BE';
  if (bytes[0] === 0 && bytes[1] > 0) return 'UTF-16BE';
  if (bytes[0] > 0 && bytes[1] === 0) return bytes[2] === 0 && bytes[3] === 0 ? 'UTF-32LE' : 'UTF-16LE';
  const declared = declaredEncoding(asBuffer(bytes).toString('latin1', 0, HEAD));
  // A declaration that could be read byte by byte is not in UTF-16, whatever it says. .NET writes such files.
  if (declared === undefined || /^utf-?(8|16|32)/i.test(declared)) return 'UTF-8';
  if (isKnownCharset(declared)) return declared;
  throw malformed(`the XML declaration names the unknown encoding ${excerpt(declared)}`, { file, line: 1 });
}

export function xmlDecodeOptions(charset: string, file: string | undefined): DecodeOptions {
  return { charset, file, remedy: REMEDY };
}

export function decodeXml(bytes: Uint8Array, source: Source = {}): string {
  return decodeText(bytes, xmlDecodeOptions(xmlCharset(bytes, source), source.file));
}

/** For route and configuration files, which an editor may save as windows-1252 and leave the declaration as it was. */
export function decodeEditedXml(bytes: Buffer, file: string): string {
  const declared = declaredEncoding(bytes.toString('latin1', 0, HEAD)) ?? 'UTF-8';
  return /^utf-?8$/i.test(declared) ? decodeEditedText(bytes, file) : decodeXml(bytes, { file });
}

/** `decodeXml` for a stream. */
export async function* decodeXmlStream(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  source: Source = {},
): AsyncGenerator<string, void> {
  let decoder: TextStreamDecoder | undefined;
  let head: Uint8Array = Buffer.alloc(0);
  const begin = (): TextStreamDecoder => createDecoder(xmlDecodeOptions(xmlCharset(head, source), source.file));
  for await (const chunk of chunks) {
    if (decoder) {
      yield decoder.write(chunk);
      continue;
    }
    head = Buffer.concat([head, chunk]);
    if (head.length >= HEAD) yield (decoder = begin()).write(head);
  }
  if (!decoder) yield (decoder = begin()).write(head);
  yield decoder.end();
}
