import type { Definition } from '../../model/definition';
import type { EndpointUri } from '../../model/uri';
import type { DataFormat, Expression, Predicate, Steps } from './contracts';

export type OptionKind =
  | 'text'
  | 'boolean'
  | 'integer'
  | 'number'
  | 'duration'
  | 'size'
  | 'choice'
  | 'list'
  | 'map'
  | 'uri'
  | 'ref'
  | 'template'
  | 'condition'
  | 'expression'
  | 'predicate'
  | 'format'
  | 'steps'
  | 'child'
  | 'children'
  | 'definitions'
  | 'clauses'
  | 'ignored'
  | 'refused';

export interface OptionSpec {
  readonly kind: OptionKind;
  readonly doc: string;
  readonly required?: boolean;
  /** As a user would write it. */
  readonly default?: string;
  readonly choices?: readonly string[];
  readonly min?: number;
  readonly max?: number;
  /** The options of a nested element. */
  readonly schema?: Schema;
  /** The nested element's option that plain text fills. */
  readonly shorthand?: string;
  /** A bean must have one of these methods. */
  readonly methods?: readonly string[];
}

/** One declared option. `T` is what `create` is given for it. */
export class Option<T> {
  /** Only carries the type. */
  declare readonly value: T;

  constructor(readonly spec: OptionSpec) {}

  required(): Option<Exclude<T, undefined>> {
    return new Option({ ...this.spec, required: true });
  }

  default(value: string | number | boolean): Option<Exclude<T, undefined>> {
    return new Option({ ...this.spec, default: String(value) });
  }
}

/** The options of a step, component, language, format or bean, by name. */
export type Schema = Readonly<Record<string, Option<unknown>>>;

/** The checked and converted values of a schema's options. */
export type Options<S extends Schema> = { readonly [Name in keyof S]: S[Name]['value'] };

type Maybe<T> = Option<T | undefined>;
type Bounds = Pick<OptionSpec, 'min' | 'max'>;

const of =
  <T>(kind: OptionKind) =>
  (doc: string): Option<T> =>
    new Option({ kind, doc });

/**
 * Declares options. Reading XML and YAML, placeholders, validation, types, the editor schema and the reference pages
 * all follow from the declaration. `doc` is one sentence for the reference.
 */
export const option = {
  text: of<string | undefined>('text'),
  boolean: of<boolean | undefined>('boolean'),
  integer: (doc: string, bounds?: Bounds): Maybe<number> => new Option({ kind: 'integer', doc, ...bounds }),
  number: (doc: string, bounds?: Bounds): Maybe<number> => new Option({ kind: 'number', doc, ...bounds }),
  /** Milliseconds, from `500`, `30s`, `1h30m` or `PT5S`. */
  duration: of<number | undefined>('duration'),
  /** Bytes, from `1024`, `64KB` or `2GB`. */
  size: of<number | undefined>('size'),
  /** One of some words, in any letter case. */
  choice: <const C extends string>(choices: readonly C[], doc: string): Maybe<C> =>
    new Option({ kind: 'choice', doc, choices }),
  /** Texts: separated by commas, or as repeated elements or a YAML list. */
  list: of<readonly string[]>('list'),
  /** Names and values: `<x key= value=/>` elements, a YAML mapping, or `x.name=value` in a URI. */
  map: of<ReadonlyMap<string, string>>('map'),
  /** An endpoint URI, to be given to `context.producer`. YAML's `parameters` are part of the option named `uri`. */
  uri: of<EndpointUri | undefined>('uri'),
  /** A bean, by `id`, `#id`, `#bean:id` or `#class:Name`. It must have one of `methods`, if any are named. */
  ref: <T = unknown>(doc: string, methods?: readonly string[]): Maybe<T> => new Option({ kind: 'ref', doc, methods }),
  /** Text in the Simple language. */
  template: of<Expression | undefined>('template'),
  /** A condition in the Simple language. */
  condition: of<Predicate | undefined>('condition'),
  /**
   * An expression in any language; plain text counts as Simple.
   * The option named `expression` is written inline: `<setBody><constant>`.
   */
  expression: of<Expression | undefined>('expression'),
  /** Like `expression`, as a condition. */
  predicate: of<Predicate | undefined>('predicate'),
  /** A data format, written inline: `<marshal><csv/>`. */
  format: of<DataFormat | undefined>('format'),
  /** Nested steps, compiled. The option must be named `steps`. */
  steps: (doc = 'The nested steps.'): Option<Steps> => new Option({ kind: 'steps', doc }),
  /** One nested element with options of its own. */
  child: <S extends Schema>(schema: S, doc: string, shorthand?: keyof S & string): Maybe<Options<S>> =>
    new Option({ kind: 'child', doc, schema, shorthand }),
  /** A nested element that may repeat. */
  children: <S extends Schema>(schema: S, doc: string, shorthand?: keyof S & string): Option<readonly Options<S>[]> =>
    new Option({ kind: 'children', doc, schema, shorthand }),
  /** Like `children`, but read only and not compiled: for elements that are turned into routes. */
  definitions: (schema: Schema, doc: string, shorthand?: string): Option<readonly Definition[]> =>
    new Option({ kind: 'definitions', doc, schema, shorthand }),
  /** Means nothing on Node, such as a thread pool's size. Accepted with a notice that gives `reason`. */
  ignored: (reason: string): Option<undefined> => new Option({ kind: 'ignored', doc: reason }),
  /** Camel has it and we do not. Refused at load with `advice`, unless it is set to `harmless` (Camel's default). */
  refused: (advice: string, harmless?: string | boolean): Option<undefined> =>
    new Option({ kind: 'refused', doc: advice, default: harmless?.toString() }),
};
