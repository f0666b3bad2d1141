import { ConfigError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import { textOf } from '../../model/definition';
import { MissingError } from '../../model/problems';
import { hasExpression } from '../../model/simple-text';
import { type EndpointUri, parseQuery, parseUri, splitUnshielded } from '../../model/uri';
import { findComponent, readUriOptions } from './endpoint-options';
import type { Site } from './site';

/**
 * Reads a URI as a route wrote it. A placeholder in an option's value stays that option's value, whatever it holds;
 * one in front of the `?` may supply a whole URI.
 */
export async function resolveUri(written: string, site: Site): Promise<EndpointUri> {
  if (site.literal) return { ...parseUri(written), literal: true };
  const [address, ...rest] = splitUnshielded(written.trim(), '?');
  const query = parseQuery(rest.join('?'));
  try {
    const base = await followReference(parseAddress(site.placeholders.resolve(address) ?? ''), site);
    return { ...base, options: [...base.options, ...query.flatMap((pair) => resolvePair(pair, site))] };
  } catch (error) {
    if (error instanceof MissingError) await checkNames(address, query, site);
    throw error;
  }
}

/** Where even the scheme is an expression, as it may be in `toD`, the scheme is empty and the path holds it all. */
export function parseAddress(text: string): EndpointUri {
  const [address, ...query] = splitUnshielded(text.trim(), '?');
  if (!hasExpression(splitUnshielded(address, ':')[0])) return parseUri(text);
  return { scheme: '', path: address, options: parseQuery(query.join('?')) };
}

function resolvePair([name, value]: [string, string], { placeholders }: Site): [string, string][] {
  if (value === '' && name.includes('{{')) return parseQuery(placeholders.resolve(name) ?? '');
  const resolved = placeholders.resolve(value);
  return resolved === undefined ? [] : [[name, /^RAW\((.*)\)$/s.exec(resolved)?.[1] ?? resolved]];
}

/** Even where a property is missing, a wrong scheme or option can be told. */
async function checkNames(address: string, options: [string, string][], site: Site): Promise<void> {
  const scheme = /^([\w+.-]+)(:|$)/.exec(address)?.[1];
  if (scheme === undefined || scheme === 'ref') return;
  const { component } = await findComponent({ scheme, path: address.slice(scheme.length + 1) }, site);
  readUriOptions({ scheme, path: '', options: options.filter(([name]) => !name.includes('{{')) }, component, site);
}

async function followReference(uri: EndpointUri, site: Site): Promise<EndpointUri> {
  if (uri.scheme !== 'ref') return uri;
  const { namedEndpoints } = site.loader;
  const named = namedEndpoints.get(uri.path);
  if (!named) throw new MissingError(`no endpoint has the id ${uri.path}${suggest(uri.path, namedEndpoints.keys())}`);
  const written = textOf(named, 'uri') ?? '';
  if (written.startsWith('ref:')) throw new ConfigError(`the endpoint ${uri.path} refers to another; give its URI`);
  const target = await resolveUri(written, { ...site, at: named.source.at });
  return { ...target, options: [...target.options, ...uri.options] };
}
