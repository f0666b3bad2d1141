// Prepares what a worker is sent, without holding the event loop for long.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { isUint8Array } from 'node:util/types';
import { isInside } from '../../base/paths';
import { Content } from '../../engine/message/content';
import type { Exchange } from '../../engine/message/exchange';
import { xmlOptions } from '../../engine/message/xml-options';
import type { EngineContext } from '../../engine/plugin/context';
import { xmlOptionsFor } from '../../languages/xml-input';
import { decodeXml } from '../../xml/decode';
import type { XmlOptions } from '../../xml/options';
import { checkXmlSize } from '../../xml/parse';
import { type Document, type Resource, WORTH_TRANSFERRING } from './protocol';

/** A stylesheet or schema. It may read the project, and the folder that the route found it in. */
export function resourceAt(engine: EngineContext, file: string, text?: string): Resource {
  const { dtdRoots, catalogs, limits } = engine.service(xmlOptions);
  return {
    id: randomUUID(),
    file,
    text: text ?? decodeXml(fs.readFileSync(file), { file }),
    roots: isInside(engine.folder, file) ? [engine.folder] : [engine.folder, path.dirname(file)],
    xml: { dtdRoots, catalogs, limits },
  };
}

/** Bytes or characters, if that is known without making them. */
export function sizeOf(value: unknown): number | undefined {
  if (value instanceof Content) return value.size;
  return typeof value === 'string' || isUint8Array(value) ? value.length : undefined;
}

async function readOwnCopy(content: Content, options: XmlOptions): Promise<Uint8Array> {
  let bytes = Buffer.allocUnsafeSlow(content.size ?? 0);
  let length = 0;
  for await (const chunk of content.stream() as AsyncIterable<Buffer>) {
    checkXmlSize(length + chunk.length, options);
    if (length + chunk.length > bytes.length) {
      const larger = Buffer.allocUnsafeSlow(2 * (length + chunk.length));
      bytes.copy(larger, 0, 0, length);
      bytes = larger;
    }
    length += chunk.copy(bytes, length);
  }
  return bytes.subarray(0, length);
}

/** A value as a document for a worker. Its bytes are a copy, which may be given away. */
export async function portableDocument(engine: EngineContext, exchange: Exchange, value: unknown): Promise<Document> {
  const options = xmlOptionsFor(engine, exchange, value);
  const size = sizeOf(value);
  checkXmlSize(size ?? 0, options);
  let content: Uint8Array | string;
  if (!(value instanceof Content)) content = isUint8Array(value) ? new Uint8Array(value) : exchange.reader.text(value);
  else if (size !== undefined && size < WORTH_TRANSFERRING) content = new Uint8Array(value.bytes());
  else content = await readOwnCopy(value, options);
  return { content, file: options.file, charset: options.charset };
}
