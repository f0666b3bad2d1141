import type { routeHeadOptions } from '../engine/load/route-schema';
import type { Exchange } from '../engine/message/exchange';
import type { DataFormat, Expression, Predicate, Processor, Steps } from '../engine/plugin/contracts';
import type { Options, Schema } from '../engine/plugin/options';
import type { formats } from '../formats';
import type { languages } from '../languages';
import type { EndpointUri } from '../model/uri';
import type { steps } from '../steps';
import { recordRoute } from './builder-syntax';

type Declared = { readonly name: string; readonly options: Schema };
type OfKind<List extends readonly unknown[], Kind> = Extract<List[number], Declared & { kind: Kind }>;
type Scalar = string | number | boolean;
type Callback = (exchange: Exchange) => unknown;

/** `{ simple: '${body}' }`, or with options `{ xpath: { expression: '/a', resultType: 'String' } }`. */
type Named<Plugin extends Declared> = { readonly [P in Plugin as P['name']]?: Scalar | Written<Options<P['options']>> };
type Language = Named<OfKind<typeof languages, 'language'>>;
type Format = Named<OfKind<typeof formats, 'format'>>;

/** How a value that a plug-in receives is written. Any text may be a `{{placeholder}}`. */
type WrittenValue<T> = unknown extends T
  ? unknown
  : T extends Steps
    ? (steps: StepsBuilder) => unknown
    : T extends Expression | Predicate | Processor
      ? Scalar | Callback | Language
      : T extends EndpointUri
        ? string
        : T extends DataFormat
          ? string | DataFormat
          : T extends Scalar
            ? T | (T extends string ? `{{${string}}}` : string)
            : T extends ReadonlyMap<string, string>
              ? Readonly<Record<string, Scalar>>
              : T extends readonly (infer Item)[]
                ? WrittenValue<Item> | readonly WrittenValue<Item>[]
                : 'steps' extends keyof T
                  ? Written<T>
                  : string | T | Written<T>;

type FormatKeys<Resolved> = {
  [Name in keyof Resolved]: Resolved[Name] extends DataFormat ? Name : never;
}[keyof Resolved];

/** Options as they are written in YAML: an expression or a format may stand inline. */
type Written<Resolved> = {
  readonly [Name in keyof Resolved]?: WrittenValue<Exclude<Resolved[Name], undefined>>;
} & {
  readonly id?: string;
  readonly description?: string;
  readonly disabled?: boolean | string;
  readonly trim?: boolean;
} & (Resolved extends { expression: infer E } ? (Exclude<E, undefined> extends string ? unknown : Language) : unknown) &
  ([FormatKeys<Resolved>] extends [never] ? unknown : Format) &
  (Resolved extends { uri: unknown } ? { readonly parameters?: Readonly<Record<string, Scalar>> } : unknown);

/** The first argument may be the step's main option alone: `.to('log:out')`, `.filter((exchange) => ...)`. */
interface Method<Self, Resolved> {
  (options?: Written<Resolved>): Self;
  (main: Scalar | Callback, options?: Written<Resolved>): Self;
}

type Methods<Self, Plugin extends Declared> = { [P in Plugin as P['name']]: Method<Self, Options<P['options']>> };

interface Extensible<Self> {
  /** Adds a step that a plug-in of your own defines. */
  use(step: string, options?: Scalar | Readonly<Record<string, unknown>>): Self;
}

/** Has a method for each step. It takes the options that the step has in YAML; `steps` is a function. */
export interface StepsBuilder extends Methods<StepsBuilder, OfKind<typeof steps, 'step'>>, Extensible<StepsBuilder> {}

/** A route in the making. Beside the steps, it has a method for each clause, such as `onException`. */
export interface RouteBuilder
  extends Methods<RouteBuilder, OfKind<typeof steps, 'step' | 'clause'>>, Extensible<RouteBuilder> {}

/**
 * Begins a route, for `createEngine({ routes })` or as the default export of a `*.routes.ts` file.
 *
 *     from('file:data/inbox', { id: 'orders' })
 *       .filter({ xpath: '/order[@rush]', steps: (rush) => rush.to('direct:express') })
 *       .to('file:data/outbox');
 */
export function from(uri: string, options?: Written<Options<typeof routeHeadOptions>>): RouteBuilder {
  return recordRoute(uri, options, from) as RouteBuilder;
}
