import { Readable } from 'node:stream';
import { isDate, isUint8Array } from 'node:util/types';
import { asBuffer, decodeText, encodeText } from '../../base/charset';
import { DataError } from '../../base/errors';
import { isAsyncIterable } from '../../base/values';
import { declaredEncoding, xmlCharset } from '../../xml/decode';
import { parseXml } from '../../xml/parse';
import { XmlNode } from '../../xml/tree';
import type { EngineContext } from '../plugin/context';
import { defineSettings } from '../plugin/definitions';
import { option } from '../plugin/options';
import { Content } from './content';
import { hasOwnWords, plainText } from './text-of';
import { xmlOptions } from './xml-options';

export const bodySettings = defineSettings({
  name: 'body',
  doc: 'How message bodies are read.',
  options: {
    maxSize: option.size('The largest body that a step may read whole. Streaming has no limit.').default('128MB'),
  },
});

const LESS_THAN = 0x3c;

/**
 * Reads any body as text, bytes or a tree. A byte-order mark decides the encoding; then what the body's maker or the
 * `charset` option said; then an XML declaration; then UTF-8.
 */
export class BodyReader {
  readonly #maxSize: number;

  constructor(private readonly engine: EngineContext) {
    this.#maxSize = engine.settings(bodySettings).maxSize;
  }

  /** Whether a value is bytes or a document, which only becomes text by being decoded or serialised. */
  isEncoded(value: unknown): value is Content | Uint8Array | XmlNode {
    return value instanceof Content || isUint8Array(value) || value instanceof XmlNode;
  }

  text(value: unknown, charset?: string): string {
    if (typeof value === 'string') return value;
    if (value === null || value === undefined) return '';
    if (value instanceof Content)
      return value.text?.() ?? decode(this.#whole(value), value.charset ?? charset, value.name);
    if (isUint8Array(value)) return decode(value, charset);
    if (isAsyncIterable(value)) throw unusable(value, 'text');
    return plainText(value, (content) => this.text(content, charset));
  }

  /** Text is encoded as `charset` says, else as its own XML declaration says, else as UTF-8. */
  bytes(value: unknown, charset?: string): Buffer {
    if (value instanceof Content) return this.#whole(value);
    if (isUint8Array(value)) return asBuffer(value);
    if (typeof value === 'object' && value !== null && !hasText(value)) {
      throw unusable(value, 'bytes');
    }
    const text = this.text(value);
    return encodeText(text, charset ?? declaredEncoding(text));
  }

  stream(value: unknown, charset?: string): Readable {
    return value instanceof Content
      ? value.stream()
      : Readable.from([this.bytes(value, charset)], { objectMode: false });
  }

  /** A node is given as it is; anything else is parsed, and gives a document node. */
  tree(value: unknown, charset?: string): XmlNode {
    if (value instanceof XmlNode) return value;
    const options = this.engine.service(xmlOptions);
    if (value instanceof Content) {
      return (
        value.tree?.() ??
        parseXml(this.#whole(value), { ...options, charset: value.charset ?? charset, file: value.name })
      );
    }
    return isUint8Array(value) ? parseXml(value, { ...options, charset }) : parseXml(this.text(value), options);
  }

  #whole(content: Content): Buffer {
    const { size = 0, name: file } = content;
    if (size <= this.#maxSize) return content.bytes();
    throw new DataError(
      `the body has ${size} bytes, more than the ${this.#maxSize} that a step may read whole; ` +
        'split it with streaming="true", or raise guanaco.body.maxSize',
      { at: { file } },
    );
  }
}

function decode(bytes: Uint8Array, charset: string | undefined, file?: string): string {
  return decodeText(bytes, {
    charset: charset ?? (bytes[0] === LESS_THAN ? xmlCharset(bytes, { file }) : undefined),
    file,
  });
}

function hasText(value: object): boolean {
  return value instanceof XmlNode || isDate(value) || hasOwnWords(value);
}

function kindOf(value: unknown): string {
  if (isAsyncIterable(value)) return 'a stream of records';
  return Array.isArray(value) ? 'a list' : 'an object';
}

function unusable(value: unknown, wanted: string): DataError {
  return new DataError(
    `the body is ${kindOf(value)} and cannot be used as ${wanted}; marshal it first, such as to json or csv, or split it`,
    {
      javaClass: 'org.apache.camel.InvalidPayloadException',
    },
  );
}
