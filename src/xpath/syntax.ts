/** A name in an expression, with its prefix resolved. */
export interface Name {
  readonly uri: string;
  readonly local: string;
  /** The expanded name. */
  readonly key: string;
  readonly written: string;
}

export const AXES = [
  'ancestor',
  'ancestor-or-self',
  'attribute',
  'child',
  'descendant',
  'descendant-or-self',
  'following',
  'following-sibling',
  'namespace',
  'parent',
  'preceding',
  'preceding-sibling',
  'self',
] as const;
export type Axis = (typeof AXES)[number];

export type NodeTest =
  | { readonly kind: 'name'; readonly key: string }
  | { readonly kind: 'namespace'; readonly uri: string }
  | { readonly kind: 'instruction'; readonly target?: string }
  | { readonly kind: 'any' | 'node' | 'text' | 'comment' };

export interface Step {
  readonly axis: Axis;
  readonly test: NodeTest;
  readonly predicates: readonly Syntax[];
}

/** The step that `//` stands for. Patterns know it by identity, since they may not spell it out. */
export const ANY_DEPTH: Step = { axis: 'descendant-or-self', test: { kind: 'node' }, predicates: [] };

export type Comparison = '=' | '!=' | '<' | '<=' | '>' | '>=';
export type Operator = 'or' | 'and' | Comparison | '+' | '-' | '*' | 'div' | 'mod';

/** An expression as written. Brackets give a filter without predicates. */
export type Syntax =
  | { readonly kind: 'literal'; readonly value: string | number }
  | { readonly kind: 'variable'; readonly name: Name }
  | { readonly kind: 'call'; readonly name: Name; readonly args: readonly Syntax[] }
  | { readonly kind: 'binary'; readonly operator: Operator; readonly left: Syntax; readonly right: Syntax }
  | { readonly kind: 'negate'; readonly operand: Syntax }
  | { readonly kind: 'union'; readonly parts: readonly Syntax[] }
  | { readonly kind: 'filter'; readonly base: Syntax; readonly predicates: readonly Syntax[] }
  | { readonly kind: 'path'; readonly start: Syntax; readonly steps: readonly Step[] }
  | { readonly kind: 'root' | 'context' };
