// Keeps a failed input so that a retry is given the same message, and makes that message again.
import fs from 'node:fs';
import { isUint8Array } from 'node:util/types';
import { isPlainObject } from '../../base/values';
import { Content, EncodedContent } from '../message/content';
import type { Exchange } from '../message/exchange';
import { messageCodec, type StoredMessage } from '../message/message-codec';
import type { EngineContext } from '../plugin/context';
import type { Failure } from './describe';
import { type Letter, isPlainHeader } from './letter';

/** The bytes to keep, and what the letter must say about them. */
export type Original = { readonly bytes: AsyncIterable<Uint8Array> } & Pick<
  Letter,
  'bodyType' | 'charset' | 'envelope'
>;

/** Throws a DataError for a body that cannot be kept, such as a stream. */
export function originalOf(failure: Failure, engine: EngineContext): Original {
  const { exchange, file, returnTo } = failure;
  const { body } = exchange.original ?? exchange;
  if (file !== undefined && returnTo !== undefined) return { bytes: fs.createReadStream(file) };

  const envelope = envelopeOf(failure, engine);
  if (file !== undefined || body instanceof Content || isUint8Array(body)) {
    const bytes = file === undefined ? exchange.reader.stream(body) : fs.createReadStream(file);
    return { bytes, bodyType: 'bytes', charset: body instanceof Content ? body.charset : undefined, envelope };
  }
  const [bodyType, text] = written(body, engine);
  return { bytes: exchange.reader.stream(Buffer.from(text)), bodyType, envelope };
}

function written(body: unknown, engine: EngineContext): [Letter['bodyType'], string] {
  if (typeof body === 'string') return ['text', body];
  // Written first, because it refuses a body that contains itself.
  const tagged = engine.service(messageCodec).withoutSecrets(engine.createExchange(body));
  return isJson(body) ? ['json', JSON.stringify(body)] : ['values', JSON.stringify(tagged)];
}

/** Whether JSON gives this value back as it is. */
function isJson(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isJson);
  if (isPlainObject(value)) return Object.values(value).every(isJson);
  return value === null || isPlainHeader(value);
}

function envelopeOf({ exchange, entered }: Failure, engine: EngineContext): StoredMessage | undefined {
  const envelope = entered?.fork() ?? engine.createExchange();
  const { headers, properties, variables } = envelope;
  envelope.body = null;
  headers.clear();
  headers.setAll([...(exchange.original ?? exchange).headers].filter(([, value]) => !isPlainHeader(value)));
  if (!entered && exchange.charset !== undefined) properties.set('CamelCharsetName', exchange.charset);
  const isEmpty = headers.size + properties.size + variables.size === 0;
  return isEmpty ? undefined : engine.service(messageCodec).withoutSecrets(envelope);
}

/** The message of a letter that was no file. */
export async function restoreOriginal(letter: Letter, bytes: Buffer, engine: EngineContext): Promise<Exchange> {
  const { envelope, headers } = letter;
  const exchange = envelope ? await engine.service(messageCodec).restore(envelope) : engine.createExchange();
  exchange.headers.setAll(headers);
  exchange.body = await bodyOf(letter, bytes, engine);
  return exchange;
}

async function bodyOf({ bodyType, charset }: Letter, bytes: Buffer, engine: EngineContext): Promise<unknown> {
  if (bodyType === 'bytes') return charset === undefined ? bytes : new EncodedContent(bytes, charset);
  if (bodyType === 'text') return String(bytes);
  const json: unknown = JSON.parse(String(bytes));
  return bodyType === 'values' ? (await engine.service(messageCodec).restore(json as StoredMessage)).body : json;
}
