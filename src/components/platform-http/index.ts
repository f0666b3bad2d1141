import { ConfigError } from '../../base/errors';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Consumer } from '../../engine/plugin/contracts';
import { defineComponent } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { tlsOf, tlsOption } from '../http-message/tls';
import { parseAddress } from '../http-server/address';
import { corsHeaders } from './cors';
import { PathPattern } from './path-pattern';
import { type Place, servers } from './servers';

const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'TRACE'];
const NO_THREADS = 'requests share the event loop';
const REREADABLE = 'a body can always be read again';
const OWN_FILTER = 'use removeHeaders; Camel* headers never cross HTTP';

const commonOptions = {
  httpMethodRestrict: option.list('The methods that it serves; all by default.'),
  matchOnUriPrefix: option.boolean('Also serves all paths below its own.').default(false),
  consumes: option.list('The media types that a request may have. Others are answered with 415.'),
  produces: option.list("The media types of replies; the first is a reply's, unless the route sets `Content-Type`."),
  enableCORS: option.boolean('Lets web pages of any origin call it.').default(false),
  returnHttpRequestHeaders: option
    .boolean("Copies the request's headers, bar credentials, to the reply.")
    .default(false),
  muteException: option.refused('a failure never shows its cause to a caller; use onException to reply', true),
  transferException: option.refused('Java exceptions cannot be serialised', false),
  headerFilterStrategy: option.refused(OWN_FILTER),
  useStreaming: option.ignored('large bodies always go through a file'),
  disableStreamCache: option.ignored(REREADABLE),
  chunked: option.ignored('a reply always states its length'),
  async: option.ignored(NO_THREADS),
};

type Common = Options<typeof commonOptions>;

export function checkedMethods(written: readonly string[]): string[] {
  const methods = written.map((method) => method.toUpperCase());
  const unknown = methods.find((method) => !METHODS.includes(method));
  if (unknown) throw new ConfigError(`${unknown} is no HTTP method; there are ${METHODS.join(', ')}`);
  return methods;
}

function serve(path: string, options: Common, place: Place | undefined, context: EndpointContext): Consumer {
  const binding = {
    route: context.route,
    at: context.at,
    pattern: new PathPattern(path, options.matchOnUriPrefix),
    methods: checkedMethods(options.httpMethodRestrict),
    relativePath: context.uri.scheme !== 'platform-http',
    consumes: options.consumes,
    accepted: options.produces,
    replyType: options.produces.find((type) => !type.includes('*')),
    returnsRequestHeaders: options.returnHttpRequestHeaders,
    cors: options.enableCORS ? corsHeaders() : undefined,
  };
  return context.service(servers).serve(binding, place, context);
}

export const platformHttpComponent = defineComponent({
  name: 'platform-http',
  aliases: ['servlet'],
  doc: "Serves a path on the engine's HTTP server, or in the server of the host that embeds it.",
  path: 'path',
  options: {
    path: option.text('Such as `/orders/{id}`. Each `{name}` becomes a header.').default('/'),
    ...commonOptions,
    servletName: option.ignored('there is one server'),
  },
  consumer: { create: (options, context) => serve(options.path, options, undefined, context) },
});

const addressedOptions = {
  httpUri: option.text('Such as `http://0.0.0.0:8080/orders/{id}`.').required(),
  ...commonOptions,
  restletMethod: option.list('The same as `httpMethodRestrict`.'),
  restletMethods: option.list('The same as `httpMethodRestrict`.'),
  sslContextParameters: tlsOption,
  handlers: option.refused('Java handlers cannot run; check callers in the route, or mount it in a server of your own'),
  securityConfiguration: option.refused('check callers in the route, or mount it in a server of your own'),
  sessionSupport: option.refused('there are no sessions', false),
  continuationTimeout: option.ignored('the setting guanaco.http.replyTimeout limits every request'),
  useContinuation: option.ignored(NO_THREADS),
  enableJmx: option.ignored('there is no JMX'),
  sendServerVersion: option.ignored('no version is sent'),
  optionsEnabled: option.ignored('OPTIONS reaches a route that serves all methods'),
  keepAlive: option.ignored('connections are always kept alive'),
};

function placeOf({ httpUri, sslContextParameters }: Options<typeof addressedOptions>): Place & { path: string } {
  const [, scheme = 'http', host, port, path = '/'] =
    /^(?:(https?):\/\/)?(\[[^\]]*\]|[\w.-]+)(?::(\d+))?(\/.*)?$/i.exec(httpUri) ?? [];
  if (!host) throw new ConfigError(`"${httpUri}" is no address to serve; write it as http://HOST:PORT/path`);
  const tls = tlsOf(sslContextParameters);
  const isSecure = scheme.toLowerCase() === 'https';
  if (isSecure !== (tls !== undefined)) {
    throw new ConfigError('https and sslContextParameters, a bean with key and cert, go together');
  }
  return { ...parseAddress(`${host}:${port ?? (isSecure ? 443 : 80)}`), tls, path };
}

export const jettyComponent = defineComponent({
  name: 'jetty',
  aliases: ['undertow', 'netty-http', 'netty4-http', 'restlet'],
  doc: 'Like `platform-http:`, on the address and port that the URI names. To call a server, use `http:`.',
  path: 'httpUri',
  options: addressedOptions,
  consumer: {
    create(options, context) {
      const { path, ...place } = placeOf(options);
      const named = [...options.httpMethodRestrict, ...options.restletMethod, ...options.restletMethods];
      const httpMethodRestrict = named.length === 0 && context.uri.scheme === 'restlet' ? ['GET'] : named;
      return serve(path, { ...options, httpMethodRestrict }, place, context);
    },
  },
});
