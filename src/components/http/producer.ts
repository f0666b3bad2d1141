import type { IncomingMessage } from 'node:http';
import { ConfigError, OutageError } from '../../base/errors';
import { parseDuration } from '../../engine/load/scalars';
import type { Content } from '../../engine/message/content';
import type { Exchange } from '../../engine/message/exchange';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { HaltedError } from '../../engine/run/sleep';
import { readBody } from '../http-message/read-body';
import { tlsOf } from '../tls/option';
import { checkedMethod, grouped, receivedHeaders } from '../http-message/wire-headers';
import { httpSettings } from '../http-server/settings';
import { client, type Request, type Transport } from './client';
import { statusFailure, transportFailure } from './failures';
import type { ClientOptions } from './options';
import { authorizationOf, redirected, requestOf } from './request';
import { endpointUrl } from './target';

const MOST_REDIRECTS = 10;
const RESPONSE_TIMEOUTS = ['responseTimeout', 'socketTimeout', 'soTimeout', 'requestTimeout'] as const;

interface Answer {
  readonly request: Request;
  readonly response: IncomingMessage;
  readonly body: Content | null;
}

function timeoutsOf(options: ClientOptions, context: EndpointContext): { connect: number; response: number } {
  const timeouts = {
    connect: options.connectTimeout,
    response: RESPONSE_TIMEOUTS.map((name) => options[name]).find((value) => value !== undefined) ?? 60_000,
  };
  for (const [name, value] of options.httpClient) {
    if (name === 'connectTimeout') timeouts.connect = parseDuration(value);
    else if (RESPONSE_TIMEOUTS.some((known) => known === name)) timeouts.response = parseDuration(value);
    else if (name === 'connectionRequestTimeout') context.notice(`httpClient.${name} has no effect: there is no pool`);
    else throw new ConfigError(`httpClient.${name} is not supported; there is no Java HTTP client to configure`);
  }
  return timeouts;
}

function statusTest(ranges: string): (status: number) => boolean {
  const bounds = ranges.split(',').map((range) => {
    const [, low, high = low] = /^\s*(\d{3})(?:-(\d{3}))?\s*$/.exec(range) ?? [];
    if (!low) throw new ConfigError(`okStatusCodeRange: expected such as 200-299,404, found "${ranges}"`);
    return [Number(low), Number(high)];
  });
  return (status) => bounds.some(([low, high]) => status >= low && status <= high);
}

function takeAnswer(exchange: Exchange, { response, body }: Answer, options: ClientOptions): void {
  const { headers } = exchange;
  if (!options.copyHeaders) headers.clear();
  for (const name of ['Content-Type', 'Content-Length', 'Content-Encoding']) headers.delete(name);
  const taken = receivedHeaders(response).filter(
    ([name]) => !options.skipResponseHeaders || /^content-type$/i.test(name),
  );
  headers.setAll(grouped(taken));
  headers.setAll({ CamelHttpResponseCode: response.statusCode, CamelHttpResponseText: response.statusMessage });
  // It spoke of the bytes of the input, and not of these.
  exchange.properties.delete('CamelCharsetName');
  exchange.body = options.ignoreResponseBody ? null : body;
}

/** Sends each message as a request, and makes the response the message. */
export function httpProducer(
  address: string,
  scheme: string,
  options: ClientOptions,
  context: EndpointContext,
): Processor {
  const endpoint = endpointUrl(address, scheme, context.extraOptions);
  const timeouts = timeoutsOf(options, context);
  const isOk = statusTest(options.okStatusCodeRange);
  const settings = { tls: tlsOf(options.sslContextParameters), keepsAlive: !options.connectionClose };
  const { maxResponseSize } = context.settings(httpSettings);
  const connections = context.service(client);
  authorizationOf(options);
  if (options.httpMethod !== undefined) checkedMethod(options.httpMethod);
  context.mark('irreversible');

  async function follow(exchange: Exchange, first: Request, transport: Transport): Promise<Answer> {
    for (let request = first, redirects = 0; ; redirects++) {
      const response = await connections.send(request, transport);
      const { statusCode = 0, headers } = response;
      const isEmpty = request.method === 'HEAD' || [204, 304].includes(statusCode) || headers['content-length'] === '0';
      if (isEmpty) response.resume();
      const body = isEmpty ? null : await readBody(context, exchange, response, maxResponseSize);
      const next =
        options.followRedirects && redirects < MOST_REDIRECTS && redirected(request, statusCode, headers.location);
      if (!next) return { request, response, body };
      request = next;
    }
  }

  async function call(exchange: Exchange, request: Request): Promise<Answer> {
    if (context.halted.aborted) throw new HaltedError();
    const ending = new AbortController();
    const { signal } = ending;
    const halt = (): void => ending.abort(new HaltedError());
    const details = { javaClass: 'java.net.SocketTimeoutException' };
    const late = (): void => ending.abort(new OutageError(`no whole response within ${timeouts.response} ms`, details));
    const timer = timeouts.response > 0 ? setTimeout(late, timeouts.response) : undefined;
    context.halted.addEventListener('abort', halt);
    try {
      return await follow(exchange, request, { ...settings, connectTimeout: timeouts.connect, signal });
    } catch (error) {
      const failure = transportFailure(request, signal.aborted ? signal.reason : error);
      ending.abort();
      throw failure;
    } finally {
      clearTimeout(timer);
      context.halted.removeEventListener('abort', halt);
    }
  }

  return async (exchange) => {
    const answer = await call(exchange, requestOf(exchange, endpoint, options));
    const { request, response, body } = answer;
    if (options.throwExceptionOnFailure && !isOk(response.statusCode ?? 0))
      throw statusFailure(request, response, body);
    takeAnswer(exchange, answer, options);
  };
}
