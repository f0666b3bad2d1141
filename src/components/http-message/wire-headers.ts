import type { IncomingMessage } from 'node:http';
import { DataError } from '../../base/errors';
import type { Exchange } from '../../engine/message/exchange';
import { isInternal, valueText } from './headers';

export type WireHeaders = Record<string, string | string[]>;

/** These describe one connection or one transfer, and mean nothing on the next. */
const OF_ONE_HOP = new Set(
  `connection keep-alive proxy-connection proxy-authenticate proxy-authorization te trailer transfer-encoding upgrade
   expect host content-length http2-settings`.split(/\s+/),
);
const NAME = /^[\w!#$%&'*+.^`|~-]+$/;

/** The headers of a request or response as they were spelt, a repeated one once for each value. */
export function receivedHeaders(message: IncomingMessage): [string, string][] {
  const ofThisHop = (message.headers.connection ?? '').toLowerCase().split(/\s*,\s*/);
  const pairs: [string, string][] = [];
  for (let at = 0; at < message.rawHeaders.length; at += 2) {
    const [name, value] = message.rawHeaders.slice(at, at + 2);
    const lower = name.toLowerCase();
    // The body is handed on decoded.
    if (!isInternal(name) && !ofThisHop.includes(lower) && lower !== 'content-encoding')
      pairs.push([name, text(value)]);
  }
  return pairs;
}

/** Node reads header bytes as Latin-1. Those that are valid UTF-8 were meant so. */
function text(latin1: string): string {
  if (!/[\x80-\xff]/.test(latin1)) return latin1;
  const decoded = Buffer.from(latin1, 'latin1').toString();
  return decoded.includes('\ufffd') ? latin1 : decoded;
}

/** Groups values by name, whatever its case: one value stays text, and several become a list. */
export function grouped(pairs: Iterable<readonly [string, string]>): [string, string | string[]][] {
  const groups = new Map<string, { name: string; values: string[] }>();
  for (const [name, value] of pairs) {
    const group = groups.get(name.toLowerCase()) ?? { name, values: [] };
    groups.set(name.toLowerCase(), group);
    group.values.push(value);
  }
  return [...groups.values()].map(({ name, values }) => [name, values.length === 1 ? values[0] : values]);
}

/** A value as it goes on the wire: UTF-8, with spaces for control characters, so that it cannot end its line. */
export function wireValue(value: string): string {
  return Buffer.from(value.replace(/[^\P{Cc}\t]+/gu, ' ')).toString('latin1');
}

/** The message's headers that HTTP can carry and that `allows` lets out. The body's type is left to `payloadOf`. */
export function headersToSend(exchange: Exchange, allows: (lowerCaseName: string) => boolean): WireHeaders {
  const headers = Object.create(null) as WireHeaders;
  for (const [name, value] of exchange.headers) {
    const lower = name.toLowerCase();
    if (isInternal(name) || !NAME.test(name) || OF_ONE_HOP.has(lower) || lower === 'content-type') continue;
    const texts = [value].flat().map((item) => valueText(exchange, item));
    if (texts.length === 0 || !texts.every((item) => item !== undefined) || !allows(lower)) continue;
    headers[name] = texts.length === 1 ? wireValue(texts[0]) : texts.map(wireValue);
  }
  return headers;
}

export function checkedMethod(method: string): string {
  if (!/^[a-z]+$/i.test(method) || /^connect$/i.test(method)) throw new DataError(`"${method}" is no HTTP method`);
  return method.toUpperCase();
}
