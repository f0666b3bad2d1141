import { createHash } from 'node:crypto';
import { isDate } from 'node:util/types';
import { isSecretName } from '../../base/secrets';
import type { Exchange } from '../../engine/message/exchange';

/** Whether a header of this name steers the engine, so that it neither comes from outside nor goes there. */
export function isInternal(name: string): boolean {
  return /^\s*(?:camel|org\.apache\.camel\.)/i.test(name);
}

/** The text of a header's value, or nothing for one that has no plain text, such as a bean. */
export function plainValue(value: unknown): string | undefined {
  if (isDate(value)) return value.toISOString();
  const isPlain = ['string', 'number', 'boolean', 'bigint'].includes(typeof value) || value instanceof Number;
  return isPlain ? String(value) : undefined;
}

/** Like `plainValue`, and also reads what expressions leave in headers: a body's bytes, or the one node that XPath found. */
export function valueText(exchange: Exchange, value: unknown): string | undefined {
  if (Array.isArray(value)) return value.length === 1 ? valueText(exchange, value[0]) : undefined;
  return exchange.reader.isEncoded(value) ? exchange.reader.text(value) : plainValue(value);
}

export function headerText(exchange: Exchange, name: string): string | undefined {
  return valueText(exchange, exchange.headers.get(name));
}

/** Whom a credential belongs to: the caller of a route, or a service that the route has called. */
type Owner = 'caller' | 'service';

/** Holds digests only, so that it may be logged and stored with the message. */
const CREDENTIALS = 'CamelHttpCredentialDigests';

function digest(exchange: Exchange, owner: Owner, name: string): string {
  const values = [exchange.headers.get(name)].flat().map((value) => valueText(exchange, value));
  const text = JSON.stringify([owner, name.toLowerCase(), values]);
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

function noted(exchange: Exchange): string {
  return (exchange.properties.get(CREDENTIALS) as string | undefined) ?? '';
}

/** Remembers whose a header's present value is, if its name says that it is a credential. */
export function noteCredential(exchange: Exchange, owner: Owner, name: string): void {
  if (!isSecretName(name) || isCredentialOf(exchange, owner, name)) return;
  const entry = digest(exchange, owner, name);
  exchange.properties.set(CREDENTIALS, `${noted(exchange)} ${entry}`.trim());
}

/** False again once the route has given the header another value. */
export function isCredentialOf(exchange: Exchange, owner: Owner, name: string): boolean {
  return isSecretName(name) && noted(exchange).includes(digest(exchange, owner, name));
}
