import { ConfigError } from '../../base/errors';
import { maskSecrets } from '../../base/secrets';
import type { OptionValue } from '../../model/definition';
import { type EndpointUri, formatUri } from '../../model/uri';
import type { ExchangePattern } from '../message/exchange';
import { withPattern } from '../message/pattern';
import type { EndpointContext } from '../plugin/context';
import type { Consumer, Poller, Processor } from '../plugin/contracts';
import type { ComponentPlugin } from '../plugin/definitions';
import type { Options, Schema } from '../plugin/options';
import { commonEndpointOptions, defaultsAsOptions, findComponent, readUriOptions } from './endpoint-options';
import { resolveUri } from './endpoint-uri';
import { Placeholders } from './placeholders';
import { pollerOf } from './poller';
import { resolveOptions } from './resolve-options';
import type { Site } from './site';

type SideName = 'consumer' | 'producer';

interface Endpoint<Side extends SideName> {
  readonly side: NonNullable<ComponentPlugin[Side]>;
  readonly options: Options<Schema>;
  readonly context: EndpointContext;
}

/** For the values of a URI, whose placeholders are resolved already: braces that are left in them are text. */
class NoPlaceholders extends Placeholders {
  constructor() {
    super({ overrides: new Map(), environment: {}, files: new Map() });
  }

  override resolve(text: string): string {
    return text;
  }
}

async function rewritten(written: EndpointUri, side: SideName, site: Site): Promise<EndpointUri> {
  let uri = written;
  for (const { rewriteUri } of site.loader.instrumentation) {
    if (!rewriteUri) continue;
    // An endpoint that cannot be served may still be replaced. If it is not, the caller reports it.
    const found = await findComponent(uri, site).catch(() => undefined);
    uri = rewriteUri(uri, side, found?.component);
  }
  return uri;
}

async function openEndpoint<Side extends SideName>(
  given: string | EndpointUri,
  sideName: Side,
  site: Site,
): Promise<Endpoint<Side>> {
  const { loader } = site;
  const written = typeof given === 'string' ? await resolveUri(given, site) : given;
  const uri = await rewritten(written, sideName, site);
  const { component, defaults } = await findComponent(uri, site);
  const side = component[sideName];
  if (!side)
    throw new ConfigError(`${uri.scheme}: ${sideName === 'consumer' ? 'cannot be read from' : 'cannot be sent to'}`);

  const { values, positions, extra } = readUriOptions(uri, component, site);
  const schema = { ...commonEndpointOptions, ...component.options, ...side.options };
  for (const name of Object.keys(values).filter((name) => !(name in schema))) {
    const use = sideName === 'consumer' ? 'sending to' : 'reading from';
    site.problems.add('notice', `${name} has no effect here: it is for ${use} ${uri.scheme}:`, positions[name]);
  }
  const options = await resolveOptions(
    {
      name: `${uri.scheme}:`,
      options: { ...defaultsAsOptions(defaults), ...values },
      source: { at: site.at, options: positions, namespaces: site.namespaces },
    },
    schema,
    { ...site, placeholders: new NoPlaceholders(), literal: uri.literal },
  );

  const whole = { ...uri, path: uri.path || pathFrom(values, component) };
  if (!uri.literal) site.step?.endpoints.push(whole);
  const label = maskSecrets(`${whole.scheme}:${whole.path}`);
  const context = Object.assign(loader.contextAt({ ...site, literal: uri.literal }), {
    uri: whole,
    label,
    extraOptions: extra,
  });
  return { side, options, context };
}

/** YAML may give the path among the parameters. */
function pathFrom(values: Record<string, OptionValue>, component: ComponentPlugin): string {
  const parts = [component.path].flat().map((name) => values[name]);
  return parts.filter((part) => typeof part === 'string').join(':');
}

export async function createProducer(given: string | EndpointUri, site: Site): Promise<Processor> {
  const { side, options, context } = await openEndpoint(given, 'producer', site);
  const send = withPattern(await side.create(options, context), options.exchangePattern as ExchangePattern | undefined);
  const { uri } = context;
  const address = maskSecrets(formatUri({ ...uri, path: `//${uri.path}` }));
  const producer: Processor = (exchange) => {
    exchange.properties.set('CamelToEndpoint', address);
    return send(exchange);
  };
  const wrappers = site.inClause ? [] : (site.build?.producerWrappers ?? []);
  return wrappers.reduceRight((inner, wrap) => wrap(inner, uri), producer);
}

export async function createConsumer(given: string | EndpointUri, site: Site): Promise<Consumer> {
  const { side, options, context } = await openEndpoint(given, 'consumer', site);
  const consumer = await side.create(options, context);
  const pattern = consumer.internal ? undefined : (options.exchangePattern as ExchangePattern | undefined);
  if (pattern) site.build?.routeWrappers.push((steps) => withPattern(steps, pattern));
  return consumer;
}

export async function createPoller(given: string | EndpointUri, site: Site): Promise<Poller> {
  const { side, options, context } = await openEndpoint(given, 'consumer', site);
  return side.poller ? side.poller(options, context) : pollerOf(await side.create(options, context), context);
}

/** The component behind a URI whose values come later. */
export async function checkEndpoint(uri: EndpointUri, site: Site): Promise<ComponentPlugin> {
  const { component } = await findComponent(uri, site);
  readUriOptions(uri, component, site);
  return component;
}
