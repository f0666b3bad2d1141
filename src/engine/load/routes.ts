import { ConfigError } from '../../base/errors';
import { formatPosition } from '../../base/position';
import { maskSecrets } from '../../base/secrets';
import { suggest } from '../../base/suggest';
import { type Definition, definitionsOf, positionOf } from '../../model/definition';
import { MissingError } from '../../model/problems';
import { formatUri } from '../../model/uri';
import { wildcard } from '../../base/wildcard';
import { writeVariable } from '../message/variables';
import type { RouteHooks } from '../plugin/context';
import type { Processor } from '../plugin/contracts';
import type { Options } from '../plugin/options';
import { RunningRoute } from '../run/route';
import { createConsumer } from './endpoints';
import { isDisabled } from './flags';
import { enterStep } from './outline';
import { resolveOptions } from './resolve-options';
import { applyRoutePolicy } from './route-policy';
import { fromOptions, routeHeadOptions } from './route-schema';
import { attempt, type RouteBuild, type Site, siteOf } from './site';
import { compileSteps } from './steps';

type Head = Partial<Options<typeof routeHeadOptions>>;

/** Clauses that routes of any file can ask for by id. One without an id covers the routes that ask for none. */
export interface RouteConfiguration {
  readonly id: string | undefined;
  readonly clauses: readonly Definition[];
}

/** What a route inherits from around it. */
export interface Surroundings {
  readonly clauses: readonly Definition[];
  readonly configurations: readonly RouteConfiguration[];
  readonly defaults: Pick<Head, 'autoStartup' | 'trace' | 'delayer'>;
}

/** Compiles a route as far as it can, recording what is wrong. Answers nothing if it is disabled or its precondition fails. */
export async function compileRoute(
  definition: Definition,
  around: Surroundings,
  outer: Site,
): Promise<RunningRoute | undefined> {
  const { loader } = outer;
  const { engine } = loader;
  const top = siteOf(outer, definition);
  if (isDisabled(definition, top)) return undefined;
  const head: Head = (await attempt(top, () => resolveOptions(definition, routeHeadOptions, top))) ?? {};
  if (head.precondition && !(await head.precondition(engine.createExchange()))) return undefined;
  const [from] = definitionsOf(definition.options.from);
  if (!from) throw new ConfigError('a route needs a from');

  const entry = enterStep(from, top);
  const route = new RunningRoute(engine, routeId(head.id, top), head.description, entry.step);
  route.autoStartup = head.autoStartup ?? around.defaults.autoStartup ?? true;
  route.startupOrder = head.startupOrder ?? Number.MAX_SAFE_INTEGER;
  const build: RouteBuild = {
    route,
    nodePrefix: head.nodePrefixId ?? '',
    routeWrappers: [],
    stepWrappers: [],
    producerWrappers: [],
  };
  const site = { ...entry, build };
  await attempt(site, () => compileSource(from, build, site));

  const policyAt = { ...site, at: positionOf(definition, 'routePolicyRef') };
  for (const id of head.routePolicyRef ?? []) await attempt(policyAt, () => applyRoutePolicy(id, build, engine));
  for (const { onRoute } of loader.instrumentation) onRoute?.(route, hooksOf(build, false), engine);
  if (head.trace ?? around.defaults.trace)
    build.stepWrappers.push((processor, step) => traced(processor, step.id, step.label, site));
  const delay = head.delayer ?? around.defaults.delayer ?? 0;
  if (delay > 0)
    build.stepWrappers.push((processor) => (exchange) => engine.sleep(delay).then(() => processor(exchange)));
  const configured = await attempt({ ...site, at: positionOf(definition, 'routeConfigurationId') }, () =>
    configuredClauses(head.routeConfigurationId ?? [], around.configurations),
  );
  for (const clause of definitionsOf(definition.options.clauses)) await applyClause(clause, hooksOf(build, true), site);
  for (const clause of [...(configured ?? []), ...around.clauses])
    await applyClause(clause, hooksOf(build, false), site);

  const steps: Processor = await compileSteps(definitionsOf(definition.options.steps), site);
  route.steps = build.routeWrappers.reduceRight((inner, wrap) => wrap(inner), steps);
  return route;
}

function routeId(written: string | undefined, { loader, problems, at }: Site): string {
  const { routes } = loader.engine;
  const taken = (id: string): (typeof routes)[number] | undefined => routes.find((route) => route.id === id);
  if (written !== undefined) {
    const earlier = taken(written);
    if (earlier)
      problems.add('error', `the route id ${written} is already used at ${formatPosition(earlier.outline.at)}`, at);
    return written;
  }
  let number = 1;
  while (taken(`route${number}`) || loader.writtenRouteIds.has(`route${number}`)) number++;
  return `route${number}`;
}

async function compileSource(from: Definition, { route, routeWrappers }: RouteBuild, site: Site): Promise<void> {
  const { uri, variableReceive } = await resolveOptions(from, fromOptions, site);
  route.from = uri;
  route.consumer = await createConsumer(uri, { ...site, at: positionOf(from, 'uri') });
  route.from = route.outline.endpoints[0] ?? uri;
  route.outline.label = maskSecrets(formatUri(uri));
  route.concurrency = Math.max(route.concurrency, route.consumer.concurrency ?? 1);
  if (variableReceive === undefined) return;
  routeWrappers.push((steps) => (exchange) => {
    exchange.routeId = route.id;
    writeVariable(site.loader.engine, exchange, variableReceive, exchange.body);
    exchange.body = null;
    return steps(exchange);
  });
}

function hooksOf(build: RouteBuild, own: boolean): RouteHooks {
  return {
    own,
    wrapRoute: (wrap) => build.routeWrappers.push(wrap),
    wrapSteps: (wrap) => build.stepWrappers.push(wrap),
    wrapProducers: (wrap) => build.producerWrappers.push(wrap),
  };
}

function configuredClauses(wanted: readonly string[], configurations: readonly RouteConfiguration[]): Definition[] {
  if (wanted.length === 0)
    return configurations.filter(({ id }) => id === undefined || id === '*').flatMap(({ clauses }) => clauses);
  const chosen = wanted.flatMap((pattern) => {
    const matches = wildcard(pattern);
    const found = configurations.filter(({ id }) => id !== undefined && matches(id));
    if (found.length > 0) return found;
    throw new MissingError(
      `no route configuration has the id ${pattern}${suggest(
        pattern,
        configurations.flatMap(({ id }) => id ?? []),
      )}`,
    );
  });
  return [...new Set(chosen)].flatMap(({ clauses }) => clauses);
}

async function applyClause(definition: Definition, hooks: RouteHooks, outer: Site): Promise<void> {
  if (isDisabled(definition, outer)) return;
  const site = { ...enterStep(definition, outer), unguarded: true, inClause: true };
  site.step.traits.add('clause');
  const clause = site.loader.registry.find('clause', definition.name)!;
  await attempt(site, async () =>
    clause.apply(await resolveOptions(definition, clause.options, site), site.loader.contextAt(site), hooks),
  );
}

function traced(processor: Processor, step: string, label: string, { loader, build }: Site): Processor {
  return (exchange) => {
    loader.engine.logger.info(
      { route: build?.route.id, step, exchangeId: exchange.id },
      `${exchange.id} is at ${step} ${label}`,
    );
    return processor(exchange);
  };
}
