import type { Observable, SchedulerLike } from 'rxjs';
import type { Awaitable } from '../../base/awaitable';
import type { Logger } from '../../base/logger';
import type { Position } from '../../base/position';
import type { DaoFactory } from '../../dao/factory';
import type { Definition } from '../../model/definition';
import type { EndpointUri } from '../../model/uri';
import type { EngineEvent } from '../events';
import type { Exchange } from '../message/exchange';
import type { Consumer, DataFormat, Delivery, Expression, Poller, Predicate, Processor } from './contracts';
import type { ComponentPlugin, Service, SettingsPlugin } from './definitions';
import type { Options, Schema } from './options';

/** What one engine offers to all of its parts. */
export interface EngineContext {
  /** The id of the first `camelContext`. */
  readonly name: string;
  /** The project folder, absolute. */
  readonly folder: string;
  /** Where the engine keeps its own state: `.guanaco` in the project folder. Made by whoever first writes there. */
  readonly stateFolder: string;
  readonly logger: Logger;
  /** The clock and timers of all time-shaped work. Tests put it on virtual time. */
  readonly scheduler: SchedulerLike;
  /** The engine ends when all present input is handled: a source must not wait for more, or retry an outage. */
  readonly once: boolean;
  /** The data model that the host defined in code, if it did. */
  readonly daoFactory: DaoFactory | undefined;
  /** Aborts when a stop begins: end waits that only intake needs. */
  readonly stopping: AbortSignal;
  /** Aborts when the stop's deadline has passed, or all work is done: end every wait, by throwing if work is unfinished. */
  readonly halted: AbortSignal;
  readonly routes: readonly Route[];
  readonly events$: Observable<EngineEvent>;

  /** Waits on the scheduler. Throws an OutageError if the engine halts first, so that the input stays. */
  sleep(milliseconds: number): Promise<void>;
  /** Starts a message, with a unit of work of its own. */
  createExchange(body?: unknown): Exchange;
  /**
   * Runs work that no route's source began, such as a wire tap or an aggregation's timeout, as an input of its own.
   * `exchange` must have a unit of work of its own. A stop and `--once` wait for it. A failure is logged, counted,
   * and given as the answer: the promise never rejects.
   */
  spawn(exchange: Exchange, work: Processor): Promise<Error | undefined>;
  /** Says that work is pending outside any route, so that `--once` and a stop wait. Call the answer when it is done. */
  busy(): () => void;
  emit(event: EngineEvent): void;

  service<T>(service: Service<T>): T;
  settings<S extends Schema>(settings: SettingsPlugin<S>): Options<S>;
  /** The value of a property, with the placeholders in it resolved. */
  property(key: string): string | undefined;
  /** A bean by `id`, `#id`, `#bean:id` or `#class:Name`. Throws a MissingError that lists what was tried. */
  bean(reference: string): Promise<unknown>;
  /** The ids of all beans, or of those defined with one of these built-in classes. */
  beanIds(builtInClasses?: readonly string[]): string[];
  /** The ids of the built-in beans that need no definition. */
  providedBeanIds(): string[];
  /** What a class name stands for among the host's classes and the project's modules, if anything. */
  findClass(name: string): Promise<unknown>;
  /** The absolute path of a file that a route names (`classpath:`, `file:` or plain). Throws a MissingError. */
  resource(location: string): string;

  /** Runs once all routes have compiled, also under `guanaco check`: for checks across routes. */
  onLoaded(check: () => Awaitable<void>): void;
  /** Runs at start, in the order added, before any route takes input; at once if the engine already runs. */
  onStart(action: () => Awaitable<void>): void;
  /** Runs when intake has ended and the routes are idle: hand on what is still held in memory. */
  onDrain(action: () => Awaitable<void>): void;
  /** Runs at the end of a stop, last added first. It also runs if the engine never started. */
  onStop(action: () => Awaitable<void>): void;
}

/** The engine, as seen from the place in a route file that is being compiled. */
export interface Context extends EngineContext {
  readonly at: Position;
  readonly namespaces: Readonly<Record<string, string>>;
  /** The route being compiled. Beans and declarations have no route and no step: reading them there throws. */
  readonly route: Route;
  /** The step being compiled; for a consumer, the route's `from`. */
  readonly step: StepInfo;

  /** Adds to the traits of the step being compiled, if there is one. */
  mark(trait: string): void;
  /** Reports something accepted that has no effect here. */
  notice(message: string, at?: Position): void;
  /** Reports something that runs, but probably not as its author expects. */
  warn(message: string, at?: Position): void;

  /** Compiles text in a language; `options` are the language's other options. */
  expression(language: string, text: string, options?: Readonly<Record<string, string>>): Promise<Expression>;
  predicate(language: string, text: string, options?: Readonly<Record<string, string>>): Promise<Predicate>;
  /** Makes a data format by name. */
  format(name: string, options?: Readonly<Record<string, string>>): Promise<DataFormat>;
  /** What sends to an endpoint, with the route's interceptors around it. */
  producer(uri: string | EndpointUri): Promise<Processor>;
  /** Sends to an endpoint that only the message names. Its URI is taken literally. Recent producers are kept. */
  send(uri: string | EndpointUri, exchange: Exchange): Promise<void>;
  /** Makes the producer that `send` would use, and throws as `send` would if there can be none. */
  open(uri: string | EndpointUri): Promise<void>;
  /** Fetches one input from an endpoint that only the message names, as a `Poller` does. */
  poll(uri: string | EndpointUri, timeout: number, signal: AbortSignal): Promise<Delivery | undefined>;
  consumer(uri: string | EndpointUri): Promise<Consumer>;
  poller(uri: string | EndpointUri): Promise<Poller>;
  /** The component behind a URI whose values come later. Refuses an unknown scheme or option name. */
  component(uri: EndpointUri): Promise<ComponentPlugin>;
}

export interface EndpointContext extends Context {
  /** With placeholders resolved, under the scheme as it was written. */
  readonly uri: EndpointUri;
  /** `scheme:path` with passwords hidden, for messages and events. */
  readonly label: string;
  /** For a `lenient` component, the options that it does not declare. */
  readonly extraOptions: EndpointUri['options'];
}

export interface DeclarationContext extends Context {
  /** Adds a route to the scope of this declaration. */
  addRoute(route: Definition): void;
  /** Makes a value known under an id, like a bean. */
  addBean(id: string, value: unknown): void;
  /** Compiles the options of a definition that `option.definitions` gave. */
  resolve<S extends Schema>(definition: Definition, schema: S): Promise<Options<S>>;
}

/** How a clause takes part in a route. Wrappers added first end up outermost. */
export interface RouteHooks {
  /** Whether the clause stands in the route itself. Such clauses are applied first. */
  readonly own: boolean;
  /** Wraps all of the route's steps, however the message arrives. */
  wrapRoute(wrap: (steps: Processor) => Processor): void;
  /** Wraps each of the route's steps, nested ones too, inside the error handler. The steps of clauses are left out. */
  wrapSteps(wrap: (processor: Processor, step: StepInfo) => Processor): void;
  /** Wraps each producer that the route sends through. */
  wrapProducers(wrap: (producer: Processor, uri: EndpointUri) => Processor): void;
}

export type RouteState = 'stopped' | 'running' | 'paused';

export interface Route {
  readonly id: string;
  readonly description: string | undefined;
  /** The URI of its `from`. */
  readonly from: EndpointUri;
  /** The route's `from`, with its clauses and steps as children. */
  readonly outline: StepInfo;
  readonly state: RouteState;
  /** How many inputs may be in its steps at once. A step such as `threads` raises it at load. */
  concurrency: number;
  /** Runs the steps on a message that is already under way, as `direct:` does. */
  process(exchange: Exchange): Awaitable<void>;
  /**
   * Runs a new input to its acknowledgement. Answers its failure, if any; the promise never rejects.
   * A source that pushes checks `state` first.
   */
  deliver(delivery: Delivery): Promise<Error | undefined>;
}

/** A compiled step, for diagrams, metrics and checks across routes. Its compiler fills in what only it knows. */
export interface StepInfo {
  /** Its `id`, or one made like Camel's: `to3`. Unique in the engine. */
  readonly id: string;
  /** `to`, `split`, `when`, `from`, ... */
  readonly name: string;
  readonly at: Position;
  readonly parent: StepInfo | undefined;
  readonly children: readonly StepInfo[];
  /** Its URI, bean or expression, in short. */
  label: string;
  /** The endpoints that it sends to, as far as they are known at load; for `from`, the one that it reads. */
  readonly endpoints: EndpointUri[];
  /** Free marks. Transactions read `database-write`, `irreversible`, `transacted` and `retried`. */
  readonly traits: Set<string>;
}
