import { ATTRIBUTE, COMMENT, DOCUMENT, ELEMENT, INSTRUCTION, type NodeKind, TEXT } from '../../xml/tree';
import { USES_SIZE } from '../../xpath/expression';
import { axisLoop, when } from '../../xpath/generate/axes';
import { focusOn } from '../../xpath/generate/focus';
import type { Generator } from '../../xpath/generate/generator';
import { quote } from '../../xpath/generate/program';
import type { Mode, Rule } from '../analyse/model';
import { settle } from '../runtime/tail-calls';
import { kindsOf, Matcher, nameOf } from './patterns';
import { type Dispatcher, type Routines, usesImports } from './routines';

const KINDS: NodeKind[] = [ELEMENT, TEXT, ATTRIBUTE, DOCUMENT, COMMENT, INSTRUCTION];

/** Up to this many names are compared one by one. More are looked up. */
const MOST_COMPARED = 16;

/** The rules that a dispatcher chooses from, the strongest first. Of two equal rules the later one wins. */
function rankedRules({ mode, importedBy }: Dispatcher): Rule[] {
  const isImported = ({ precedence: { rank } }: Rule): boolean =>
    !importedBy || (rank >= importedBy.lowestImported && rank < importedBy.rank);
  return mode.rules
    .filter(isImported)
    .sort((a, b) => a.precedence.rank - b.precedence.rank || a.priority - b.priority)
    .reverse();
}

/** Generates one dispatcher. It branches on the kind and name of the node, then tries the rules that are left. */
export class DispatchWriter {
  private readonly mode: Mode;
  private readonly out: string;
  private readonly depth: string;
  private readonly node: string;
  private readonly position: string;
  private readonly size: string;
  private readonly parameters: string;
  /** A rule that does not name its nodes turns up in many branches. */
  private readonly conditions = new Map<Rule, string>();

  constructor(
    private readonly generator: Generator,
    private readonly routines: Routines,
    private readonly dispatcher: Dispatcher,
  ) {
    this.mode = dispatcher.mode;
    [this.out, this.depth, this.node, this.position, this.size, this.parameters] = Array.from({ length: 6 }, () =>
      generator.program.local(),
    );
  }

  define(name: string): void {
    const { out, depth, node, position, size, parameters } = this;
    const rules = rankedRules(this.dispatcher);
    const branches = KINDS.map((kind) => {
      const chosen = this.byName(rules.filter(({ pattern }) => kindsOf(pattern).includes(kind)));
      if (kind === ELEMENT || kind === DOCUMENT) return `case ${kind}:${chosen}break;`;
      return `case ${kind}:${chosen}${kind === TEXT || kind === ATTRIBUTE ? `${out}.text(${node}.value);` : ''}return;`;
    });
    const body = `switch(${node}.kind){${branches.join('')}}${this.applyToChildren()}`;
    this.generator.program.define(name, [out, depth, node, position, size, parameters], body);
  }

  private byName(rules: readonly Rule[]): string {
    const unnamed = rules.filter(({ pattern }) => nameOf(pattern) === undefined);
    const names = [...new Set(rules.flatMap(({ pattern }) => nameOf(pattern) ?? []))];
    if (names.length === 0) return this.inTurn(unnamed);
    const isLookedUp = names.length > MOST_COMPARED;
    const cases = names.map((name, index) => {
      const candidates = rules.filter(({ pattern }) => (nameOf(pattern) ?? name) === name);
      return `case ${isLookedUp ? index : quote(name)}:${this.inTurn(candidates)}break;`;
    });
    const key = `${this.node}.name.key`;
    const subject = isLookedUp
      ? `${this.generator.program.link(new Map(names.map((name, index) => [name, index])))}.get(${key})??-1`
      : key;
    return `switch(${subject}){${cases.join('')}default:${this.inTurn(unnamed)}}`;
  }

  private inTurn(rules: readonly Rule[]): string {
    let code = '';
    for (const rule of rules) {
      const condition = this.condition(rule);
      code += when(condition, `return ${this.callOf(rule)};`);
      if (condition === 'true') break;
    }
    return code;
  }

  private condition(rule: Rule): string {
    let condition = this.conditions.get(rule);
    if (condition === undefined) {
      condition = new Matcher(this.generator).matchesRest(rule.pattern, focusOn(this.node));
      if (rule.pattern.steps.some(({ predicates }) => predicates.length > 0))
        condition = `(r.site=${rule.site},${condition})`;
      this.conditions.set(rule, condition);
    }
    return condition;
  }

  private callOf({ template, precedence }: Rule): string {
    const { routines, mode } = this;
    const imports = usesImports(template) ? [routines.dispatcher(mode, precedence)] : [];
    const passed = template.parameters.map(({ key }) =>
      mode.passed.has(key) ? `${this.parameters}?.${routines.property(key)}` : 'undefined',
    );
    const args = ['r', this.out, this.depth, this.node, this.position, this.size, ...imports, ...passed];
    return `${routines.template(template)}(${args.join(',')})`;
  }

  /** The built-in rule. As in the JDK, it passes parameters on. */
  private applyToChildren(): string {
    const { routines, mode, out, position, size, parameters } = this;
    const { program } = this.generator;
    const children = axisLoop(program, 'child', this.node);
    const count = routines.usesOf(mode) & USES_SIZE ? `${size}=0;${children(() => `${size}++;`)}` : '';
    const apply = (child: string): string =>
      `${routines.dispatcher(mode)}(r,${out},0,${child},++${position},${size},${parameters})`;
    return `${count}${position}=0;${children((child) => `${program.call(settle, 'r', apply(child))};`)}`;
  }
}
