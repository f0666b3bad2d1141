import type { Position } from '../base/position';
import { suggest } from '../base/suggest';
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
    const declared = optionNameOf(
      entry,
      (name) => !['steps', 'clauses', 'format', undefined].includes(draft.spec(name)?.kind),
    );
    const asStep = entry.form === 'element' && draft.spec('steps') ? respell(entry) : undefined;
    const isStep = asStep !== undefined && this.registry.find('step', asStep.name) !== undefined;
    if (declared !== undefined && (!isStep || NESTED.includes(draft.spec(declared)!.kind)))
      return this.#set(draft, declared, entry);
    if (EVERYWHERE.includes(entry.name))
      return this.#setOnce(draft, entry.name, entry.text?.trim() ?? textIn(entry, 'text') ?? '', entry);
    if (this.#placeInline(draft, entry) || this.#placeClause(draft, entry)) return;
    if (isStep) return this.#placeStep(draft, asStep);
    this.#refuse(draft, entry);
  }

  /** The expression of `setBody` and the format of `marshal` stand there under their own names. */
  #placeInline(draft: Draft, entry: Syntax): boolean {
    if (isExpression(draft.spec('expression')) && draft.values.expression === undefined) {
      const expression = this.#language(entry);
      if (expression) this.#setOnce(draft, 'expression', expression, entry);
      if (expression) return true;
    }
    const name = draft.nameOfKind('format');
    const format = name === undefined ? undefined : this.registry.find('format', entry.name);
    if (format) this.#setOnce(draft, name!, this.bind(respell(entry), format, format.name), entry);
    return format !== undefined;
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

  #refuse(draft: Draft, entry: Syntax): void {
    const { registry } = this;
    const options = Object.keys(draft.schema).filter((name) => name !== 'clauses');
    const wantsExpression = isExpression(draft.spec('expression')) && draft.values.expression === undefined;
    const wantsFormat = draft.nameOfKind('format');
    const isStepPlace = entry.form === 'element' && draft.spec('steps') !== undefined;
    let message = `${draft.node.name} has no option "${entry.name}"${suggest(entry.name, options)}`;
    if (registry.find('clause', entry.name))
      message = `${entry.name} must stand directly in a route, or beside the routes`;
    else if (registry.find('step', entry.name) && draft.spec('steps'))
      message = `${entry.name} is a step; put it in the list under steps`;
    else if (wantsFormat && (entry.form === 'element' || entry.text === undefined))
      message = unknownName('format', entry.name, registry.names('format'));
    else if (wantsExpression && (entry.form === 'element' || !suggest(entry.name, options).includes('mean'))) {
      message = unknownName('language', respellLanguage(entry).name, registry.names('language'));
    } else if (isStepPlace)
      message = unknownName('step', entry.name, [...registry.names('step'), ...registry.names('clause'), ...options]);
    this.#error(message, entry);
    // What was meant to stand here is not reported a second time as missing.
    if (wantsExpression) draft.values.expression = new Given(null);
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
