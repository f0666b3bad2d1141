import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { DataError } from '../../base/errors';
import { isAsyncIterable } from '../../base/values';
import type { Exchange } from '../../engine/message/exchange';
import type { MessageHeaders } from '../../engine/message/headers';
import { isCredentialOf, valueText } from '../http-message/headers';
import { isJson, isXml, essenceOf } from '../http-message/media-type';
import { contentTypeOf, type Payload, payloadOf } from '../http-message/payload';
import { headersToSend, type WireHeaders, wireValue } from '../http-message/wire-headers';
import { problem, PROBLEM_TYPE } from '../http-server/problem';
import type { Binding, Call } from './binding';

/** A reply of this size or less is written in one piece. */
const SMALL = 1 << 20;
/** How long a caller may go on sending a body that has been refused, so that it gets to read the refusal. */
const LINGERING = 1000;

export interface Reply {
  readonly status: number;
  readonly headers: WireHeaders;
  readonly payload: Payload | undefined;
}

export function sendProblem(response: ServerResponse, status: number, detail: string, headers: object = {}): void {
  if (response.headersSent) return;
  const body = Buffer.from(problem(status, detail));
  const { req: request } = response;
  response.writeHead(status, { ...headers, 'content-type': PROBLEM_TYPE, 'content-length': body.length }).end(body);
  if (request.complete) return;
  request.unpipe().resume();
  const cut = setTimeout(() => request.complete || request.socket.destroy(), LINGERING).unref();
  request.once('end', () => clearTimeout(cut));
}

function statusOf(exchange: Exchange): number | undefined {
  const given = exchange.headers.get('CamelHttpResponseCode');
  if (given === undefined || given === null) return undefined;
  const text = valueText(exchange, given)?.trim() ?? '';
  if (/^[2-5]\d\d$/.test(text)) return Number(text);
  throw new DataError(`CamelHttpResponseCode is "${text}", and must be a number from 200 to 599`);
}

/** The request's type is taken only for data that still looks the part, so that no caller can ask for HTML. */
function likeRequest(payload: Payload, { request }: Call): Payload {
  const type = essenceOf(request.headers['content-type'] ?? '');
  if (payload.size > SMALL || !/^(?:text\/plain|application\/octet-stream)/.test(payload.contentType)) return payload;
  const start = payload.bytes().toString('latin1', 0, 64).trimStart();
  const labelled = (fitting: string): Payload => ({
    ...payload,
    contentType: payload.contentType.replace(/^[^;]*/, fitting),
  });
  if (isJson(type) && /^[[{]/.test(start)) return labelled('application/json');
  return isXml(type) && start.startsWith('<') ? labelled('application/xml') : payload;
}

async function collect(records: AsyncIterable<unknown>): Promise<unknown[]> {
  const list: unknown[] = [];
  for await (const record of records) list.push(record);
  return list;
}

/** The reply to a message that its route is done with. `received` are the headers with which it entered. */
export async function replyOf(
  exchange: Exchange,
  received: MessageHeaders,
  binding: Binding,
  call: Call,
): Promise<Reply> {
  const { body } = exchange;
  if (isAsyncIterable(body)) exchange.body = await collect(body);
  const isSetByRoute = (name: string): boolean => !exchange.headers.isUntouchedSince(received, name);
  const setType = isSetByRoute('content-type') ? contentTypeOf(exchange) : undefined;
  const type = (await binding.beforeReply?.(exchange, call, setType)) ?? setType ?? binding.replyType;
  const payload = payloadOf(exchange, type);
  const headers = headersToSend(
    exchange,
    (name) =>
      (binding.returnsRequestHeaders || isSetByRoute(name)) &&
      !isCredentialOf(exchange, 'caller', name) &&
      !isCredentialOf(exchange, 'service', name),
  );
  const status = statusOf(exchange) ?? (payload?.size ? 200 : 204);
  if (status === 204 || status === 304) return { status, headers, payload: undefined };
  return { status, headers, payload: payload && type === undefined ? likeRequest(payload, call) : payload };
}

/** Resolves when the body has been read for the last time. A caller that has gone, or that stalls, is no failure. */
export async function sendReply(response: ServerResponse, reply: Reply, timeout: number): Promise<void> {
  const { status, headers, payload } = reply;
  response.statusCode = status;
  response.setHeader('x-content-type-options', 'nosniff');
  for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
  if (payload)
    response.setHeader('content-type', wireValue(payload.contentType)).setHeader('content-length', payload.size);
  if (!payload || payload.size <= SMALL) return void response.end(payload?.bytes());
  response.setTimeout(timeout, () => response.destroy());
  const source = payload.stream();
  let unreadable: Error | undefined;
  source.once('error', (error) => (unreadable = response.destroyed ? undefined : error));
  await Promise.allSettled([pipeline(source, response)]);
  if (unreadable) throw unreadable;
}
