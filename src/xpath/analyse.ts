import { ConfigError } from '../base/errors';
import { ExpressionError } from './errors';
import {
  CONTEXT,
  type Environment,
  type Expression,
  isIndex,
  isNodeSet,
  isPositional,
  isSingleStep,
  literal,
  type ParameterType,
  type PathStep,
  USES_FOCUS,
  USES_LOCALS,
  USES_POSITION,
  USES_TREE,
  usesOf,
  type XPathFunction,
} from './expression';
import { FRAGMENT_IS_NO_NODE_SET } from './runtime/values';
import type { Name, Step, Syntax } from './syntax';

const ARITHMETIC = new Set(['+', '-', '*', 'div', 'mod']);

/** Resolves names, infers types, refuses what can never work, and simplifies paths. */
export function analyse(syntax: Syntax, environment: Environment): Expression {
  switch (syntax.kind) {
    case 'literal':
      return literal(syntax.value);
    case 'context':
      return CONTEXT;
    case 'root':
      return { kind: 'root', type: 'node', uses: USES_TREE };
    case 'variable': {
      const variable = environment.variable(syntax.name);
      return { kind: 'variable', variable, type: variable.type, uses: variable.global ? 0 : USES_LOCALS };
    }
    case 'negate': {
      const operand = analyse(syntax.operand, environment);
      return { kind: 'negate', operand, type: 'number', uses: operand.uses };
    }
    case 'binary': {
      const { operator } = syntax;
      const [left, right] = [analyse(syntax.left, environment), analyse(syntax.right, environment)];
      const type = ARITHMETIC.has(operator) ? 'number' : 'boolean';
      return { kind: 'binary', operator, left, right, type, uses: left.uses | right.uses };
    }
    case 'union': {
      const parts = syntax.parts.map((part) => requireNodes(analyse(part, environment), '|'));
      return { kind: 'union', parts, type: 'nodes', uses: usesOf(parts) };
    }
    case 'call':
      return analyseCall(syntax.name, syntax.args, environment);
    case 'filter':
      return analyseFilter(analyse(syntax.base, environment), syntax.predicates, environment);
    case 'path':
      return analysePath(requireNodes(analyse(syntax.start, environment), '/'), syntax.steps, environment);
  }
}

/** Refuses an expression that cannot give a node-set. */
export function requireNodes(expression: Expression, user: string): Expression {
  if (isNodeSet(expression) || expression.type === 'any') return expression;
  const found = expression.type === 'text' ? FRAGMENT_IS_NO_NODE_SET : `a ${expression.type}`;
  throw new ConfigError(`${user} needs a node-set but is given ${found}`);
}

export function parameterType({ parameters }: XPathFunction, index: number): ParameterType {
  return parameters[Math.min(index, parameters.length - 1)];
}

function analyseCall(name: Name, written: readonly Syntax[], environment: Environment): Expression {
  const callee = environment.function(name);
  const args = written.map((arg) => analyse(arg, environment));
  if (callee.defaultsToContext && args.length === 0) args.push(CONTEXT);
  checkArity(name, callee, args.length);
  args.forEach((arg, index) => {
    if (parameterType(callee, index).startsWith('node')) requireNodes(arg, `${name.written}()`);
  });
  return { kind: 'call', callee, args, type: callee.returns, uses: usesOf(args) | (callee.uses ?? 0) };
}

function checkArity(name: Name, callee: XPathFunction, count: number): void {
  const most = callee.repeats ? Infinity : callee.parameters.length;
  const least = callee.defaultsToContext ? 0 : (callee.required ?? callee.parameters.length);
  if (count >= least && count <= most) return;
  const varying = most === Infinity ? `at least ${least}` : `${least} to ${most}`;
  const range = least === most ? `${least}` : varying;
  throw new ExpressionError(`${name.written}() takes ${range} argument${most === 1 ? '' : 's'}, not ${count}`);
}

function analyseFilter(base: Expression, written: readonly Syntax[], environment: Environment): Expression {
  if (written.length === 0) return base;
  requireNodes(base, 'a predicate');
  const predicates = written.map((predicate) => analysePredicate(predicate, environment));
  const type = base.type === 'node' || predicates.some(isIndex) ? 'node' : 'nodes';
  return { kind: 'filter', base, predicates, type, uses: base.uses | (usesOf(predicates) & ~USES_FOCUS) };
}

export function isPositionCall(expression: Expression): boolean {
  return expression.kind === 'call' && expression.callee.uses === USES_POSITION;
}

/** `[position() = n]` becomes `[n]`. */
function analysePredicate(syntax: Syntax, environment: Environment): Expression {
  const predicate = analyse(syntax, environment);
  if (predicate.kind !== 'binary' || predicate.operator !== '=') return predicate;
  const { left, right } = predicate;
  if (isPositionCall(left) && right.type === 'number') return right;
  return isPositionCall(right) && left.type === 'number' ? left : predicate;
}

export function analyseStep({ axis, test, predicates }: Step, environment: Environment): PathStep {
  return { axis, test, predicates: predicates.map((predicate) => analysePredicate(predicate, environment)) };
}

function selectsAll(step: PathStep | undefined, axis: Step['axis']): boolean {
  return step?.axis === axis && step.test.kind === 'node' && step.predicates.length === 0;
}

function analysePath(start: Expression, written: readonly Step[], environment: Environment): Expression {
  const steps: PathStep[] = [];
  let uses = start.uses;
  for (const step of written.map((step) => analyseStep(step, environment))) {
    uses |= usesOf(step.predicates) & ~USES_FOCUS;
    if (
      step.axis === 'child' &&
      selectsAll(steps.at(-1), 'descendant-or-self') &&
      !step.predicates.some(isPositional)
    ) {
      steps[steps.length - 1] = { ...step, axis: 'descendant' };
    } else if (!selectsAll(step, 'self')) steps.push(step);
  }
  if (steps.length === 0 && start.type !== 'any') return start;
  return {
    kind: 'path',
    start,
    steps,
    type: start.type === 'node' && steps.every(isSingleStep) ? 'node' : 'nodes',
    uses,
  };
}
