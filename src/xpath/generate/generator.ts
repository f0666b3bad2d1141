import { parameterType } from '../analyse';
import {
  CONTEXT,
  type Expression,
  type ExpressionOf,
  isNodeSet,
  type ParameterType,
  type ValueType,
} from '../expression';
import { oncePerTree } from '../runtime/memory';
import { firstOf, setOfNode, union } from '../runtime/node-sets';
import {
  numberToText,
  textFragment,
  textOfNode,
  textToNumber,
  toBoolean,
  toNodes,
  toNumber,
  toText,
} from '../runtime/values';
import { attributeByKey, childByKey } from '../runtime/walk';
import type { Axis } from '../syntax';
import type { Body } from './axes';
import { comparisonCode } from './comparisons';
import { type Focus, focusOn } from './focus';
import { isDocumentSearch, Paths, plainStepOf } from './paths';
import { Program, quote } from './program';
import { sharedResult } from './shared-results';

const ARITHMETIC = { '+': '+', '-': '-', '*': '*', div: '/', mod: '%' };
const FINDERS: Partial<Record<Axis, typeof childByKey>> = { child: childByKey, attribute: attributeByKey };

/** Generates JavaScript for expressions. Each method gives code of the type that it is named for, safe as an operand. */
export class Generator {
  readonly program = new Program();
  readonly paths: Paths = new Paths(this);

  /** The value in the form that its static type says. */
  native(expression: Expression, focus: Focus): string {
    switch (expression.kind) {
      case 'literal':
        return quote(expression.value);
      case 'variable':
        return expression.variable.code;
      case 'context':
        return focus.node;
      case 'root':
        return `${focus.node}.tree.root`;
      case 'negate':
        return `(-${this.number(expression.operand, focus)})`;
      case 'binary':
        return this.binary(expression, focus);
      case 'call':
        return this.call(expression, focus);
      default:
        return expression.type === 'node' ? this.first(expression, focus) : this.select(expression, focus);
    }
  }

  value(expression: Expression, focus: Focus): string {
    return this.box(this.native(expression, focus), expression.type);
  }

  /** Turns code of a static type into code for a `Value`. */
  box(code: string, type: ValueType): string {
    if (type === 'node') return this.program.call(setOfNode, code);
    return type === 'text' ? this.program.call(textFragment, code) : code;
  }

  string(expression: Expression, focus: Focus): string {
    if (expression.kind === 'context') return `${focus.node}.text`;
    if (isNodeSet(expression)) return this.program.call(textOfNode, this.first(expression, focus));
    const code = this.native(expression, focus);
    if (expression.type === 'string' || expression.type === 'text') return code;
    return this.program.call(expression.type === 'number' ? numberToText : toText, code);
  }

  number(expression: Expression, focus: Focus): string {
    if (expression.type === 'number') return this.native(expression, focus);
    if (expression.type === 'boolean' || expression.type === 'any')
      return this.program.call(toNumber, this.native(expression, focus));
    return this.program.call(textToNumber, this.string(expression, focus));
  }

  boolean(expression: Expression, focus: Focus): string {
    if (isNodeSet(expression)) return this.exists(expression, focus);
    if (expression.type === 'text') return 'true';
    const code = this.native(expression, focus);
    if (expression.type === 'boolean') return code;
    return expression.type === 'any' ? this.program.call(toBoolean, code) : `(!!${code})`;
  }

  nodes(expression: Expression, focus: Focus): string {
    const code = this.value(expression, focus);
    return isNodeSet(expression) ? code : this.program.call(toNodes, code);
  }

  /** The first node in document order, or null. */
  first(expression: Expression, focus: Focus): string {
    const { program } = this;
    if (expression.kind !== 'path' && expression.kind !== 'filter') {
      return expression.type === 'node'
        ? this.native(expression, focus)
        : program.call(firstOf, this.nodes(expression, focus));
    }
    const search = (nodes: Expression, from: Focus): string =>
      `${this.each(nodes, from, (node) => `return ${node};`)}return null;`;
    const mayGoFar =
      expression.kind === 'path' &&
      (isDocumentSearch(expression) || expression.steps.some(({ predicates }) => predicates.length > 0));
    if (mayGoFar) return sharedResult(program, expression, focus, 'null', search);
    return this.lookUp(expression, focus) ?? program.hoist(() => search(expression, focus));
  }

  /** Statements that run `body` for each node, in document order. */
  each(expression: Expression, focus: Focus, body: Body): string {
    return this.paths.sorted(this.paths.stream(expression, focus, true)).loop(body);
  }

  eachInAnyOrder(expression: Expression, focus: Focus, body: Body): string {
    return this.paths.stream(expression, focus, false).loop(body);
  }

  private exists(expression: Expression, focus: Focus): string {
    if (expression.kind === 'union') return `(${expression.parts.map((part) => this.exists(part, focus)).join('||')})`;
    if (expression.kind !== 'path' && expression.kind !== 'filter') return `(${this.first(expression, focus)}!==null)`;
    const step = plainStepOf(expression);
    if (step?.axis === 'self') return this.paths.passes(step, focus.node, focus);
    const found = this.lookUp(expression, focus);
    if (found) return `(${found}!==null)`;
    return this.program.hoist(() => `${this.eachInAnyOrder(expression, focus, () => 'return true;')}return false;`);
  }

  /** The first child or the attribute of a name, which needs no loop of its own. */
  private lookUp(expression: Expression, focus: Focus): string | undefined {
    const step = plainStepOf(expression);
    if (step?.test.kind !== 'name' || step.predicates.length > 0) return undefined;
    const find = FINDERS[step.axis];
    return find && this.program.call(find, focus.node, quote(step.test.key));
  }

  private select(expression: ExpressionOf<'path' | 'filter' | 'union'>, focus: Focus): string {
    const { program, paths } = this;
    if (expression.kind === 'union') {
      const merged = paths.mergedUnion(expression, focus);
      if (merged) return program.hoist(() => paths.collect(merged));
      return expression.parts
        .map((part) => this.nodes(part, focus))
        .reduce((all, part) => program.call(union, all, part));
    }
    if (expression.kind === 'filter' || !isDocumentSearch(expression))
      return program.hoist(() => paths.collect(paths.stream(expression, focus, true)));
    const search = program.nodeFunction((root) =>
      paths.collect(paths.path({ ...expression, start: CONTEXT }, focusOn(root), true)),
    );
    return program.call(oncePerTree, 'r', program.slot(), `${focus.node}.tree`, search);
  }

  private binary({ operator, left, right }: ExpressionOf<'binary'>, focus: Focus): string {
    switch (operator) {
      case 'and':
      case 'or':
        return `(${this.boolean(left, focus)}${operator === 'and' ? '&&' : '||'}${this.boolean(right, focus)})`;
      case '+':
      case '-':
      case '*':
      case 'div':
      case 'mod':
        return `(${this.number(left, focus)}${ARITHMETIC[operator]}${this.number(right, focus)})`;
      default:
        return comparisonCode(this, operator, left, right, focus);
    }
  }

  private call({ callee, args }: ExpressionOf<'call'>, focus: Focus): string {
    const codes = (): string[] => args.map((arg, i) => this.convert(arg, parameterType(callee, i), focus));
    return callee.generate({ generator: this, focus, args, codes });
  }

  private convert(expression: Expression, type: ParameterType, focus: Focus): string {
    if (type === 'any') return this.value(expression, focus);
    return type === 'node' ? this.first(expression, focus) : this[type](expression, focus);
  }
}
