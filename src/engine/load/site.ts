import type { Position } from '../../base/position';
import type { Definition } from '../../model/definition';
import { AlreadyReported, type Problems } from '../../model/problems';
import type { EndpointUri } from '../../model/uri';
import type { Beans } from '../beans/beans';
import type { Context, EngineContext, RouteHooks, StepInfo } from '../plugin/context';
import type { Processor } from '../plugin/contracts';
import type { ComponentPlugin } from '../plugin/definitions';
import type { Lifecycle } from '../run/lifecycle';
import type { RunningRoute } from '../run/route';
import type { Placeholders } from './placeholders';
import type { Registry } from './registry';

/** Lets tools take part in every route: to measure steps, trace them, or put a mock in an endpoint's place. */
export interface Instrumentation {
  /** Runs before any bean is made. */
  readonly onEngine?: (engine: EngineContext) => void;
  readonly onRoute?: (route: RunningRoute, hooks: RouteHooks, engine: EngineContext) => void;
  /** Unlike the `wrapSteps` of a route's hooks, this wraps the steps of clauses too. */
  readonly wrapStep?: (processor: Processor, step: StepInfo, route: RunningRoute, engine: EngineContext) => Processor;
  /** `component` is what would serve the URI, if anything. */
  readonly rewriteUri?: (
    uri: EndpointUri,
    side: 'consumer' | 'producer',
    component: ComponentPlugin | undefined,
  ) => EndpointUri;
}

/** What stays the same throughout the loading of one project. */
export interface Loader {
  readonly engine: EngineContext;
  readonly registry: Registry;
  readonly beans: Beans;
  readonly lifecycle: Lifecycle;
  readonly instrumentation: readonly Instrumentation[];
  /** The URIs of `<endpoint id>` elements. */
  readonly namedEndpoints: Map<string, Definition>;
  readonly writtenRouteIds: Set<string>;
  readonly stepIds: Map<string, Position>;
  readonly stepCounts: Map<string, number>;
  /** What plug-ins see of a site. */
  contextAt(site: Site): Context;
}

export interface StepNode extends StepInfo {
  readonly children: StepNode[];
}

type Wrapper<Hook extends Exclude<keyof RouteHooks, 'own'>> = Parameters<RouteHooks[Hook]>[0];

/** A route while it is being compiled. */
export interface RouteBuild {
  readonly route: RunningRoute;
  readonly nodePrefix: string;
  readonly routeWrappers: Wrapper<'wrapRoute'>[];
  readonly stepWrappers: Wrapper<'wrapSteps'>[];
  readonly producerWrappers: Wrapper<'wrapProducers'>[];
}

/** A place in a route file, with all that compiling it needs. Nested places are made by spreading. */
export interface Site {
  readonly loader: Loader;
  readonly problems: Problems;
  readonly placeholders: Placeholders;
  readonly at: Position;
  readonly namespaces: Readonly<Record<string, string>>;
  readonly build?: RouteBuild;
  readonly step?: StepNode;
  /** Inside `doTry` or a clause, where the route's error handler is off. */
  readonly unguarded?: boolean;
  /** Inside a clause, whose steps are not intercepted. */
  readonly inClause?: boolean;
  /** The text here came from a message. */
  readonly literal?: boolean;
  /** Where start and stop actions go, if not to the engine's own lifecycle. */
  readonly lifecycle?: Lifecycle;
}

export function siteOf(site: Site, { source }: Definition): Site {
  return { ...site, at: source.at, namespaces: source.namespaces };
}

/** Runs one part of the loading. If it fails, that goes on record and the answer is `undefined`. */
export async function attempt<T>(site: Site, work: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    site.problems.addError(error, site.at);
    return undefined;
  }
}

/** Runs one part of the loading. If it fails, that goes on record at this site, and the caller fails too. */
export async function located<T>(site: Site, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    site.problems.addError(error, site.at);
    throw new AlreadyReported();
  }
}
