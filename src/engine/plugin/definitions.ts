import type { Awaitable } from '../../base/awaitable';
import type { Definition } from '../../model/definition';
import type { EndpointUri } from '../../model/uri';
import type { Context, DeclarationContext, EndpointContext, EngineContext, RouteHooks } from './context';
import type { Consumer, DataFormat, Expression, Poller, Predicate, Processor } from './contracts';
import type { Options, Schema } from './options';

/**
 * What an engine can be taught. Ours and users' are registered alike.
 * Each `create` runs at load, also under `guanaco check`: it compiles and validates, throws a ConfigError for what
 * cannot work, and leaves connecting and writing to `context.onStart`.
 */
export type Plugin =
  | StepPlugin
  | ComponentPlugin
  | LanguagePlugin
  | FormatPlugin
  | BeanPlugin
  | ClausePlugin
  | DeclarationPlugin
  | SettingsPlugin;

interface Declared<Kind extends string, S extends Schema> {
  readonly kind: Kind;
  readonly name: string;
  /** Other names that mean the same. */
  readonly aliases?: readonly string[];
  /** One or two sentences for the reference. */
  readonly doc: string;
  readonly options: S;
  /** The option that plain text fills: `log: hello` in YAML, `<header>x</header>` in XML. */
  readonly shorthand?: string;
}

export interface StepPlugin<S extends Schema = Schema> extends Declared<'step', S> {
  /** With no nested steps of its own, it takes all that follow it, as `transacted` does. */
  readonly coversRest?: boolean;
  /** The route's error handler stays off for this step and those in it, as for `doTry`. */
  readonly handlesErrors?: boolean;
  /**
   * Whether the error handler stays off for the nested steps alone, so that this step sees their errors first.
   * It is asked before the options are compiled; `flagOf` reads a boolean one, with its placeholders resolved.
   */
  shieldsSteps?(definition: Definition, flagOf: (definition: Definition, name: string) => boolean | undefined): boolean;
  create(options: Options<S>, context: Context): Awaitable<Processor>;
}

export interface Side<S extends Schema, Common extends Schema, Made> {
  /** The options of this side alone. On the other side they are accepted with a notice, as Camel accepts them. */
  readonly options?: S;
  create(options: Options<Common> & Options<S>, context: EndpointContext): Awaitable<Made>;
}

export interface ComponentPlugin<
  S extends Schema = Schema,
  C extends Schema = Schema,
  P extends Schema = Schema,
> extends Declared<'component', S> {
  /**
   * The option that the URI's path fills; YAML may give it under `parameters` instead.
   * With several, the path is cut at colons and the last takes the rest; with too few parts, the first stay empty.
   */
  readonly path: string | readonly string[];
  /** Undeclared options are no error, and arrive as `context.extraOptions`: for the query of an HTTP URL. */
  readonly lenient?: boolean;
  readonly consumer?: Side<C, S, Consumer> & {
    /** For `pollEnrich`. Without it, `take` is used. */
    poller?(options: Options<S> & Options<C>, context: EndpointContext): Awaitable<Poller>;
  };
  readonly producer?: Side<P, S, Processor> & {
    /**
     * Lets the component keep values apart from its syntax under `toD`. It is given the URI with its `${...}` still in
     * it, and answers a URI that does the same without `toD` (`sql:` answers one with bound parameters), or nothing.
     */
    toStatic?(uri: EndpointUri): EndpointUri | undefined;
  };
}

/** A language's text is its option `expression`, which it declares like any other. */
export interface LanguagePlugin<S extends Schema = Schema> extends Declared<'language', S> {
  create(options: Options<S>, context: Context): Awaitable<Expression>;
  /** Without it, a condition is the truth of the expression's value. */
  createPredicate?(options: Options<S>, context: Context): Awaitable<Predicate>;
}

export interface FormatPlugin<S extends Schema = Schema> extends Declared<'format', S> {
  create(options: Options<S>, context: Context): Awaitable<DataFormat>;
}

/** A built-in class, found by its simple name. Its options are the bean's properties. */
export interface BeanPlugin<S extends Schema = Schema> extends Declared<'bean', S> {
  /** An id under which an instance is there without being defined. A bean's parameter of this name is given it. */
  readonly id?: string;
  /** The options that constructor arguments fill, in order. */
  readonly constructorArguments?: readonly string[];
  /** Static methods that give an instance, such as `memoryIdempotentRepository`. They take the same arguments. */
  readonly factoryMethods?: readonly string[];
  create(options: Options<S>, context: Context): unknown;
}

/**
 * Changes how routes run, as `onException` and `intercept` do. It stands in a route, in a `routeConfiguration`, or beside
 * the routes of a file. `apply` runs once for each route that it covers, before that route's steps compile.
 */
export interface ClausePlugin<S extends Schema = Schema> extends Declared<'clause', S> {
  apply(options: Options<S>, context: Context, hooks: RouteHooks): Awaitable<void>;
}

/** Stands beside the routes, as `rest` does. All declarations run before any route compiles. */
export interface DeclarationPlugin<S extends Schema = Schema> extends Declared<'declaration', S> {
  /** Runs before the other declarations, because they depend on it. */
  readonly early?: boolean;
  declare(options: Options<S>, context: DeclarationContext, definition: Definition): Awaitable<void>;
}

/** Engine-wide settings: the properties `guanaco.<name>.<option>`. Read them with `context.settings`. */
export type SettingsPlugin<S extends Schema = Schema> = Declared<'settings', S>;

type Without<T> = Omit<T, 'kind'>;
/** Keeps the name as a literal type, for the builder's methods. */
type Named<N extends string> = { readonly name: N };
type None = Record<never, never>;

export function defineStep<S extends Schema, const N extends string>(
  step: Without<StepPlugin<S>> & Named<N>,
): StepPlugin<S> & Named<N> {
  return { kind: 'step', ...step };
}

export function defineComponent<S extends Schema, C extends Schema = None, P extends Schema = None>(
  component: Without<ComponentPlugin<S, C, P>>,
): ComponentPlugin<S, C, P> {
  return { kind: 'component', ...component };
}

export function defineLanguage<S extends Schema, const N extends string>(
  language: Without<LanguagePlugin<S>> & Named<N>,
): LanguagePlugin<S> & Named<N> {
  return { kind: 'language', shorthand: 'expression', ...language };
}

export function defineFormat<S extends Schema, const N extends string>(
  format: Without<FormatPlugin<S>> & Named<N>,
): FormatPlugin<S> & Named<N> {
  return { kind: 'format', ...format };
}

export function defineBean<S extends Schema>(bean: Without<BeanPlugin<S>>): BeanPlugin<S> {
  return { kind: 'bean', ...bean };
}

export function defineClause<S extends Schema, const N extends string>(
  clause: Without<ClausePlugin<S>> & Named<N>,
): ClausePlugin<S> & Named<N> {
  return { kind: 'clause', ...clause };
}

export function defineDeclaration<S extends Schema>(declaration: Without<DeclarationPlugin<S>>): DeclarationPlugin<S> {
  return { kind: 'declaration', ...declaration };
}

export function defineSettings<S extends Schema>(settings: Without<SettingsPlugin<S>>): SettingsPlugin<S> {
  return { kind: 'settings', ...settings };
}

/**
 * Something of which each engine has one, such as its queues or its DAO factories. The function is both the key and the
 * maker: `context.service(queues)` calls it the first time and remembers the answer.
 */
export type Service<T> = (engine: EngineContext) => T;

/**
 * What a bean class such as `ActiveMQComponent` creates. The bean's id becomes a scheme, served by the component
 * `scheme` with `defaults` for its options. A default is text, or a live value such as a bean.
 */
export class ConfiguredComponent {
  constructor(
    readonly scheme: string,
    readonly defaults: Readonly<Record<string, unknown>>,
  ) {}
}
