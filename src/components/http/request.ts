import { ConfigError } from '../../base/errors';
import { isSecretName } from '../../base/secrets';
import type { Exchange } from '../../engine/message/exchange';
import { isCredentialOf, noteCredential, headerText } from '../http-message/headers';
import { contentTypeOf, payloadOf } from '../http-message/payload';
import { checkedMethod, headersToSend, type WireHeaders, wireValue } from '../http-message/wire-headers';
import type { Request } from './client';
import type { ClientOptions } from './options';
import { httpUrl, targetOf } from './target';

/** Left in the message by an earlier request or response, and wrong on a new request. */
const STALE = new Set(['accept-encoding', 'cache-control', 'date', 'pragma', 'set-cookie', 'via', 'warning']);

/** The `Authorization` header that an endpoint's options stand for. */
export function authorizationOf({
  authMethod,
  authUsername,
  authPassword,
  authBearerToken,
}: ClientOptions): string | undefined {
  if (authBearerToken !== undefined && authMethod !== 'Basic') return `Bearer ${authBearerToken}`;
  if (authUsername !== undefined && authMethod !== 'Bearer') {
    return `Basic ${Buffer.from(`${authUsername}:${authPassword ?? ''}`).toString('base64')}`;
  }
  if (authMethod ?? authPassword) throw new ConfigError('Basic needs authUsername, and Bearer needs authBearerToken');
  return undefined;
}

function methodOf(exchange: Exchange, url: URL, options: ClientOptions): string {
  const given = options.httpMethod ?? headerText(exchange, 'CamelHttpMethod');
  if (given !== undefined) return checkedMethod(given);
  return url.search || exchange.body === null ? 'GET' : 'POST';
}

function carriesBody(method: string, { getWithBody, deleteWithBody }: ClientOptions): boolean {
  if (method === 'GET') return getWithBody;
  return method === 'DELETE' ? deleteWithBody : !['HEAD', 'OPTIONS', 'TRACE'].includes(method);
}

/** The request for a message. The endpoint's own credentials go only to the endpoint's own server. */
export function requestOf(exchange: Exchange, endpoint: URL, options: ClientOptions): Request {
  const url = targetOf(endpoint, exchange, options);
  const method = methodOf(exchange, url, options);
  const payload = carriesBody(method, options) ? payloadOf(exchange, contentTypeOf(exchange)) : undefined;
  const own = {
    authorization: url.origin === endpoint.origin ? authorizationOf(options) : undefined,
    host: options.customHostHeader ?? (options.preserveHostHeader ? headerText(exchange, 'Host') : undefined),
    'user-agent': options.userAgent,
    'content-type': payload?.contentType,
    'content-length': payload?.size.toString(),
  };
  const set = new Map(Object.entries(own).flatMap(([name, value]) => (value ? [[name, wireValue(value)]] : [])));
  const inQuery = new Set([...url.searchParams.keys()].map((name) => name.toLowerCase()));
  const headers = headersToSend(exchange, (name) => {
    if (options.skipRequestHeaders || set.has(name) || STALE.has(name)) return false;
    if (options.bridgeEndpoint && inQuery.has(name)) return false;
    return options.forwardCredentials || !isCredentialOf(exchange, 'caller', name);
  });
  for (const name of Object.keys(headers)) noteCredential(exchange, 'service', name);
  return { url, method, payload, headers: { ...headers, ...Object.fromEntries(set) } };
}

/** The request that a redirect asks for, or nothing if it is not to be followed. */
export function redirected(request: Request, status: number, location: string | undefined): Request | undefined {
  const url = location && [301, 302, 303, 307, 308].includes(status) ? httpUrl(location, request.url) : undefined;
  if (!url || (request.url.protocol === 'https:' && url.protocol !== 'https:')) return undefined;
  // Browsers turn a redirected POST into a GET. That would report a body as delivered which nobody took.
  if (status < 303 && request.payload) return undefined;
  const becomesGet = status === 303 && request.method !== 'HEAD';
  const stays = (name: string): boolean =>
    !(becomesGet && /^content-/i.test(name)) &&
    !(url.origin !== request.url.origin && (isSecretName(name) || name === 'host'));
  const headers: WireHeaders = Object.fromEntries(Object.entries(request.headers).filter(([name]) => stays(name)));
  return becomesGet ? { url, headers, method: 'GET', payload: undefined } : { ...request, url, headers };
}
