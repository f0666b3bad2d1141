import type { Position } from '../base/position';
import { nearest, suggest } from '../base/suggest';
import type { Registry } from '../engine/load/registry';
import { unknownName } from '../engine/load/unsupported';
import type { OptionKind, OptionSpec, Schema } from '../engine/plugin/options';
import { type Definition, Given, type OptionValue } from '../model/definition';
import type { Problems } from '../model/problems';
import { mapEntries, withParameters } from './parameters';
import { optionNameOf, respell, respellLanguage } from './spellings';
import { type Syntax, textIn } from './syntax';

/** What an element may hold. */
export interface Shape {
  readonly options: Schema;
  readonly shorthand?: string;
}

/** These may stand on any element. */
const EVERYWHERE = ['id', 'description', 'note', 'disabled', 'customId', 'trim'];
/** Options of these kinds are written as elements, and so come before a step of the same name. */
const NESTED: readonly OptionKind[] = ['expression', 'predicate', 'child', 'children', 'definitions', 'list', 'map'];

/** Options of these kinds are filled by what stands inline, and are never named. */
const UNNAMED: readonly OptionKind[] = ['steps', 'clauses', 'format'];

const isExpression = (spec: OptionSpec | undefined): boolean =>
  spec?.kind === 'expression' || spec?.kind === 'predicate';

/** White space between elements is no text, but `<constant trim="false"> </constant>` and `constant: ''` are. */
function hasPlainText(node: Syntax, isLanguage: boolean): boolean {
  if (node.text === undefined) return false;
  return node.text.trim() !== '' || (isLanguage && node.entries.every(({ name }) => name === 'trim'));
}

/** A definition while its entries are being sorted into it. */
class Draft {
  readonly values: Record<string, OptionValue> = {};
  readonly positions: Record<string, Position> = {};

  constructor(
    readonly node: Syntax,
    readonly schema: Schema,
  ) {}

  spec(name: string): OptionSpec | undefined {
    return Object.hasOwn(this.schema, name) ? this.schema[name].spec : undefined;
  }

  /** Whether an entry may go by this name. */
  takes(name: string): boolean {
    const spec = this.spec(name);
    return spec !== undefined && !UNNAMED.includes(spec.kind);
  }

  /** Whether its inline expression is still to come. */
  get wantsExpression(): boolean {
    return isExpression(this.spec('expression')) && this.values.expression === undefined;
  }

  /** Whether this entry stands where a step may. */
  mayBeStep(entry: Syntax): boolean {
    return entry.form === 'element' && this.spec('steps') !== undefined;
  }

  nameOfKind(kind: OptionKind): string | undefined {
    return Object.keys(this.schema).find((name) => this.schema[name].spec.kind === kind);
  }

  append<T extends string | Definition>(name: string, item: T, at: Position): void {
    this.values[name] = [...((this.values[name] as T[] | undefined) ?? []), item] as string[] | Definition[];
    this.positions[name] ??= at;
  }
}

/** Turns syntax into definitions, by the declarations of the plug-ins that it names. */
export class Binder {
  constructor(
    private readonly registry: Registry,
    private readonly problems: Problems,
  ) {}

  /** `node` is in today's spelling already. */
  bind(node: Syntax, { options: schema, shorthand }: Shape, name = node.name): Definition {
    const draft = new Draft(node, schema);
    const plain = shorthand ?? (isExpression(draft.spec('expression')) ? 'expression' : undefined);
    if (hasPlainText(node, draft.spec('expression')?.kind === 'text') || typeof node.value === 'function') {
      if (plain === undefined) this.#error(`${node.name} takes options, not plain text`, node);
      else this.#set(draft, plain, { ...node, entries: [] });
    }
    const isParameters = (entry: Syntax): boolean =>
      entry.name === 'parameters' && draft.spec('uri')?.kind === 'uri' && !draft.spec('parameters');
    for (const entry of node.entries) if (!isParameters(entry)) this.#place(draft, entry);
    const { values, positions } = draft;
    if (typeof values.uri === 'string') values.uri = withParameters(values.uri, node.entries.filter(isParameters));
    if (Array.isArray(values.steps)) values.steps = this.#nestRest(values.steps as Definition[]);
    return { name, options: values, source: { at: node.at, options: positions, namespaces: node.namespaces ?? {} } };
  }

  #place(draft: Draft, entry: Syntax): void {
    const name = optionNameOf(entry, (candidate) => draft.takes(candidate));
    const step = this.#asStep(draft, entry);
    const isOption = name !== undefined && (!step || NESTED.includes(draft.spec(name)!.kind));
    if (isOption) return this.#set(draft, name, entry);
    if (EVERYWHERE.includes(entry.name))
      return this.#setOnce(draft, entry.name, entry.text?.trim() ?? textIn(entry, 'text') ?? '', entry);
    if (this.#placeExpression(draft, entry) || this.#placeFormat(draft, entry) || this.#placeClause(draft, entry))
      return;
    if (step) return this.#placeStep(draft, step);
    this.#error(this.#whyMisplaced(draft, entry), entry);
    // What was meant to stand here is not reported a second time as missing.
    if (draft.wantsExpression) draft.values.expression = new Given(null);
  }

  #asStep(draft: Draft, entry: Syntax): Syntax | undefined {
    if (!draft.mayBeStep(entry)) return undefined;
    const node = respell(entry);
    return this.registry.find('step', node.name) ? node : undefined;
  }

  /** The expression of `setBody` stands there under the name of its language. */
  #placeExpression(draft: Draft, entry: Syntax): boolean {
    const expression = draft.wantsExpression ? this.#language(entry) : undefined;
    if (!expression) return false;
    this.#setOnce(draft, 'expression', expression, entry);
    return true;
  }

  /** The format of `marshal` stands there under its own name. */
  #placeFormat(draft: Draft, entry: Syntax): boolean {
    const name = draft.nameOfKind('format');
    const format = this.registry.find('format', entry.name);
    if (name === undefined || !format) return false;
    this.#setOnce(draft, name, this.bind(respell(entry), format, format.name), entry);
    return true;
  }

  #placeClause(draft: Draft, entry: Syntax): boolean {
    const node = respell(entry);
    const clause = draft.spec('clauses') && this.registry.find('clause', node.name);
    if (clause) draft.append('clauses', this.bind(node, clause, clause.name), entry.at);
    return clause !== undefined;
  }

  #placeStep(draft: Draft, node: Syntax): void {
    const step = this.registry.find('step', node.name)!;
    draft.append('steps', this.bind(node, step, step.name), node.at);
  }

  /** Gives a step such as `transacted` the steps that follow it. */
  #nestRest(steps: readonly Definition[]): readonly Definition[] {
    const index = steps.findIndex(
      ({ name, options }) => this.registry.find('step', name)?.coversRest && !options.steps,
    );
    if (index < 0 || index === steps.length - 1) return steps;
    const covering = steps[index];
    const rest = this.#nestRest(steps.slice(index + 1));
    return [...steps.slice(0, index), { ...covering, options: { ...covering.options, steps: rest } }];
  }

  /** The message for an entry that fits nowhere, by what its author most likely meant it to be. */
  #whyMisplaced(draft: Draft, entry: Syntax): string {
    const { registry } = this;
    const { name } = entry;
    const isElement = entry.form === 'element';
    const options = Object.keys(draft.schema).filter((option) => option !== 'clauses');
    if (registry.find('clause', name)) return `${name} must stand directly in a route, or beside the routes`;
    if (registry.find('step', name) && draft.spec('steps')) return `${name} is a step; put it in the list under steps`;
    if (draft.nameOfKind('format') && (isElement || entry.text === undefined))
      return unknownName('format', name, registry.names('format'));
    if (draft.wantsExpression && (isElement || nearest(name, options) === undefined))
      return unknownName('language', respellLanguage(entry).name, registry.names('language'));
    if (draft.mayBeStep(entry))
      return unknownName('step', name, [...registry.names('step'), ...registry.names('clause'), ...options]);
    return `${draft.node.name} has no option "${name}"${suggest(name, options)}`;
  }

  #set(draft: Draft, name: string, entry: Syntax): void {
    const spec = draft.spec(name)!;
    const nested = (): Definition =>
      this.bind(respell(entry), { options: spec.schema!, shorthand: spec.shorthand }, name);
    switch (spec.kind) {
      case 'children':
      case 'definitions':
        return draft.append(name, nested(), entry.at);
      case 'child':
        return this.#setOnce(draft, name, nested(), entry);
      case 'list':
        return draft.append(name, this.#text(entry), entry.at);
      case 'map':
        draft.values[name] = new Map([
          ...((draft.values[name] as Map<string, string> | undefined) ?? []),
          ...mapEntries(entry),
        ]);
        draft.positions[name] ??= entry.at;
        return;
      case 'ignored':
      case 'refused':
        draft.values[name] = entry.text ?? '';
        draft.positions[name] = entry.at;
        return;
      default:
        return this.#setOnce(draft, name, this.#single(draft, name, entry), entry);
    }
  }

  #single(draft: Draft, name: string, entry: Syntax): OptionValue {
    const spec = draft.spec(name)!;
    if (typeof entry.value === 'function' || (spec.kind === 'ref' && entry.text === undefined && entry.value))
      return new Given(entry.value);
    if (isExpression(spec)) return this.#expressionIn(entry);
    const keepsSpace = textIn(draft.node, 'trim') === 'false' || (entry.form === 'key' && name !== 'expression');
    return this.#text(entry, !keepsSpace);
  }

  #expressionIn(holder: Syntax): OptionValue {
    const inner = holder.entries.filter(({ name }) => !EVERYWHERE.includes(name));
    if (inner.length === 0) return this.#language({ ...holder, name: 'simple', entries: [] })!;
    if (inner.length > 1) this.#error(`${holder.name} takes one expression`, inner[1]);
    if (inner[0].name === 'expression') return this.#expressionIn(inner[0]);
    const expression = this.#language(inner[0]);
    if (!expression)
      this.#error(unknownName('language', respellLanguage(inner[0]).name, this.registry.names('language')), inner[0]);
    return expression ?? new Given(null);
  }

  #language(entry: Syntax): Definition | undefined {
    const node = respellLanguage(entry);
    const language = this.registry.find('language', node.name);
    if (!language) return undefined;
    // YAML declares prefixes as `namespace: [{ key, value }]`.
    const declared = node.entries.filter(({ name }) => name === 'namespace');
    const namespaces = { ...node.namespaces, ...Object.fromEntries(declared.flatMap(mapEntries)) };
    return this.bind(
      { ...node, namespaces, entries: node.entries.filter((other) => !declared.includes(other)) },
      language,
      language.name,
    );
  }

  #text(entry: Syntax, trim = true): string {
    if (entry.entries.length > 0 && entry.text === undefined) this.#error(`${entry.name} takes a plain value`, entry);
    return trim ? (entry.text ?? '').trim() : (entry.text ?? '');
  }

  #setOnce(draft: Draft, name: string, value: OptionValue, entry: Syntax): void {
    if (Object.hasOwn(draft.values, name)) {
      const advice = name === 'from' ? '; give each source a route, and let them send to one direct: route' : '';
      this.#error(`${draft.node.name} has more than one ${name}${advice}`, entry);
    }
    draft.values[name] = value;
    draft.positions[name] = entry.at;
  }

  #error(message: string, { at }: Syntax): void {
    this.problems.add('error', message, at);
  }
}
