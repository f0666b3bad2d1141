import path from 'node:path';
import { Classes } from '../base/classes';
import { silentLogger } from '../base/logger';
import { readProperties } from '../dsl/properties';
import { RouteFiles } from '../dsl/route-files';
import { models } from '../components/dao/models';
import { resumeOutbox } from '../components/rabbitmq/once/resume';
import { Registry } from '../engine/load/registry';
import { splitList } from '../engine/load/scalars';
import type { Instrumentation } from '../engine/load/site';
import type { Plugin } from '../engine/plugin/definitions';
import { createRuntime, type Runtime } from '../engine/runtime';
import { spansIfWanted } from '../engine/spans';
import { counting } from '../engine/status/counts';
import { formatProblem, LoadError, type Problem, Problems } from '../model/problems';
import type { ProjectModel } from '../model/project';
import { builtIns } from './built-ins';
import type { EngineOptions } from './options';

/** What the command and the test tools can ask for beyond the public options. */
export interface LoadOptions extends EngineOptions {
  /** What other files would supply is only a warning. The result cannot be run. */
  readonly standalone?: boolean;
  readonly stateFolder?: string;
  readonly once?: boolean;
  /** Read beans and route modules again, even if this process has loaded them before. */
  readonly freshModules?: boolean;
  readonly instrumentation?: readonly Instrumentation[];
}

export interface Project extends Runtime {
  readonly model: ProjectModel;
  readonly registry: Registry;
  readonly problems: readonly Problem[];
  /** The absolute paths of all route files, properties, modules and resources that were read. */
  readonly files: readonly string[];
}

/** Reads and compiles a project, and gives it whatever its problems. It has connected to nothing. */
export async function inspectProject(options: LoadOptions = {}): Promise<Project> {
  const folder = path.resolve(options.folder ?? '.');
  const problems = new Problems(options.standalone);
  const classes = new Classes(folder, options.classes, options.freshModules);
  const overrides = new Map(Object.entries(options.properties ?? {}).map(([key, value]) => [key, String(value)]));
  const listed = readProperties([], overrides, folder, problems).placeholders.property('guanaco.project.plugins');
  const registry = new Registry([
    ...builtIns,
    ...(await loadPlugins(listed ?? '', classes, problems)),
    ...(options.plugins ?? []),
  ]);

  const routeFiles = new RouteFiles({ folder, registry, problems, classes });
  const { routes = 'routes', beans = {}, logger = silentLogger } = options;
  const model = await routeFiles.read(Array.isArray(routes) ? routes : [routes]);
  const { placeholders, files } = readProperties(model.propertySources, overrides, folder, problems);
  const runtime = await createRuntime({
    ...options,
    model,
    folder,
    registry,
    problems,
    placeholders,
    classes,
    beans,
    logger,
    instrumentation: [counting, ...spansIfWanted(folder, logger), ...(options.instrumentation ?? [])],
  });
  await runtime.context
    .service(models)
    .loadIfConfigured()
    .catch((error: unknown) => problems.addError(error, {}));
  if (!problems.hasErrors) await resumeOutbox(runtime.context).catch((error: unknown) => problems.addError(error, {}));
  return {
    ...runtime,
    model,
    registry,
    problems: problems.all,
    files: [...routeFiles.files, ...files, ...classes.files, ...runtime.resources],
  };
}

/** A project that is ready to start. Throws a LoadError with all its errors; logs its warnings and notices. */
export async function loadProject(options: LoadOptions = {}): Promise<Project> {
  const project = await inspectProject(options);
  if (project.problems.some(({ severity }) => severity === 'error')) {
    await project.supervisor.stop(0);
    throw new LoadError(project.problems);
  }
  for (const problem of project.problems) {
    project.context.logger[problem.severity === 'warning' ? 'warn' : 'info'](
      {},
      formatProblem({ ...problem, sourceLine: undefined }),
    );
  }
  return project;
}

/** Every export of the listed modules that is a plug-in, or a list of them. */
async function loadPlugins(list: string, classes: Classes, problems: Problems): Promise<Plugin[]> {
  const plugins: Plugin[] = [];
  for (const module of splitList(list)) {
    try {
      const found = Object.values(await classes.load(module))
        .flat()
        .filter(isPlugin);
      if (found.length === 0) throw new Error(`${module} exports no plug-in; make one with defineStep or its like`);
      plugins.push(...found);
    } catch (error) {
      problems.addError(error, problems.find('guanaco.project.plugins'));
    }
  }
  return plugins;
}

function isPlugin(value: unknown): value is Plugin {
  return typeof value === 'object' && value !== null && 'kind' in value && 'name' in value && 'options' in value;
}
