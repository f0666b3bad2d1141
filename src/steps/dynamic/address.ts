import { ConfigError, DataError } from '../../base/errors';
import { maskSecrets } from '../../base/secrets';
import { asText } from '../../engine/message/convert';
import type { Exchange } from '../../engine/message/exchange';
import type { Context } from '../../engine/plugin/context';
import type { Expression } from '../../engine/plugin/contracts';
import { EXPRESSION_START, hasExpression } from '../../model/simple-text';
import { type EndpointUri, formatUri, parseUri } from '../../model/uri';
import { joinPath, type Piece } from './path-values';

/** Gives the endpoint for a message: in parts, or as a URI's text where the message supplies the whole of it. */
export type Address = (exchange: Exchange) => Promise<EndpointUri | string>;

type Template = readonly (string | Expression)[];

/** An endpoint as Camel's properties name it: `direct://ship`. */
export function addressOf(uri: EndpointUri | string): string {
  const text = typeof uri === 'string' ? uri : formatUri(uri);
  return maskSecrets(text.replace(/^([^:]*):(\/\/)?/, '$1://'));
}

export function isDynamic({ scheme, path, options }: EndpointUri): boolean {
  return scheme === '' || hasExpression(path) || options.some((pair) => pair.some(hasExpression));
}

/** Cuts text into what is written out and its `${...}`, the latter at odd places. */
export function cutTemplate(text: string): string[] {
  const start = text.search(EXPRESSION_START);
  if (start < 0) return [text];
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    if (text[at] === '{') depth++;
    else if (text[at] === '}' && --depth === 0)
      return [text.slice(0, start), text.slice(start, at + 1), ...cutTemplate(text.slice(at + 1))];
  }
  return [text.slice(0, start), text.slice(start), ''];
}

async function compileTemplate(text: string, context: Context): Promise<Template> {
  const template: (string | Expression)[] = [];
  for (const [index, piece] of cutTemplate(text).entries()) {
    if (piece !== '') template.push(index % 2 === 0 ? piece : await context.expression('simple', piece));
  }
  return template;
}

async function fill(template: Template, exchange: Exchange): Promise<Piece[]> {
  const pieces: Piece[] = [];
  for (const part of template) {
    const isValue = typeof part !== 'string';
    pieces.push({ isValue, text: isValue ? asText(await part(exchange), exchange) : part });
  }
  return pieces;
}

const joined = (pieces: readonly Piece[]): string => pieces.map(({ text }) => text).join('');

/** Where the message supplies the start of the URI, that first value is read as one, and the rest is added to its path. */
function withScheme(pieces: readonly Piece[]): EndpointUri {
  const end = pieces.findIndex((_, index) => joined(pieces.slice(0, index + 1)).includes(':'));
  const [start, rest] = [joined(pieces.slice(0, end + 1)).trim(), pieces.slice(end + 1)];
  if (end < 0) return noEndpoint(joined(pieces));
  const uri = parseUri(start);
  return { ...uri, path: joinPath(uri.scheme, [{ text: uri.path, isValue: false }, ...rest]) };
}

export function noEndpoint(text: string): never {
  throw new DataError(text.trim() === '' ? 'the message names no endpoint' : `"${text}" is not an endpoint URI`, {
    javaClass: 'org.apache.camel.NoSuchEndpointException',
  });
}

/** YAML may give the path among the parameters. */
export async function checkedUri(uri: EndpointUri, context: Context): Promise<EndpointUri> {
  if (uri.options.some(([name]) => hasExpression(name))) {
    throw new ConfigError("an option's name cannot come from a message; write name=${...}");
  }
  if (uri.scheme === '') return uri;
  const { path: pathName } = await context.component(uri);
  const path = uri.path === '' ? uri.options.find(([name]) => name === pathName) : undefined;
  return path ? { ...uri, path: path[1], options: uri.options.filter((pair) => pair !== path) } : uri;
}

/** The path and each option's value are filled in apart, so that no value can add an option. */
export async function compileAddress(uri: EndpointUri, context: Context): Promise<Address> {
  const { scheme } = uri;
  const path = await compileTemplate(uri.path, context);
  const options: [string, Template][] = [];
  for (const [name, value] of uri.options) options.push([name, await compileTemplate(value, context)]);

  return async (exchange) => {
    const pieces = await fill(path, exchange);
    if (scheme === '' && pieces.length === 1 && options.length === 0) return pieces[0].text.trim() || noEndpoint('');
    const base = scheme === '' ? withScheme(pieces) : { scheme, path: joinPath(scheme, pieces), options: [] };
    const filled = [...base.options];
    for (const [name, value] of options) filled.push([name, joined(await fill(value, exchange))]);
    return { ...base, options: filled };
  };
}
