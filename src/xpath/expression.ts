import type { Focus } from './generate/focus';
import type { Generator } from './generate/generator';
import type { Axis, Name, NodeTest, Operator } from './syntax';

/**
 * What is known of a value before the run, and so how generated code holds it:
 * - `nodes`: an array in document order, never changed once made;
 * - `node`: a node-set of at most one, as a node or null;
 * - `text`: a result tree fragment that holds only text, as a string;
 * - `any`: a `Value`.
 */
export type ValueType = 'string' | 'number' | 'boolean' | 'nodes' | 'node' | 'text' | 'any';

// What the value of an expression depends on, as bits.
export const USES_NODE = 1;
export const USES_POSITION = 2;
export const USES_SIZE = 4;
/** The document of the context node. */
export const USES_TREE = 8;
/** Something that changes during a run though the focus does not: a local variable, `current()`, the host. */
export const USES_LOCALS = 16;
export const USES_FOCUS = USES_NODE | USES_POSITION | USES_SIZE | USES_TREE;

export interface Variable {
  readonly type: ValueType;
  /** Whether it has one value for the whole run. */
  readonly global: boolean;
  /** The JavaScript that reads it. Whoever generates its declaration sets this. */
  code: string;
}

/** How an argument is converted. `node` takes the first node of a node-set, or null. */
export type ParameterType = Exclude<ValueType, 'text'>;

export interface CallSite {
  readonly generator: Generator;
  readonly focus: Focus;
  readonly args: readonly Expression[];
  /** The code of the arguments, converted as the function declares. */
  readonly codes: () => string[];
}

export interface XPathFunction {
  readonly parameters: readonly ParameterType[];
  readonly returns: ValueType;
  /** How many arguments it needs, if not all. */
  readonly required?: number;
  /** Whether the last parameter may repeat. */
  readonly repeats?: boolean;
  /** Whether a call with no argument means the context node. */
  readonly defaultsToContext?: boolean;
  /** Whether two results are equal exactly when the arguments are the same node. */
  readonly identifiesNode?: boolean;
  readonly uses?: number;
  readonly generate: (site: CallSite) => string;
}

/** What the names in an expression stand for. */
export interface Environment {
  /** Throws if there is no such variable. */
  variable(name: Name): Variable;
  /** Throws if there is no such function. */
  function(name: Name): XPathFunction;
}

export interface PathStep {
  readonly axis: Axis;
  readonly test: NodeTest;
  readonly predicates: readonly Expression[];
}

type Form =
  | { readonly kind: 'literal'; readonly value: string | number }
  | { readonly kind: 'variable'; readonly variable: Variable }
  | { readonly kind: 'call'; readonly callee: XPathFunction; readonly args: readonly Expression[] }
  | { readonly kind: 'binary'; readonly operator: Operator; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'negate'; readonly operand: Expression }
  | { readonly kind: 'union'; readonly parts: readonly Expression[] }
  | { readonly kind: 'filter'; readonly base: Expression; readonly predicates: readonly Expression[] }
  | { readonly kind: 'path'; readonly start: Expression; readonly steps: readonly PathStep[] }
  | { readonly kind: 'root' }
  | { readonly kind: 'context' };

/** An expression with its names resolved, its type inferred and its paths simplified. */
export type Expression = Form & { readonly type: ValueType; readonly uses: number };
export type ExpressionOf<Kind extends Form['kind']> = Extract<Expression, { kind: Kind }>;

export const CONTEXT: Expression = { kind: 'context', type: 'node', uses: USES_NODE };

export function literal(value: string | number): Expression {
  return { kind: 'literal', value, type: typeof value === 'string' ? 'string' : 'number', uses: 0 };
}

/** The text of an expression that is a string literal. */
export function literalText(expression: Expression | undefined): string | undefined {
  return expression?.kind === 'literal' && typeof expression.value === 'string' ? expression.value : undefined;
}

export function isNodeSet({ type }: Expression): boolean {
  return type === 'nodes' || type === 'node';
}

/** Whether it may matter to this predicate where a node stands among the candidates. */
export function isPositional({ type, uses }: Expression): boolean {
  return type === 'number' || type === 'any' || (uses & (USES_POSITION | USES_SIZE)) !== 0;
}

/** Whether this predicate is a number that is the same for all candidates, and so picks at most one. */
export function isIndex({ type, uses }: Expression): boolean {
  return type === 'number' && (uses & (USES_NODE | USES_POSITION | USES_TREE)) === 0;
}

/** Whether a step gives at most one node for each context node. */
export function isSingleStep({ axis, test, predicates }: PathStep): boolean {
  return (
    axis === 'self' || axis === 'parent' || (axis === 'attribute' && test.kind === 'name') || predicates.some(isIndex)
  );
}

export function usesOf(expressions: readonly Expression[]): number {
  return expressions.reduce((uses, expression) => uses | expression.uses, 0);
}
