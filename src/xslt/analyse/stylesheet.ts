import { formatPosition } from '../../base/position';
import type { OutputFormat } from '../../xml/serialize';
import type { XmlNode } from '../../xml/tree';
import { USES_TREE } from '../../xpath/expression';
import { textToNumber } from '../../xpath/runtime/values';
import type { StylesheetOptions } from '../options';
import { fault, isXsl, keyOf, required } from '../parse/elements';
import type { Declaration, Modules } from '../parse/modules';
import { globalCode } from '../runtime/transformation';
import { Context } from './context';
import { modeOf, readBody, readDefinition } from './instructions';
import { type Model, type Pattern, type Template, typeOfDefinition } from './model';
import { attributeSetsOf } from './result-nodes';
import { declareAlias, declareDecimalFormat, mergeOutput, readSpaceRules } from './settings';
import { Symbols } from './symbols';

const ROOT_PATTERN: Pattern = {
  anchor: { kind: 'root', type: 'node', uses: USES_TREE },
  steps: [],
  defaultPriority: 0.5,
};

/** Checks a stylesheet and resolves its names. All names are declared first, since they may be used before they stand. */
export function analyseStylesheet({ declarations, warnings }: Modules, options: StylesheetOptions): Model {
  const symbols = new Symbols(options.functions, warnings);
  const named = (...names: string[]): Declaration[] =>
    declarations.filter(({ element }) => isXsl(element) && names.includes(element.localName));

  for (const { element } of named('namespace-alias')) declareAlias(element, symbols);
  for (const { element } of named('decimal-format')) declareDecimalFormat(element, symbols);
  for (const { element } of named('key')) symbols.keys.set(nameOf(element), []);
  for (const { element } of named('attribute-set')) symbols.attributeSets.set(nameOf(element), symbols.newTemplate());
  const templates = new Map(
    declarations
      .filter(({ element }) => !isXsl(element) || element.localName === 'template')
      .map((declaration) => [declaration, symbols.newTemplate()]),
  );
  const withName = named('template').filter(({ element }) => element.attributeNode('name'));
  for (const [key, declaration] of strongest(withName, 'template'))
    symbols.templates.set(key, templates.get(declaration)!);
  const globalReaders = [...strongest(named('variable', 'param'), 'variable')].map(([key, { element }], index) =>
    declareGlobal(key, element, index, symbols),
  );

  const globals = globalReaders.map((read) => read());
  for (const { element } of named('key')) readKey(element, symbols);
  readAttributeSets(named('attribute-set'), symbols);
  for (const [declaration, template] of templates) readTemplate(declaration, template, symbols);
  symbols.spreadUses();

  const output = named('output').reduce<OutputFormat>(
    (format, { element }) => mergeOutput(format, element, symbols),
    {},
  );
  const spaceRules = readSpaceRules(named('strip-space', 'preserve-space'));
  const { keys, sites } = symbols;
  return { defaultMode: symbols.mode(''), globals, keys, spaceRules, output, sites, warnings: warnings.all };
}

function nameOf(element: XmlNode): string {
  return keyOf(required(element, 'name'));
}

/** Such as `template match="line"`. */
function describe(element: XmlNode): string {
  if (!isXsl(element)) return 'template match="/"';
  const attributes = element.attributes().filter(({ name }) => ['name', 'match', 'mode'].includes(name.key));
  return [element.localName, ...attributes.map(({ name, value }) => `${name.key}="${value}"`)].join(' ');
}

/** Of each name, the declaration with the highest precedence. Two at that precedence are an error. */
function strongest(declarations: readonly Declaration[], what: string): Map<string, Declaration> {
  const winners = new Map<string, Declaration>();
  const rivals = new Map<string, Declaration | undefined>();
  for (const declaration of declarations) {
    const key = nameOf(declaration.element);
    rivals.set(key, winners.get(key));
    winners.set(key, declaration);
  }
  for (const [key, { element, precedence }] of winners) {
    const rival = rivals.get(key);
    if (rival?.precedence !== precedence || rival.element === element) continue;
    throw fault(element, `the ${what} ${key} is already declared at ${formatPosition(rival.element.position)}`);
  }
  return winners;
}

function declareGlobal(key: string, element: XmlNode, index: number, symbols: Symbols): () => Model['globals'][number] {
  const isParameter = element.localName === 'param';
  let global: Model['globals'][number] | undefined;
  let begun = false;
  const read = (): Model['globals'][number] => {
    if (global) return global;
    if (begun) throw fault(element, `the value of $${key} depends on itself`);
    begun = true;
    const context = new Context(symbols, describe(element));
    const value = readDefinition(element, context);
    const variable = {
      type: isParameter ? 'any' : typeOfDefinition(value),
      global: true,
      code: globalCode(index),
    } as const;
    return (global = { key, value, variable, isParameter, site: context.site(element) });
  };
  symbols.globals.set(key, () => read().variable);
  return read;
}

function readKey(element: XmlNode, symbols: Symbols): void {
  const context = new Context(symbols, describe(element));
  symbols.keys.get(nameOf(element))!.push({
    patterns: context.patterns(required(element, 'match')),
    use: context.expression(required(element, 'use')),
    site: context.site(element),
  });
}

/** Sets of one name are joined in order of precedence, so that the stronger attribute is written last and wins. */
function readAttributeSets(declarations: readonly Declaration[], symbols: Symbols): void {
  const sets = declarations.map(({ element }) => {
    const set = symbols.attributeSets.get(nameOf(element))!;
    const context = new Context(symbols, describe(element), set.region);
    const used = attributeSetsOf(element.attributeNode('use-attribute-sets'), context);
    set.body = [
      ...set.body,
      ...used,
      ...readBody(element, context, symbols.warnings.childrenAmong(element, 'attribute')),
    ];
    return set;
  });
  sets.forEach((set, i) => {
    const reached = new Set(setsUsedBy(set));
    for (const other of reached) for (const next of setsUsedBy(other)) reached.add(next);
    const { element } = declarations[i];
    if (reached.has(set))
      throw fault(element, `the attribute set ${nameOf(element)} uses itself, directly or through others`);
  });
}

function setsUsedBy({ body }: Template): Template[] {
  return body.flatMap((instruction) => (instruction.kind === 'attribute-set' ? [instruction.set] : []));
}

function readTemplate({ element, precedence }: Declaration, template: Template, symbols: Symbols): void {
  const context = new Context(symbols, describe(element), template.region);
  const site = context.site(element);
  if (!isXsl(element)) {
    template.body = readBody(element, context, [element]);
    symbols
      .mode('')
      .rules.push({ pattern: ROOT_PATTERN, priority: ROOT_PATTERN.defaultPriority, precedence, template, site });
    return;
  }
  const match = element.attributeNode('match');
  if (!match && !element.attributeNode('name'))
    symbols.warnings.add(element, 'this template has neither match nor name');
  const priority = priorityOf(element);
  for (const pattern of match ? context.patterns(match) : []) {
    symbols
      .mode(modeOf(element))
      .rules.push({ pattern, priority: priority ?? pattern.defaultPriority, precedence, template, site });
  }
  template.body = readBody(element, context);
  template.parameters = template.body.flatMap((instruction) =>
    instruction.kind === 'parameter' ? [instruction.binding] : [],
  );
  const twice = template.parameters.find(({ key }, i, all) => all.findIndex((other) => other.key === key) < i);
  if (twice) throw fault(element, `the parameter ${twice.key} is declared twice`);
}

function priorityOf(element: XmlNode): number | undefined {
  const attribute = element.attributeNode('priority');
  if (!attribute) return undefined;
  const priority = textToNumber(attribute.value.replace(/^\+/, ''));
  if (Number.isNaN(priority)) throw fault(attribute, `priority="${attribute.value}" is not a number`);
  return priority;
}
