import { randomUUID } from 'node:crypto';
import type amqp from 'amqplib';
import { isKnownCharset } from '../../base/charset';
import { DataError } from '../../base/errors';
import { EncodedContent } from '../../engine/message/content';
import type { Exchange } from '../../engine/message/exchange';
import type { EngineContext } from '../../engine/plugin/context';
import { parseJson } from '../../engine/message/json-text';
import { headerText, isCredentialOf, isInternal, plainValue, valueText } from '../http-message/headers';
import { charsetOf } from '../http-message/media-type';
import { contentTypeOf, payloadOf } from '../http-message/payload';
import type { Outgoing } from './broker/publisher';
import type { Naming } from './naming';
import { rabbitmqSettings } from './settings';

/** Says what the body was before it became bytes, so that a Guanaco route gets the same again. */
const KIND = 'x-guanaco-body';
/** Set if the type was only inferred, so that it does not outlive the body as a header would. */
const TYPE_INFERRED = 'x-guanaco-type-inferred';
/** The only `Camel*` headers that cross the broker. They name an input, and steer nothing else. */
const FILE_FACTS = /^CamelFile(?:Name|NameOnly|Length|LastModified)$/i;
/** RabbitMQ routes by `CC` and `BCC`, and the others are written as the message's properties. */
const RESERVED = /^(?:B?CC$|x-guanaco-|JMS(?!X)|content-(?:type|length)$)/i;
const LONGEST_NAME = 255;
const MOST_HEADER_BYTES = 60_000;

function crosses(name: string): boolean {
  return isInternal(name) ? FILE_FACTS.test(name) : !RESERVED.test(name);
}

/** AMQP has one byte for the length of such a text. */
export function shortText<T extends string | undefined>(text: T, what: string): T {
  if (text === undefined || Buffer.byteLength(text) <= LONGEST_NAME) return text;
  throw new DataError(`${what} is longer than the ${LONGEST_NAME} bytes that RabbitMQ allows`);
}

function headersOf(exchange: Exchange): Record<string, unknown> {
  const entries = [...exchange.headers].flatMap(([name, value]): [string, unknown][] => {
    if (!crosses(name) || name === '!' || isCredentialOf(exchange, 'caller', name)) return [];
    const isNative =
      typeof value === 'boolean' || (typeof value === 'number' && Math.abs(value) <= Number.MAX_SAFE_INTEGER);
    const sent = isNative ? value : valueText(exchange, value);
    return sent === undefined ? [] : [[shortText(name, "a header's name"), sent]];
  });
  const size = entries.reduce((sum, [name, value]) => sum + Buffer.byteLength(name + String(value)) + 10, 0);
  if (size > MOST_HEADER_BYTES) {
    throw new DataError(`the headers have ${size} bytes, and only ${MOST_HEADER_BYTES} can be sent; use removeHeaders`);
  }
  return Object.fromEntries(entries);
}

function kindOf({ body, reader }: Exchange): string | undefined {
  if (body === null) return 'none';
  if (reader.isEncoded(body)) return undefined;
  return plainValue(body) === undefined ? 'object' : 'text';
}

/** The body and properties of a new message. Each send has an id of its own, by which its copies are recognised. */
export function writeMessage(
  engine: EngineContext,
  exchange: Exchange,
  naming: Naming,
): Pick<Outgoing, 'body' | 'properties'> {
  const kind = kindOf(exchange);
  const type = kind === 'object' ? undefined : contentTypeOf(exchange);
  const payload = payloadOf(exchange, type);
  const { maxMessageSize } = engine.settings(rabbitmqSettings);
  if (payload && payload.size > maxMessageSize) {
    throw new DataError(
      `the body has ${payload.size} bytes, and only ${maxMessageSize} can be sent; split it, or raise guanaco.rabbitmq.maxMessageSize`,
    );
  }
  const header = (name: string): string | undefined => shortText(headerText(exchange, name), name);
  const properties = {
    messageId: randomUUID(),
    timestamp: Math.floor(Date.now() / 1000),
    persistent: true,
    contentType: shortText(payload?.contentType, 'Content-Type'),
    correlationId: header(naming.correlationId),
    type: header(naming.type),
    headers: {
      ...headersOf(exchange),
      ...(kind && { [KIND]: kind }),
      ...(type === undefined && { [TYPE_INFERRED]: true }),
    },
  };
  return { body: payload?.bytes() ?? Buffer.alloc(0), properties };
}

/** Sets the headers, and the body as bytes. It cannot fail, so that any message can be set aside. */
export function readMessage(exchange: Exchange, { content, properties }: amqp.Message): void {
  const { contentType, contentEncoding } = properties as { contentType?: string; contentEncoding?: string };
  const { headers } = exchange;
  for (const [name, value] of Object.entries(properties.headers ?? {})) {
    // What a reply only repeats has not been set by the route.
    if (crosses(name) && headers.get(name) !== value) headers.set(name, value);
  }
  if (contentType && !properties.headers?.[TYPE_INFERRED]) headers.set('Content-Type', contentType);
  else headers.delete('Content-Type');
  // Spring puts the charset into contentEncoding.
  const charset = [charsetOf(contentType), contentEncoding].find((name) => name !== undefined && isKnownCharset(name));
  exchange.body = new EncodedContent(content, charset);
  exchange.properties.delete('CamelCharsetName');
  const kind: unknown = properties.headers?.[KIND];
  if (kind === 'none') exchange.body = null;
  try {
    if (kind === 'text' || kind === 'object')
      exchange.body = kind === 'text' ? exchange.text() : parseJson(exchange.text());
  } catch (error) {
    // It is not what its sender says. The bytes stay, and the first step that reads them tells why.
    if (!(error instanceof DataError)) throw error;
  }
}

/** Sets the headers that tell where a message came from. */
export function describeMessage(
  { headers }: Exchange,
  { fields, properties }: amqp.Message,
  queue: string,
  naming: Naming,
): void {
  const facts: [string | undefined, unknown][] = [
    [naming.messageId, properties.messageId],
    [naming.correlationId, properties.correlationId],
    [naming.replyTo, properties.replyTo],
    [naming.redelivered, fields.redelivered],
    [naming.timestamp, typeof properties.timestamp === 'number' ? properties.timestamp * 1000 : undefined],
    [naming.type, properties.type],
    [naming.priority, properties.priority],
    [naming.routingKey, fields.routingKey],
    [naming.exchange, fields.exchange],
    [naming.queue, queue],
  ];
  for (const [name, value] of facts) if (name && value !== undefined) headers.set(name, value);
}
