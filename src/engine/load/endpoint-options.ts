import { ConfigError } from '../../base/errors';
import type { Position } from '../../base/position';
import { suggest } from '../../base/suggest';
import { Given, type OptionValue } from '../../model/definition';
import { AlreadyReported, MissingError } from '../../model/problems';
import type { EndpointUri } from '../../model/uri';
import { type ComponentPlugin, ConfiguredComponent } from '../plugin/definitions';
import { option, type Schema } from '../plugin/options';
import { camelCase } from './scalars';
import type { Site } from './site';
import { unknownName } from './unsupported';

/** The options that Camel gives every endpoint. A component that declares one of these names has its own way. */
export const commonEndpointOptions: Schema = {
  exchangePattern: option.choice(['InOnly', 'InOut'], 'The pattern of the messages that it starts, or of this send.'),
  lazyStartProducer: option.ignored('connections are made when they are first needed'),
  synchronous: option.ignored('steps always wait for each other'),
  basicPropertyBinding: option.ignored('options are always bound in the same way'),
  bridgeErrorHandler: option.refused('a source that fails backs off and tries again', false),
  exceptionHandler: option.refused('subscribe to the events of the engine instead'),
};

export interface FoundComponent {
  readonly component: ComponentPlugin;
  /** From the bean whose id is the scheme. */
  readonly defaults: Readonly<Record<string, unknown>>;
}

/** A scheme is the id of a component's bean, or else the name of a component. */
export async function findComponent(
  { scheme, path }: Pick<EndpointUri, 'scheme' | 'path'>,
  site: Site,
): Promise<FoundComponent> {
  if (scheme === '') throw new ConfigError('this URI begins with an expression; use toD to send to it');
  const { registry, beans } = site.loader;
  const named = registry.find('component', scheme);
  // No class of the project's can stand for a Java component, so such a scheme is not merely missing.
  const bean = beans.isBuiltIn(scheme) ? await beans.get(scheme) : undefined;
  const configured = bean instanceof ConfiguredComponent ? bean : undefined;
  const component = configured ? registry.find('component', configured.scheme) : named;
  if (component) return { component, defaults: configured?.defaults ?? {} };
  // The only components that a bean can define are those of a broker.
  if (beans.isAwaited(scheme) && /^(?:queue|topic):/.test(path)) {
    throw new MissingError(`there is no OSGi registry; define the bean ${scheme}, such as a JmsComponent`);
  }
  throw new ConfigError(unknownName('component', scheme, registry.names('component')), {
    at: site.problems.locate(scheme, site.at),
    javaClass: 'org.apache.camel.NoSuchEndpointException',
  });
}

export function allOptionsOf({ options, consumer, producer }: ComponentPlugin): Schema {
  return { ...commonEndpointOptions, ...consumer?.options, ...producer?.options, ...options };
}

export interface UriOptions {
  readonly values: Record<string, OptionValue>;
  readonly positions: Record<string, Position>;
  readonly extra: EndpointUri['options'];
}

function pathOptions(path: string, component: ComponentPlugin): [string, string][] {
  if (path === '') return [];
  const names = [component.path].flat();
  const parts = path.split(':');
  const used = names.slice(-parts.length);
  return used.map((name, index) => [name, index < used.length - 1 ? parts[index] : parts.slice(index).join(':')]);
}

/** Sorts the parts of a URI under the component's option names, and refuses names that it does not have. */
export function readUriOptions(uri: EndpointUri, component: ComponentPlugin, site: Site): UriOptions {
  const schema = allOptionsOf(component);
  const declared = (name: string): boolean => Object.hasOwn(schema, name);
  const values: Record<string, OptionValue> = {};
  const positions: Record<string, Position> = {};
  const extra: (readonly [string, string])[] = [];
  let failed = false;
  for (const [written, text] of uri.options) {
    const name = camelCase(written.replace(/^consumer\./, ''));
    const [, group, key] = /^([^.]*)\.(.*)$/.exec(written) ?? [];
    const at = site.problems.locate(written, site.at);
    if (declared(name)) {
      const earlier = values[name];
      values[name] = schema[name].spec.kind === 'list' && typeof earlier === 'string' ? `${earlier},${text}` : text;
      positions[name] = at;
    } else if (declared(group) && schema[group].spec.kind === 'map') {
      values[group] = new Map([...((values[group] as Map<string, string> | undefined) ?? []), [key, text]]);
      positions[group] = at;
    } else if (component.lenient) {
      extra.push([written, text]);
    } else {
      site.problems.add('error', `${uri.scheme}: has no option "${written}"${suggest(name, Object.keys(schema))}`, at);
      failed = true;
    }
  }
  if (failed) throw new AlreadyReported();
  return { values: { ...values, ...Object.fromEntries(pathOptions(uri.path, component)) }, positions, extra };
}

export function defaultsAsOptions(defaults: FoundComponent['defaults']): Record<string, OptionValue> {
  const present = Object.entries(defaults).filter(([, value]) => value !== undefined);
  return Object.fromEntries(present.map(([name, value]) => [name, new Given(value)]));
}
