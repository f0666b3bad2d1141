import { ConfigError, GuanacoError } from '../../base/errors';
import { failureSite } from '../../engine/errors/failure-site';
import { parseAddress } from '../../engine/load/endpoint-uri';
import type { Exchange } from '../../engine/message/exchange';
import type { Context } from '../../engine/plugin/context';
import type { Expression, Processor } from '../../engine/plugin/contracts';
import { option } from '../../engine/plugin/options';
import { hasExpression } from '../../model/simple-text';
import { type EndpointUri, splitUnshielded } from '../../model/uri';
import { itemsOf, listOf } from '../items';
import { textOf } from '../values';
import { checkedUri, compileAddress, cutTemplate, isDynamic, noEndpoint } from './address';

/** The options with which Camel tunes sends whose endpoint comes late. */
export const lateEndpointOptions = {
  cacheSize: option.ignored('the 1,000 most recently used endpoints are kept'),
  allowOptimisedComponents: option.ignored("values are always kept apart from an endpoint's syntax"),
  autoStartComponents: option.ignored('an endpoint is opened when it is first needed'),
};

/** One endpoint that a message is to be sent to. */
export interface Target {
  readonly uri: EndpointUri | string;
  readonly send: Processor;
  /** Makes the endpoint, if that was not done at load. It throws as `send` would. */
  open?(): Promise<void>;
}

/** The endpoints for a message; nothing if the expression has no value. */
export type Targets = (exchange: Exchange) => Promise<Target[] | undefined>;

/** Whether sending failed because the endpoint could not be made, and not for anything that happened behind it. */
export function isInvalidEndpoint(error: unknown): boolean {
  const isOfKind =
    error instanceof GuanacoError && /(ResolveEndpointFailed|NoSuchEndpoint)Exception$/.test(error.javaClass ?? '');
  return isOfKind && failureSite(error) === undefined;
}

export function skipInvalid(error: unknown, context: Context): void {
  if (!isInvalidEndpoint(error)) throw error;
  context.logger.warn(
    { route: context.route.id, step: context.step.id },
    `an endpoint is skipped: ${(error as Error).message}`,
  );
}

function lateTarget(uri: EndpointUri | string, context: Context): Target {
  return { uri, send: (exchange) => context.send(uri, exchange), open: () => context.open(uri) };
}

/** Lets the checks across routes see what a send may reach, as far as the written part of its URI tells. */
function noteReach(uri: EndpointUri, context: Context): void {
  if (uri.scheme !== '') context.step.endpoints.push(uri);
  if (!['', 'direct', 'direct-vm', 'file', 'log', 'bean', 'xslt', 'validator', 'dao', 'sql'].includes(uri.scheme))
    context.mark('irreversible');
  if (uri.scheme === 'dao') context.mark('database-write');
}

/** The endpoint that a URI with `${...}` in it gives. One that needs nothing late is opened at load. */
export async function compileTarget(
  written: EndpointUri,
  context: Context,
): Promise<(exchange: Exchange) => Promise<Target>> {
  const uri = isDynamic(written) ? await checkedUri(written, context) : written;
  const component = isDynamic(uri) && uri.scheme !== '' ? await context.component(uri) : undefined;
  const fixed = isDynamic(uri) ? component?.producer?.toStatic?.(uri) : uri;
  if (fixed) {
    const target = Promise.resolve({ uri: fixed, send: await context.producer(fixed) });
    return () => target;
  }
  if (component && !component.producer) throw new ConfigError(`${uri.scheme}: cannot be sent to`);
  noteReach(uri, context);
  const address = await compileAddress(uri, context);
  return async (exchange) => lateTarget(await address(exchange), context);
}

/** The text of an expression that spells URIs out, if it does: a constant, or a Simple template that is more than one value. */
export function writtenText({ language, text }: Expression): string | undefined {
  if (text === undefined || (language !== 'simple' && language !== 'constant')) return undefined;
  return language === 'simple' && isOneValue(text.trim()) ? undefined : text.trim();
}

function isOneValue(text: string): boolean {
  return cutTemplate(text)[1] === text;
}

function listed(expression: Expression, delimiter: string, context: Context): Targets {
  return async (exchange) => {
    const value = await expression(exchange);
    if (value === null || value === undefined) return undefined;
    const isText = exchange.reader.isEncoded(value);
    const items = await listOf(itemsOf(isText ? textOf(value, exchange) : value, delimiter, exchange));
    const uris = items.map((item) => textOf(item, exchange).trim()).filter((uri) => uri !== '');
    return uris.map((uri) => lateTarget(uri, context));
  };
}

async function compileEntry(
  text: string,
  expression: Expression,
  delimiter: string,
  lenient: boolean,
  context: Context,
): Promise<Targets> {
  const isTemplate = expression.language === 'simple' && hasExpression(text);
  if (isTemplate && isOneValue(text)) {
    return listed(await context.expression('simple', text), delimiter, context);
  }
  if (!isTemplate) {
    const fixed = lenient ? lateTarget(text, context) : { uri: text, send: await context.producer(text) };
    return () => Promise.resolve([fixed]);
  }
  const target = await compileTarget(parseAddress(text), context);
  return async (exchange) => [await target(exchange)];
}

/**
 * The endpoints that an expression names. Where the route spells them out, values are kept apart from their syntax, as
 * in `toD`. With `lenient`, one that cannot be made is no error at load.
 */
export async function compileTargets(
  expression: Expression,
  delimiter: string,
  lenient: boolean,
  context: Context,
): Promise<Targets> {
  const text = writtenText(expression);
  if (text === undefined) return listed(expression, delimiter, context);
  const entries: Targets[] = [];
  for (const entry of ['false', 'single'].includes(delimiter) ? [text] : splitUnshielded(text, delimiter)) {
    if (entry.trim() !== '') entries.push(await compileEntry(entry.trim(), expression, delimiter, lenient, context));
  }
  return async (exchange) => {
    const targets: Target[] = [];
    for (const entry of entries) targets.push(...((await entry(exchange)) ?? []));
    return targets;
  };
}

export function onlyTarget(targets: readonly Target[] | undefined): Target {
  return targets?.[0] ?? noEndpoint('');
}
