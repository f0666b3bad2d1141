import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { concatMap, lastValueFrom, startWith, Subject, takeUntil } from 'rxjs';
import { toError } from '../base/errors';
import { type Logger, silentLogger } from '../base/logger';
import type { ServerOptions } from '../console/server';
import { xmlOptions } from '../engine/message/xml-options';
import { formatProblem } from '../model/problems';
import { inspectProject, type LoadOptions, type Project } from '../project/load';
import { parseXml } from '../xml/parse';
import { EXIT } from './exit-codes';
import { type ProjectWatcher, watchProject } from './project-watcher';
import { onSignals, Running } from './running';
import { counted } from './words';

/** Each version of the project keeps the DTDs that it has read, so that a broken edit does not reach it. */
const KEEP_DTDS = { 'guanaco.xml.dtdRecheck': '365d' };

/** Replaces the running version of a project, but only by one that has no errors. */
class Reloader {
  running: Running | undefined;
  readonly #editedDtds = new Set<string>();

  constructor(
    private readonly options: LoadOptions,
    private readonly serving: ServerOptions | undefined,
    private readonly watcher: ProjectWatcher,
    private readonly logger: Logger,
  ) {}

  async reload(changed: readonly string[]): Promise<void> {
    const { options, logger } = this;
    for (const file of changed) if (file.endsWith('.dtd')) this.#editedDtds.add(file);
    const project = await inspectProject({
      ...options,
      freshModules: true,
      properties: { ...options.properties, ...KEEP_DTDS },
    });
    const atFault = project.problems.flatMap(({ file }) => (file === undefined ? [] : path.resolve(file)));
    this.watcher.add([...project.files, ...atFault, ...(project.context.service(xmlOptions).dtdRoots ?? [])]);

    const errors = [
      ...project.problems.filter(({ severity }) => severity === 'error').map(formatProblem),
      ...this.#dtdErrors(project),
    ];
    if (errors.length > 0) {
      await project.supervisor.stop(0);
      for (const error of errors) logger.error({}, error);
      return logger.warn(
        {},
        this.running ? 'not reloaded; the routes from before keep running' : 'waiting for a change that mends this',
      );
    }
    for (const problem of project.problems) if (problem.severity === 'warning') logger.warn({}, formatProblem(problem));
    await this.#replace(project, changed);
  }

  async #replace(project: Project, changed: readonly string[]): Promise<void> {
    await this.running?.stop();
    const next = (this.running = new Running(project, this.serving));
    try {
      await next.start();
    } catch (error) {
      await next.stop();
      this.running = undefined;
      return this.logger.error(
        { err: error },
        `the routes could not start, and wait for a change: ${toError(error).message}`,
      );
    }
    const routes = counted(project.supervisor.routes.length, 'route');
    const names = [...new Set(changed)].map((file) => path.relative('.', file)).join(', ');
    this.logger.info(
      {},
      names
        ? `reloaded ${routes} after a change to ${names}`
        : `running ${routes}, and reloading on change; stop with Ctrl-C`,
    );
  }

  /** Routes do not name their DTDs, so loading them finds no fault in one. */
  #dtdErrors({ context }: Project): string[] {
    return [...this.#editedDtds].filter(fs.existsSync).flatMap((file) => {
      try {
        parseXml(`<!DOCTYPE any SYSTEM "${pathToFileURL(file).href}"><any/>`, context.service(xmlOptions));
        return [];
      } catch (error) {
        return toError(error).message;
      }
    });
  }
}

/** `guanaco run --dev`. Answers the exit code when a signal has come. */
export async function runReloading(options: LoadOptions, serving?: ServerOptions): Promise<number> {
  const { logger = silentLogger, routes = 'routes' } = options;
  const places = [routes, 'beans'].flat().flatMap((place) => (typeof place === 'string' ? path.resolve(place) : []));
  const watcher = await watchProject(process.cwd(), places, logger);
  const reloader = new Reloader(options, serving, watcher, logger);
  const signalled = new Subject<void>();
  const ignoreSignals = onSignals(
    logger,
    () => reloader.running,
    () => signalled.next(),
  );
  try {
    const changes$ = watcher.changes$.pipe(takeUntil(signalled), startWith([]));
    await lastValueFrom(changes$.pipe(concatMap((changed) => reloader.reload(changed))));
  } finally {
    await watcher.close();
    await reloader.running?.stop();
    ignoreSignals();
  }
  return EXIT.done;
}
