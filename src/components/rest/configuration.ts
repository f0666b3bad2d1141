import { ConfigError } from '../../base/errors';
import type { DeclarationContext } from '../../engine/plugin/context';
import { defineDeclaration } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { joinPaths } from '../platform-http/path-pattern';
import { servers } from '../platform-http/servers';
import { gateOf } from './handlers';
import { restApi } from './operation';
import { addDocument } from './routes';
import { inheritedOptions } from './schema';

const ONE_SERVER = 'there is one HTTP server and one client';
const TUNING =
  '`handlers` names beans that check callers. Those that size threads and buffers are ignored, and any other is refused.';

const options = {
  ...inheritedOptions,
  host: option.text('The address to listen on, unless `guanaco.http.host` is set; loopback by default.'),
  port: option.integer('The port, unless `guanaco.http.port` is set; 8080 by default.', { min: 0, max: 65535 }),
  contextPath: option.text('Put in front of the path of every operation.'),
  apiContextPath: option.text('Where the OpenAPI document is served, below `contextPath`.'),
  apiProperty: option.map('For that document: `api.title`, `api.version`, `api.description` and so on.'),
  corsHeaders: option.map('Replace or add to the headers of `enableCORS`.'),
  dataFormatProperty: option.map('`prettyPrint` indents JSON replies. Others are ignored.'),
  componentProperty: option.map(TUNING),
  endpointProperty: option.map(TUNING),
  consumerProperty: option.map(TUNING),
  component: option.ignored('the server of platform-http: is always used'),
  scheme: option.refused('let a proxy end TLS, or mount the routes in an https server of your own', 'http'),
  producerComponent: option.ignored(ONE_SERVER),
  apiComponent: option.ignored(ONE_SERVER),
  hostNameResolver: option.ignored('the address is that of host'),
  inlineRoutes: option.ignored('each operation is a route of its own'),
  bindingPackageScan: option.ignored('bodies are plain objects'),
  jsonDataFormat: option.ignored('bodies are plain objects'),
  xmlDataFormat: option.ignored('bodies are plain objects'),
  apiHost: option.ignored('the OpenAPI document names no host'),
  useXForwardHeaders: option.ignored('the OpenAPI document names no host'),
  apiVendorExtension: option.ignored('the OpenAPI document has no extensions'),
  apiContextListing: option.ignored('there is one OpenAPI document'),
  apiContextIdPattern: option.ignored('there is one OpenAPI document'),
  apiContextRouteId: option.ignored('the route of the OpenAPI document is numbered like any other'),
};

function serverProperties(given: Options<typeof options>): [name: string, value: string][] {
  return [...given.componentProperty, ...given.endpointProperty, ...given.consumerProperty];
}

/** A property such as `filters` may be all that keeps callers out, so only harmless ones are let pass. */
function checkProperties(given: Options<typeof options>, context: DeclarationContext): void {
  for (const [name] of serverProperties(given)) {
    if (name === 'handlers') continue;
    if (!/thread|pool|buffer|workerCount|bossCount|jmx|chunked|StreamCache|servletName|muteException/i.test(name)) {
      throw new ConfigError(`the property ${name} is not supported; ${ONE_SERVER}, with the settings guanaco.http.*`);
    }
    context.notice(`the property ${name} has no effect: ${ONE_SERVER}`);
  }
  for (const name of given.dataFormatProperty.keys()) {
    if (!name.endsWith('prettyPrint')) context.notice(`the property ${name} has no effect: bodies are plain objects`);
  }
}

export const restConfigurationDeclaration = defineDeclaration({
  name: 'restConfiguration',
  doc: 'Where the `rest` operations of the project are served, and what they inherit.',
  early: true,
  options,
  async declare(given, context) {
    const api = context.service(restApi);
    if (api.configuration) throw new ConfigError('a project takes one restConfiguration');
    const prettyPrint = [...given.dataFormatProperty].some(
      ([name, value]) => name.endsWith('prettyPrint') && value === 'true',
    );
    api.configuration = { ...given, prettyPrint };
    context.service(servers).preferred = { host: given.host, port: given.port };
    checkProperties(given, context);
    const handlers = serverProperties(given).flatMap(([name, value]) => (name === 'handlers' ? value : []));
    if (handlers.length > 0) api.configuration = { ...api.configuration, gate: await gateOf(handlers.join(), context) };
    if (!given.apiContextPath) return;
    const { openApiDocument } = await import('./openapi');
    await addDocument(context, joinPaths(given.apiContextPath), () => openApiDocument(api, context.name));
  },
});
