import { type Definition, definitionsOf, textOf } from '../../model/definition';
import { MissingError } from '../../model/problems';
import type { ProjectModel, Scope } from '../../model/project';
import type { DeclarationContext } from '../plugin/context';
import type { RunningRoute } from '../run/route';
import { setUpTransactions } from '../transactions/lifecycle';
import { resolveOptions } from './resolve-options';
import { compileRoute, type RouteConfiguration, type Surroundings } from './routes';
import { attempt, type Site, siteOf } from './site';
import { camelContextOptions, routeConfigurationOptions } from './structure';
import { expandTemplate, type PlannedRoute } from './templates';

const named = (definitions: readonly Definition[], name: string): Definition[] =>
  definitions.filter((definition) => definition.name === name);

/** Compiles a project: named things, beans and declarations first, because any route may use them. */
export async function compileProject(
  model: ProjectModel,
  root: Site,
  addRoute: (route: RunningRoute) => void,
): Promise<void> {
  const { loader } = root;
  const scopes = joinRouteContexts(model.scopes, root);
  const all = scopes.flat();
  for (const bean of model.beans) loader.beans.define(bean);
  for (const endpoint of named(all, 'endpoint')) loader.namedEndpoints.set(textOf(endpoint, 'id') ?? '', endpoint);
  for (const route of named(all, 'route')) loader.writtenRouteIds.add(textOf(route, 'id') ?? '');

  for (const scope of scopes) await declare(scope, true, root);
  await loader.beans.makeAll();
  for (const scope of scopes) await declare(scope, false, root);

  const configurations = await routeConfigurations(all, root);
  for (const scope of scopes) {
    const clauses = scope.filter(({ name }) => loader.registry.find('clause', name));
    const around: Surroundings = { clauses, configurations, defaults: await contextDefaults(scope, root) };
    for (const { definition, site } of await plannedRoutes(scope, named(all, 'routeTemplate'), root)) {
      const route = await attempt(siteOf(site, definition), () => compileRoute(definition, around, site));
      if (route) addRoute(route);
    }
  }
  loader.engine.onLoaded(() => setUpTransactions(loader.engine, (text, at) => root.problems.add('warning', text, at)));
  await loader.lifecycle.check((error) => root.problems.addError(error, root.at));
}

/** The definitions of each scope. A `routeContext` that nobody refers to is a scope of its own. */
function joinRouteContexts(scopes: readonly Scope[], root: Site): Definition[][] {
  const joined = new Set<Scope>();
  const expand = (definition: Definition): readonly Definition[] => {
    if (definition.name !== 'routeContextRef') return [definition];
    const id = textOf(definition, 'ref');
    const context = scopes.find((scope) => scope.routeContextId === id);
    if (context) joined.add(context);
    else root.problems.addError(new MissingError(`no routeContext has the id ${id}`), definition.source.at);
    return context?.definitions ?? [];
  };
  const expanded = scopes.map((scope) => scope.definitions.flatMap(expand));
  return expanded.filter((_, index) => !joined.has(scopes[index]));
}

async function declare(scope: Definition[], early: boolean, root: Site): Promise<void> {
  const { loader } = root;
  for (const definition of [...scope]) {
    const declaration = loader.registry.find('declaration', definition.name);
    if (!declaration || Boolean(declaration.early) !== early) continue;
    const site = siteOf(root, definition);
    const own: Pick<DeclarationContext, 'addRoute' | 'addBean' | 'resolve'> = {
      addRoute: (route) => scope.push(route),
      addBean: (id, value) => loader.beans.add(id, value),
      resolve: (nested, schema) => resolveOptions(nested, schema, siteOf(site, nested)),
    };
    const context = Object.assign(loader.contextAt(site), own);
    await attempt(site, async () =>
      declaration.declare(await resolveOptions(definition, declaration.options, site), context, definition),
    );
  }
}

async function contextDefaults(scope: readonly Definition[], root: Site): Promise<Surroundings['defaults']> {
  const [context] = named(scope, 'camelContext');
  const site = context && siteOf(root, context);
  return (site && (await attempt(site, () => resolveOptions(context, camelContextOptions, site)))) ?? {};
}

async function routeConfigurations(all: readonly Definition[], root: Site): Promise<RouteConfiguration[]> {
  const configurations: RouteConfiguration[] = [];
  for (const definition of named(all, 'routeConfiguration')) {
    const site = siteOf(root, definition);
    await attempt(site, async () => {
      const { id, precondition } = await resolveOptions(definition, routeConfigurationOptions, site);
      const applies = (await precondition?.(root.loader.engine.createExchange())) ?? true;
      configurations.push({ id, clauses: applies ? definitionsOf(definition.options.clauses) : [] });
    });
  }
  return configurations;
}

async function plannedRoutes(
  scope: readonly Definition[],
  templates: readonly Definition[],
  root: Site,
): Promise<PlannedRoute[]> {
  const planned: PlannedRoute[] = [];
  for (const definition of scope) {
    if (definition.name === 'route') planned.push({ definition, site: root });
    if (definition.name !== 'templatedRoute') continue;
    const site = siteOf(root, definition);
    const route = await attempt(site, () => expandTemplate(definition, templates, site));
    if (route) planned.push(route);
  }
  return planned;
}
