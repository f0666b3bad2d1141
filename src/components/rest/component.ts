import { ConfigError, DataError } from '../../base/errors';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Consumer, Processor } from '../../engine/plugin/contracts';
import { defineComponent } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { formatOption } from '../../model/uri';
import { headerText } from '../http-message/headers';
import { checkedMethods } from '../platform-http';
import type { Binding } from '../platform-http/binding';
import { corsHeaders } from '../platform-http/cors';
import { joinPaths, PathPattern } from '../platform-http/path-pattern';
import { servers } from '../platform-http/servers';
import { type Operation, operationKey, restApi } from './operation';

const ONE_SERVER = 'there is one HTTP server and one client';

const options = {
  operation: option.text('`method:path`, such as `get:/orders/{id}`.'),
  method: option.text('The method, if the URI does not give it.'),
  path: option.text('The path, if the URI does not give it.'),
  uriTemplate: option.text('The rest of the path.'),
  consumes: option.list('The media types of requests.'),
  produces: option.list('The media types of replies.'),
  description: option.ignored('only the operations of rest are in the OpenAPI document'),
  routeId: option.ignored('give the route an id'),
  inType: option.ignored('bodies are plain objects'),
  outType: option.ignored('bodies are plain objects'),
  componentName: option.ignored(ONE_SERVER),
  consumerComponentName: option.ignored(ONE_SERVER),
  producerComponentName: option.ignored(ONE_SERVER),
};

const producerOptions = {
  host: option.text('The server to call, such as `https://shop.example:8443`; by default that of `restConfiguration`.'),
  queryParameters: option.text(
    'A query, in which `{name}` stands for a header and `{name?}` for one that may be absent.',
  ),
  bindingMode: option.refused('use marshal and unmarshal around it', 'off'),
};

type Given = Options<typeof options>;

function methodAndPath(given: Given): { method: string; path: string } {
  const [, inUri, inPath] = /^([^:]*)(?::(.*))?$/s.exec(given.operation ?? '')!;
  const method = inUri || given.method;
  if (!method) throw new ConfigError('rest: needs a method and a path, such as rest:get:/orders');
  // Only a path that does not come from the rest DSL has a colon for a slash.
  const path = inPath?.startsWith('/') ? inPath.replace(/:(?=[/{])/, '/') : inPath?.replace(':', '/');
  return { method: checkedMethods([method])[0], path: joinPaths(path ?? given.path, given.uriTemplate) };
}

async function consumer(given: Given, context: EndpointContext): Promise<Consumer> {
  const { bindReply, bindRequest } = await import('./binding');
  const { method, path } = methodAndPath(given);
  const { operations, configuration } = context.service(restApi);
  const { consumes, produces } = given;
  const operation: Operation = operations.get(operationKey(method, path)) ?? {
    ...{ method, path, consumes, produces, parameters: [] },
    enableCORS: configuration?.enableCORS,
    clientRequestValidation: configuration?.clientRequestValidation,
  };
  const prettyPrint = configuration?.prettyPrint ?? false;
  const binding: Binding = {
    route: context.route,
    at: context.at,
    pattern: new PathPattern(joinPaths(configuration?.contextPath, path), false),
    methods: [method],
    ...(operation.clientRequestValidation && { consumes: operation.consumes, accepted: operation.produces }),
    cors: operation.enableCORS ? corsHeaders(configuration?.corsHeaders) : undefined,
    gate: configuration?.gate,
    beforeRoute: (exchange, call) => bindRequest(operation, exchange, call),
    beforeReply: (exchange, call, type) => bindReply(operation, exchange, call, { type, prettyPrint }),
  };
  return context.service(servers).serve(binding, undefined, context);
}

/** Fills in each `{name}`. A value stays one segment or one parameter. */
function filled(template: string, header: (name: string) => string | undefined): string {
  return template.replace(/\{([^{}?]+)\??\}/g, (_, name: string) => {
    const value = header(name);
    if (value === undefined) throw new DataError(`the header ${name} is missing, and rest: needs it for ${template}`);
    return encodeURIComponent(value);
  });
}

async function producer(given: Given & Options<typeof producerOptions>, context: EndpointContext): Promise<Processor> {
  const { method, path } = methodAndPath(given);
  const { host: name, port = 80, contextPath } = context.service(restApi).configuration ?? {};
  const host = given.host ?? (name && `${name}:${port}`);
  if (!host) throw new ConfigError('rest: needs the option host, or a restConfiguration with one');
  const send = await context.producer(
    `${/^https?:/.test(host) ? '' : 'http://'}${host}?${formatOption('httpMethod', method)}&bridgeEndpoint=true`,
  );
  const template = joinPaths(given.host ? undefined : contextPath, path);
  return async (exchange) => {
    const { headers } = exchange;
    const header = (key: string): string | undefined => headerText(exchange, key);
    const isGiven = (pair: string): boolean =>
      [...pair.matchAll(/\{([^{}?]+)\?\}/g)].every(([, key]) => headers.has(key));
    const query = (given.queryParameters ?? '').split('&').filter(isGiven).join('&');
    headers.setAll({ CamelHttpPath: filled(template, header), CamelHttpQuery: filled(query, header) });
    if (given.consumes.length > 0 && !headers.has('Accept')) headers.set('Accept', given.consumes.join(', '));
    if (given.produces.length > 0 && !headers.has('Content-Type')) headers.set('Content-Type', given.produces[0]);
    try {
      await send(exchange);
    } finally {
      for (const control of ['CamelHttpPath', 'CamelHttpQuery']) exchange.headers.delete(control);
    }
  };
}

export const restComponent = defineComponent({
  name: 'rest',
  doc: 'Serves one method and path on the server of `platform-http:`, or calls one on another server.',
  path: 'operation',
  options,
  consumer: { create: consumer },
  producer: { options: producerOptions, create: producer },
});
