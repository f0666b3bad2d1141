import { ConfigError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import { type Definition, definitionsOf, textOf } from '../../model/definition';
import { MissingError } from '../../model/problems';
import { resolveOptions } from './resolve-options';
import type { Site } from './site';
import { templatedRouteOptions, templateParameterOptions } from './structure';

/** A route to compile, with the site whose placeholders it is to see. */
export interface PlannedRoute {
  readonly definition: Definition;
  readonly site: Site;
}

/** The route that a `templatedRoute` stands for. */
export async function expandTemplate(
  use: Definition,
  templates: readonly Definition[],
  site: Site,
): Promise<PlannedRoute> {
  const { routeTemplateRef, routeId, prefixId, parameter } = await resolveOptions(use, templatedRouteOptions, site);
  const template = templates.find((candidate) => textOf(candidate, 'id') === routeTemplateRef);
  if (!template) {
    const ids = templates.flatMap((candidate) => textOf(candidate, 'id') ?? []);
    throw new MissingError(`no route template has the id ${routeTemplateRef}${suggest(routeTemplateRef, ids)}`);
  }
  const [route] = definitionsOf(template.options.route);
  if (!route) throw new ConfigError(`the route template ${routeTemplateRef} has no route`);

  const values = new Map(parameter);
  const declared: string[] = [];
  for (const definition of definitionsOf(template.options.templateParameter)) {
    const { name, defaultValue, required } = await resolveOptions(definition, templateParameterOptions, site);
    declared.push(name);
    if (!values.has(name) && defaultValue !== undefined) values.set(name, defaultValue);
    if (!values.has(name) && required)
      throw new ConfigError(`the route template ${routeTemplateRef} needs the parameter ${name}`);
  }
  for (const name of parameter.keys()) {
    if (declared.includes(name)) continue;
    site.problems.add(
      'warning',
      `the route template ${routeTemplateRef} declares no parameter ${name}${suggest(name, declared)}`,
      site.at,
    );
  }
  const own = Object.entries(route.options).filter(([name]) => name !== 'id');
  const named = Object.entries({ id: routeId, nodePrefixId: prefixId }).filter(
    (entry): entry is [string, string] => entry[1] !== undefined,
  );
  return {
    definition: { ...route, options: Object.fromEntries([...own, ...named]) },
    site: { ...site, placeholders: site.placeholders.with(values) },
  };
}
