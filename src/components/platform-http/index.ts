import { ConfigError } from '../../base/errors';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Consumer } from '../../engine/plugin/contracts';
import { defineComponent } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { corsHeaders } from './cors';
import { PathPattern } from './path-pattern';
import { type Place, servers } from './servers';

const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'TRACE'];
export const NO_THREADS = 'requests share the event loop';
const REREADABLE = 'a body can always be read again';
const OWN_FILTER = 'use removeHeaders; Camel* headers never cross HTTP';

export const commonOptions = {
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

export function serve(path: string, options: Common, place: Place | undefined, context: EndpointContext): Consumer {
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
