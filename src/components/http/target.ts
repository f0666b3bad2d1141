import { ConfigError, DataError } from '../../base/errors';
import type { Exchange } from '../../engine/message/exchange';
import type { EndpointUri } from '../../model/uri';
import { headerText } from '../http-message/headers';
import type { ClientOptions } from './options';

export function httpUrl(text: string, base?: URL): URL | undefined {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
  return url && /^https?:$/.test(url.protocol) ? url : undefined;
}

/** The URL that an endpoint names. */
export function endpointUrl(address: string, scheme: string, query: EndpointUri['options']): URL {
  const url = httpUrl(/^https?:\/\//i.test(address) ? address : `${scheme}://${address}`);
  if (!url || address.startsWith('/')) throw new ConfigError(`"${address}" is no address; write http://HOST:PORT/path`);
  url.search = query.map((pair) => pair.map(encodeURIComponent).join('=')).join('&');
  return url;
}

function below(path: string, added: string): string {
  if (added.split(/[/\\]|%2f|%5c/i).some((segment) => /^(?:\.|%2e){2}$/i.test(segment.replace(/;.*|\s/g, '')))) {
    throw new DataError(`CamelHttpPath is "${added}", which would lead out of the endpoint's path`);
  }
  return `${path.replace(/\/$/, '')}/${added.replace(/^\//, '')}`;
}

/** The URL for one message, by Camel's rules for `CamelHttpUri`, `CamelHttpPath` and `CamelHttpQuery`. */
export function targetOf(endpoint: URL, exchange: Exchange, options: ClientOptions): URL {
  const header = (name: string): string | undefined => headerText(exchange, name);
  const given = options.bridgeEndpoint ? undefined : header('CamelHttpUri');
  const url = httpUrl(given ?? endpoint.href);
  if (!url) {
    throw new DataError(
      'CamelHttpUri is no http or https URL; to pass a request on, set bridgeEndpoint=true, ' +
        'and to make a new one, remove the headers CamelHttp* first',
      { javaClass: 'java.lang.IllegalArgumentException' },
    );
  }
  url.search ||= endpoint.search;
  if (options.skipControlHeaders) return url;
  const path = header('CamelHttpPath');
  if (path) url.pathname = below(url.pathname, path);
  url.search = header('CamelHttpQuery') ?? header('CamelHttpRawQuery') ?? url.search;
  return url;
}

/** A URL for errors and logs. Its query and user may be secret. */
export function shown({ origin, pathname }: URL): string {
  return origin + pathname;
}
