import { isMap } from 'node:util/types';
import { ConfigError, GuanacoError } from '../../base/errors';
import { isSecretName } from '../../base/secrets';
import { type Definition, definitionsOf, Given, type OptionValue, positionOf } from '../../model/definition';
import { AlreadyReported, MissingError } from '../../model/problems';
import type { Options, OptionSpec, Schema } from '../plugin/options';
import { resolveUri } from './endpoint-uri';
import { compileExpression, compilePredicate } from './expressions';
import { isDisabled } from './flags';
import { enterStep } from './outline';
import { parseScalar, splitList } from './scalars';
import { located, type Site, siteOf } from './site';
import { compileSteps } from './steps';

/** Resolves every option, also after one has failed, so that all their problems are on record. */
export async function resolveOptions<S extends Schema>(
  definition: Definition,
  schema: S,
  site: Site,
): Promise<Options<S>> {
  const resolved: Record<string, unknown> = {};
  // What can be left out has been, before it comes here.
  let failed = isLeftOut(definition, schema, site);
  if (failed) site.problems.add('error', `${definition.name} cannot be disabled`, positionOf(definition, 'disabled'));
  for (const [name, { spec }] of Object.entries(schema)) {
    const written = definition.options[name] as OptionValue | undefined;
    if (written === undefined && isPlainlyAbsent(spec)) continue;
    const here = { ...site, at: positionOf(definition, name) };
    try {
      resolved[name] = await resolveOption(name, written, spec, here);
      if (resolved[name] === undefined && spec.required)
        throw new ConfigError(`${definition.name} needs ${describe(name, spec)}`);
    } catch (error) {
      site.problems.addError(error, here.at);
      failed = true;
    }
  }
  if (failed) throw new AlreadyReported();
  return resolved as Options<S>;
}

/** An element that declares `disabled` sees to it itself. */
function isLeftOut(definition: Definition, schema: Schema, site: Site): boolean {
  return !Object.hasOwn(schema, 'disabled') && isDisabled(definition, site);
}

const EMPTY: Partial<Record<OptionSpec['kind'], OptionValue>> = {
  list: [],
  map: new Map(),
  steps: [],
  children: [],
  definitions: [],
  clauses: [],
};

function isPlainlyAbsent(spec: OptionSpec): boolean {
  if (spec.kind === 'ignored' || spec.kind === 'refused') return true;
  return !spec.required && spec.default === undefined && !EMPTY[spec.kind];
}

function describe(name: string, spec: OptionSpec): string {
  if (name === 'expression') return spec.kind === 'text' ? 'a text' : 'an expression, such as simple or constant';
  return spec.kind === 'format' ? 'a data format, such as csv or json' : `the option ${name}`;
}

async function resolveOption(
  name: string,
  written: OptionValue | undefined,
  spec: OptionSpec,
  site: Site,
): Promise<unknown> {
  if (spec.kind === 'ignored') return site.problems.add('notice', `${name} has no effect: ${spec.doc}`, site.at);
  // A URI resolves its own placeholders, part by part, so that a value cannot add options to it.
  const value = spec.kind === 'uri' ? written : withoutPlaceholders(written, site);
  if (spec.kind === 'refused') {
    if (value === undefined || (typeof value === 'string' && value.toLowerCase() === spec.default?.toLowerCase()))
      return undefined;
    throw new ConfigError(`${name} is not supported; ${spec.doc}`);
  }
  const present = value ?? spec.default ?? (spec.required ? undefined : EMPTY[spec.kind]);
  try {
    return present === undefined ? undefined : await convert(present, spec, site);
  } catch (error) {
    const isPlain = error instanceof ConfigError && !(error instanceof MissingError) && error.at?.file === undefined;
    if (!isPlain || name === 'expression') throw error;
    throw new GuanacoError(
      isSecretName(name) && spec.kind !== 'ref' ? `${name} is not valid` : `${name}: ${error.message}`,
      { cause: error },
    );
  }
}

function withoutPlaceholders(value: OptionValue | undefined, { placeholders, literal }: Site): OptionValue | undefined {
  if (literal) return value;
  if (typeof value === 'string') return placeholders.resolve(value);
  if (isMap(value))
    return new Map([...(value as Map<string, string>)].map(([key, text]) => [key, placeholders.resolve(text) ?? '']));
  if (!Array.isArray(value) || typeof value[0] !== 'string') return value;
  return (value as string[]).flatMap((text) => placeholders.resolve(text) ?? []);
}

function convert(value: OptionValue, spec: OptionSpec, site: Site): unknown {
  switch (spec.kind) {
    case 'template':
    case 'expression':
      return compileExpression(value, site);
    case 'condition':
    case 'predicate':
      return compilePredicate(value, site);
    case 'ref':
      return resolveReference(value, spec, site);
    case 'format':
      return compileFormat(definitionsOf(value)[0], site);
    case 'steps':
      return compileSteps(definitionsOf(value), site);
    case 'child':
      return value instanceof Given ? value.value : resolveChild(definitionsOf(value)[0], spec, site);
    case 'children':
      return resolveChildren(definitionsOf(value), spec, site);
    case 'definitions':
    case 'clauses':
      return definitionsOf(value);
    default:
      return convertPlain(value instanceof Given ? value.value : value, spec, site);
  }
}

function convertPlain(value: unknown, spec: OptionSpec, site: Site): unknown {
  if (spec.kind === 'map') {
    if (isMap(value)) return value;
    if (typeof value === 'object' && value !== null) return new Map(Object.entries(value));
    throw new ConfigError('expected names with values');
  }
  if (spec.kind === 'list' && Array.isArray(value)) {
    // Items that were written one by one may hold commas of their own; a single one may be a whole list.
    return value.length === 1 && typeof value[0] === 'string' ? splitList(value[0]) : value;
  }
  if (typeof value === 'object' || typeof value === 'function') throw new ConfigError('expected a plain value');
  const text = (value as string | number | boolean).toString();
  return spec.kind === 'uri' ? resolveUri(text, site) : parseScalar(text, spec);
}

async function resolveReference(value: OptionValue, { methods = [] }: OptionSpec, site: Site): Promise<unknown> {
  if (site.literal && typeof value === 'string' && /^#(class|type):/.test(value)) {
    throw new ConfigError('a class cannot be named by a message');
  }
  const bean = value instanceof Given ? value.value : await site.loader.beans.get(value as string);
  const fits =
    methods.length === 0 ||
    methods.some((method) => typeof (bean as Record<string, unknown> | null)?.[method] === 'function');
  if (!fits)
    throw new ConfigError(
      `the bean ${typeof value === 'string' ? `${value} ` : ''}needs a method ${methods.join(' or ')}`,
    );
  return bean;
}

export async function compileFormat(definition: Definition, outer: Site): Promise<unknown> {
  const site = siteOf(outer, definition);
  const format = site.loader.registry.find('format', definition.name)!;
  const options = await resolveOptions(definition, format.options, site);
  return located(site, () => format.create(options, site.loader.contextAt(site)));
}

async function resolveChild(
  definition: Definition | undefined,
  { schema = {} }: OptionSpec,
  site: Site,
): Promise<unknown> {
  if (!definition) throw new ConfigError('expected a nested element, not plain text');
  if (isLeftOut(definition, schema, site)) return undefined;
  return resolveOptions(definition, schema, 'steps' in schema ? enterStep(definition, site) : siteOf(site, definition));
}

async function resolveChildren(definitions: readonly Definition[], spec: OptionSpec, site: Site): Promise<unknown[]> {
  const children: unknown[] = [];
  for (const definition of definitions) {
    try {
      children.push(await resolveChild(definition, spec, site));
    } catch (error) {
      site.problems.addError(error, definition.source.at);
    }
  }
  if (children.length < definitions.length) throw new AlreadyReported();
  return children.filter((child) => child !== undefined);
}
