import type { Position } from '../../base/position';
import type { OutputFormat } from '../../xml/serialize';
import type { QName, Scope } from '../../xml/tree';
import type { Expression, PathStep, Variable } from '../../xpath/expression';
import type { Precedence } from '../parse/modules';
import type { Level } from '../runtime/counting';
import type { SpaceRule } from '../runtime/strip-space';

/** Beside the bits of `Expression.uses`: needs the current template rule, for `xsl:apply-imports`. */
export const USES_RULE = 32;

/** Instructions that share one focus. */
export interface Region {
  /** What they use of it, and in the end also what their callees use. */
  uses: number;
  readonly callees: Set<Region>;
}

/** A place that a run-time error can name. Instructions refer to it by index. */
export interface Site {
  readonly node: { readonly position: Position };
  /** Such as `template match="line"`. */
  readonly owner: string;
}

/** One alternative of a pattern. */
export interface Pattern {
  /** What the first step hangs from: the root, or a call of `id()` or `key()`. */
  readonly anchor: Expression | undefined;
  /** `anyDepth`: the step follows a `//`. */
  readonly steps: readonly (PathStep & { readonly anyDepth: boolean })[];
  readonly defaultPriority: number;
}

export type Body = readonly Instruction[];

/** The value of a variable: selected, or a fragment made by instructions. */
export type Definition = { readonly select: Expression } | { readonly body: Body };

export interface Binding {
  readonly key: string;
  readonly variable: Variable;
  readonly value: Definition;
  readonly site: number;
}

export interface Argument {
  readonly key: string;
  readonly value: Definition;
  readonly site: number;
}

/** The name of an element or attribute, where only the run can tell. */
export interface ComputedName {
  readonly name: Expression;
  readonly namespace: Expression | undefined;
  readonly scope: Scope;
}

export interface Sort {
  readonly select: Expression;
  readonly dataType: Expression;
  readonly order: Expression;
  readonly caseOrder: Expression;
  readonly lang: Expression;
}

export interface Selection {
  readonly select: Expression;
  readonly sorts: readonly Sort[];
}

export interface Numbering {
  readonly value: Expression | undefined;
  readonly level: Level;
  readonly count: readonly Pattern[] | undefined;
  readonly from: readonly Pattern[] | undefined;
  /** Format, letter value, grouping separator and grouping size. */
  readonly format: readonly Expression[];
}

export interface Branch {
  readonly test: Expression;
  readonly body: Body;
  readonly site: number;
}

export type Action =
  | { readonly kind: 'text'; readonly value: Expression; readonly unescaped: boolean }
  | { readonly kind: 'element'; readonly name: QName | ComputedName; readonly namespaces: Scope; readonly body: Body }
  | { readonly kind: 'attribute'; readonly name: QName | ComputedName; readonly body: Body }
  | { readonly kind: 'attribute-set'; readonly set: Template }
  | { readonly kind: 'comment'; readonly body: Body }
  | { readonly kind: 'instruction'; readonly name: Expression; readonly body: Body }
  | { readonly kind: 'copy'; readonly sets: Body; readonly body: Body }
  | { readonly kind: 'copy-of'; readonly select: Expression }
  | { readonly kind: 'choose'; readonly branches: readonly Branch[]; readonly otherwise: Body }
  | { readonly kind: 'block'; readonly body: Body }
  | ({ readonly kind: 'for-each'; readonly region: Region; readonly body: Body } & Selection)
  | ({ readonly kind: 'apply'; readonly mode: Mode; readonly args: readonly Argument[] } & Selection)
  | { readonly kind: 'apply-imports' }
  | { readonly kind: 'call'; readonly template: Template; readonly args: readonly Argument[] }
  | { readonly kind: 'variable'; readonly binding: Binding }
  | { readonly kind: 'parameter'; readonly binding: Binding }
  | { readonly kind: 'message'; readonly body: Body; readonly terminates: boolean }
  | ({ readonly kind: 'number' } & Numbering)
  | { readonly kind: 'fail'; readonly reason: string };

export type Instruction = Action & { readonly site: number };
export type InstructionOf<Kind extends Action['kind']> = Extract<Instruction, { kind: Kind }>;

/** A template or an attribute set. It exists before it is read, so that calls can refer to it. */
export interface Template {
  readonly region: Region;
  parameters: readonly Binding[];
  body: Body;
}

export interface Rule {
  readonly pattern: Pattern;
  readonly priority: number;
  readonly precedence: Precedence;
  readonly template: Template;
  readonly site: number;
}

export interface Mode {
  /** As written, by rising precedence. */
  readonly rules: Rule[];
  /** The names of the parameters that some `xsl:apply-templates` passes in this mode. */
  readonly passed: Set<string>;
}

export interface KeyDefinition {
  readonly patterns: readonly Pattern[];
  readonly use: Expression;
  readonly site: number;
}

/** A whole stylesheet, checked and with every name resolved. */
export interface Model {
  readonly defaultMode: Mode;
  readonly globals: readonly (Binding & { readonly isParameter: boolean })[];
  readonly keys: ReadonlyMap<string, readonly KeyDefinition[]>;
  readonly spaceRules: readonly SpaceRule[];
  readonly output: OutputFormat;
  readonly sites: readonly Site[];
  readonly warnings: readonly string[];
}

/** Whether instructions write nothing but plain text, and call nothing, so that a string can take their result. */
export function isPlainText(body: Body): boolean {
  return body.every((instruction) => {
    switch (instruction.kind) {
      case 'text':
        return !instruction.unescaped;
      case 'choose':
        return isPlainText(instruction.otherwise) && instruction.branches.every((branch) => isPlainText(branch.body));
      case 'block':
      case 'for-each':
        return isPlainText(instruction.body);
      default:
        return ['number', 'variable', 'message', 'fail'].includes(instruction.kind);
    }
  });
}

export function typeOfDefinition(value: Definition): Variable['type'] {
  if ('select' in value) return value.select.type;
  return isPlainText(value.body) ? 'text' : 'any';
}
