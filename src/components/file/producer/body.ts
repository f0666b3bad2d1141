import { isUint8Array } from 'node:util/types';
import { canonicalCharset, createEncoder, decodeStream, encodeText, isKnownCharset } from '../../../base/charset';
import { DataError } from '../../../base/errors';
import { unescapeControls } from '../../../base/escapes';
import { Content } from '../../../engine/message/content';
import type { Exchange } from '../../../engine/message/exchange';
import { declaredEncoding, decodeXmlStream } from '../../../xml/decode';
import { FILE_FAILURE } from '../failures';
import type { Bytes } from '../storage';
import type { ProducerOptions } from './options';

const LARGEST_WHOLE = 1 << 20;
const NOTHING = Buffer.alloc(0);

function isStreamed(body: unknown): body is Content {
  if (!(body instanceof Content)) return false;
  return body.size === undefined ? body.stream !== Content.prototype.stream : body.size > LARGEST_WHOLE;
}

/** Makes the XML declaration of a text, if it names an encoding, name the one in which the text is written. */
function redeclared(text: string, charset: string): string {
  const declared = declaredEncoding(text);
  if (
    declared === undefined ||
    (isKnownCharset(declared) && canonicalCharset(declared) === canonicalCharset(charset))
  ) {
    return text;
  }
  return text.replace(/(encoding\s*=\s*["'])[^"']*/, `$1${canonicalCharset(charset)}`);
}

async function* streamed(
  body: Content,
  from: string | undefined,
  to: string | undefined,
  ending: string,
): AsyncGenerator<Uint8Array> {
  if (to === undefined) {
    yield* body.stream();
    if (ending !== '') yield encodeText(ending, from);
    return;
  }
  const encode = createEncoder(to);
  const source = { charset: from, file: body.name };
  let isFirst = true;
  for await (const text of (from === undefined ? decodeXmlStream : decodeStream)(body.stream(), source)) {
    yield encode(isFirst ? redeclared(text, to) : text);
    isFirst = false;
  }
  yield encode(ending);
}

/** Compiles how a producer turns a body into bytes. A large body is streamed. */
export function bodyEncoder(options: ProducerOptions): (exchange: Exchange, name: string) => Bytes {
  const { charset, allowNullBody, fileExist, appendChars = '' } = options;
  const ending = fileExist === 'Append' ? unescapeControls(appendChars) : '';

  return (exchange, name) => {
    const { body } = exchange;
    if (body === null) {
      if (allowNullBody) return NOTHING;
      throw new DataError(`cannot write ${name}: the message has no body; set allowNullBody=true for an empty file`, {
        javaClass: FILE_FAILURE,
      });
    }
    if (isStreamed(body)) return streamed(body, body.charset ?? exchange.charset, charset, ending);
    if (charset !== undefined) {
      // Asking for the bytes refuses what is not text, such as a list.
      if (typeof body === 'object' && !exchange.reader.isEncoded(body)) exchange.bytes();
      return encodeText(redeclared(exchange.text(), charset) + ending, charset);
    }
    // Text that names its own encoding is written in that, not in the one in which its input was read.
    const declared = typeof body === 'string' ? declaredEncoding(body) : undefined;
    if (declared !== undefined) return encodeText(exchange.text() + ending, declared);
    const bytes = exchange.bytes();
    if (ending !== '') return Buffer.concat([bytes, encodeText(ending, exchange.charset)]);
    // The write may run behind, and a bean may use its buffer again.
    return isUint8Array(body) && bytes.length <= LARGEST_WHOLE ? Buffer.from(bytes) : bytes;
  };
}
