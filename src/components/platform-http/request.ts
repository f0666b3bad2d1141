import { ConfigError } from '../../base/errors';
import { EncodedContent } from '../../engine/message/content';
import type { Exchange } from '../../engine/message/exchange';
import type { EngineContext } from '../../engine/plugin/context';
import { isInternal, noteCredential } from '../http-message/headers';
import { essenceOf } from '../http-message/media-type';
import { readBody } from '../http-message/read-body';
import { grouped, receivedHeaders } from '../http-message/wire-headers';
import { httpSettings } from '../http-server/settings';
import { type Binding, type Call, Refusal } from './binding';
import { segmentsOf } from './path-pattern';
import { readParameters } from './parameters';

async function bodyOf(engine: EngineContext, exchange: Exchange, { request }: Call): Promise<unknown> {
  const { maxRequestSize, requestTimeout } = engine.settings(httpSettings);
  const { 'content-length': length = '0', 'transfer-encoding': chunked } = request.headers;
  if (length === '0' && !chunked) return null;
  if (request.readableDidRead) {
    throw new ConfigError('the server has read the body already; mount the handler in front of its body parsers');
  }
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    const refuse = (): void => reject(new Refusal(408, 'the body did not arrive in time'));
    if (requestTimeout > 0) timer = setTimeout(refuse, requestTimeout);
  });
  try {
    return await Promise.race([readBody(engine, exchange, request, maxRequestSize), late]);
  } finally {
    clearTimeout(timer);
  }
}

function formFields({ body }: Exchange, { request }: Call): [string, string][] {
  const isForm = essenceOf(request.headers['content-type'] ?? '') === 'application/x-www-form-urlencoded';
  if (!isForm || !(body instanceof EncodedContent)) return [];
  const text = body.bytes().toString('latin1');
  // curl labels every body as a form unless it is told otherwise.
  return /^[\w%]/.test(text) && text.includes('=') ? readParameters(text, body.charset) : [];
}

/** Makes a request the body and headers of a message, as Camel's HTTP consumers do. */
export async function readRequest(
  engine: EngineContext,
  exchange: Exchange,
  binding: Binding,
  call: Call,
): Promise<void> {
  const { request, url, pathParameters } = call;
  exchange.pattern = 'InOut';
  exchange.body = await bodyOf(engine, exchange, call);
  const query = url.search.slice(1);
  const parameters = [...readParameters(query), ...formFields(exchange, call)].filter(
    ([name]) => !isInternal(name) && !/^content-(?:type|encoding)$/i.test(name),
  );
  const { headers } = exchange;
  headers.setAll(grouped([...receivedHeaders(request), ...parameters])).setAll(pathParameters);
  for (const [name] of headers) noteCredential(exchange, 'caller', name);
  headers.setAll({
    CamelHttpMethod: request.method,
    CamelHttpUri: url.pathname + url.search,
    CamelHttpUrl: url.origin + url.pathname,
    CamelHttpPath: binding.relativePath ? pathBelow(binding, url) : url.pathname,
    ...(query && { CamelHttpQuery: query, CamelHttpRawQuery: query }),
  });
}

function pathBelow({ pattern }: Binding, { pathname }: URL): string {
  if (pattern.parameters.length > 0) return pathname;
  const below = segmentsOf(pathname).slice(pattern.length);
  return below.map((segment) => `/${segment}`).join('') + (pathname.endsWith('/') && pathname !== '/' ? '/' : '');
}
