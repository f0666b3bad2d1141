import { andThen } from '../../base/awaitable';
import { ConfigError } from '../../base/errors';
import { type Definition, definitionAt, Given, isDefinition, type OptionValue, textOf } from '../../model/definition';
import type { Exchange } from '../message/exchange';
import { truth } from '../message/truth';
import type { Expression, Predicate } from '../plugin/contracts';
import type { LanguagePlugin } from '../plugin/definitions';
import type { Options, Schema } from '../plugin/options';
import { resourceText } from '../resources';
import { resolveOptions } from './resolve-options';
import { located, type Site, siteOf } from './site';
import { unknownName } from './unsupported';

interface Prepared {
  readonly language: LanguagePlugin;
  readonly options: Options<Schema>;
  readonly site: Site;
  readonly text: string | undefined;
}

/** An expression's text in a language, as a plug-in asks for it. Its placeholders are already resolved. */
export function inLanguage(
  language: string,
  text: string,
  site: Site,
  options: Readonly<Record<string, string>> = {},
): Definition {
  const { name, options: all } = definitionAt(site.at, language, { ...options, expression: new Given(text) });
  return { name, options: all, source: { at: site.at, options: {}, namespaces: site.namespaces } };
}

/** `resource:classpath:x` stands for the text of that file. */
function withResource(definition: Definition, site: Site): Definition {
  const location = /^resource:((?:classpath|file):.*)$/s.exec(textOf(definition, 'expression') ?? '')?.[1];
  if (location === undefined) return definition;
  const file = site.loader.engine.resource(site.placeholders.resolve(location) ?? '');
  const expression = resourceText(file);
  return { ...definition, options: { ...definition.options, expression } };
}

async function prepare(value: OptionValue, outer: Site): Promise<Prepared> {
  const written = isDefinition(value) ? value : inLanguage('simple', value as string, outer);
  const site = siteOf(outer, written);
  const { registry } = site.loader;
  const language = registry.find('language', written.name);
  if (!language) throw new ConfigError(unknownName('language', written.name, registry.names('language')));
  const options = await resolveOptions(withResource(written, site), language.options, site);
  return { language, options, site, text: typeof options.expression === 'string' ? options.expression : undefined };
}

function named<F extends (exchange: Exchange) => unknown>(compiled: F, text: string | undefined): F {
  return 'text' in compiled ? compiled : Object.assign(compiled, { text });
}

function asFunction({ value }: Given): Expression {
  return typeof value === 'function' ? (exchange) => (value as Expression)(exchange) : () => value;
}

export async function compileExpression(value: OptionValue, outer: Site): Promise<Expression> {
  if (value instanceof Given) return asFunction(value);
  if (outer.literal && typeof value === 'string') return named(() => value, value);
  const { language, options, site, text } = await prepare(value, outer);
  const expression = await located(site, () => language.create(options, site.loader.contextAt(site)));
  // A language may answer one function for many places, so that one is not labelled.
  return Object.assign(expression.bind(undefined), {
    ...expression,
    text: expression.text ?? text,
    language: language.name,
  });
}

function asPredicate(expression: Expression): Predicate {
  return (exchange) => andThen(expression(exchange), truth);
}

export async function compilePredicate(value: OptionValue, outer: Site): Promise<Predicate> {
  if (value instanceof Given) return asPredicate(asFunction(value));
  if (outer.literal && typeof value === 'string') throw new ConfigError('a condition cannot come from a message');
  const { language, options, site, text } = await prepare(value, outer);
  const context = site.loader.contextAt(site);
  const predicate = await located(site, async () =>
    language.createPredicate
      ? language.createPredicate(options, context)
      : asPredicate(await language.create(options, context)),
  );
  return named(predicate, text);
}
