import { randomBytes } from 'node:crypto';
import path from 'node:path';
import { asyncScheduler, type SchedulerLike, Subject } from 'rxjs';
import type { Classes } from '../base/classes';
import type { Logger } from '../base/logger';
import type { DaoFactory } from '../dao/factory';
import { textOf } from '../model/definition';
import type { Problems } from '../model/problems';
import type { ProjectModel } from '../model/project';
import { Beans } from './beans/beans';
import type { EngineEvent } from './events';
import { contextAt } from './load/context';
import { LateEndpoints } from './load/late-endpoints';
import type { Placeholders } from './load/placeholders';
import { compileProject } from './load/project';
import type { Registry } from './load/registry';
import { Settings } from './load/settings';
import type { Instrumentation, Site } from './load/site';
import { BodyReader } from './message/body-reader';
import { Exchange, type ExchangeSource } from './message/exchange';
import type { EngineContext } from './plugin/context';
import type { Service } from './plugin/definitions';
import { requireResource } from './resources';
import { DeliveryRun } from './run/delivery';
import { HaltedError, sleepUnlessAborted } from './run/sleep';
import { Supervisor } from './run/supervisor';

export interface RuntimeParts {
  readonly model: ProjectModel;
  readonly folder: string;
  readonly stateFolder?: string;
  readonly registry: Registry;
  readonly problems: Problems;
  readonly placeholders: Placeholders;
  readonly classes: Classes;
  readonly beans: Readonly<Record<string, unknown>>;
  readonly daoFactory?: DaoFactory;
  readonly logger: Logger;
  readonly scheduler?: SchedulerLike;
  readonly once?: boolean;
  readonly instrumentation?: readonly Instrumentation[];
}

/** A compiled project. It has connected to nothing and written nothing until its supervisor starts it. */
export interface Runtime {
  readonly context: EngineContext;
  readonly supervisor: Supervisor;
  /** Endpoints for the host's own sends. */
  readonly endpoints: LateEndpoints;
  /** The files that routes name, such as stylesheets. */
  readonly resources: ReadonlySet<string>;
}

/** Puts the parts of one engine together and compiles its routes. What is wrong ends up in `parts.problems`. */
export async function createRuntime(parts: RuntimeParts): Promise<Runtime> {
  const { model, folder, registry, problems, placeholders, classes, logger, scheduler = asyncScheduler } = parts;
  const events = new Subject<EngineEvent>();
  const emit = (event: EngineEvent): void => {
    events.next(event);
    if (event.type === 'engine.stopped') events.complete();
  };
  const supervisor = new Supervisor(logger, emit);
  const { lifecycle, activity } = supervisor;
  const beans = new Beans(classes, registry, parts.beans, () => root);
  const settings = new Settings(placeholders);
  const services = new Map<Service<unknown>, unknown>();
  const resources = new Set<string>();

  const context: EngineContext = {
    name: contextName(model),
    folder,
    stateFolder: parts.stateFolder ?? path.join(folder, '.guanaco'),
    logger,
    scheduler,
    daoFactory: parts.daoFactory,
    once: parts.once ?? false,
    stopping: supervisor.stopping,
    halted: supervisor.halted,
    routes: supervisor.routes,
    events$: events.asObservable(),
    emit,
    async sleep(milliseconds) {
      if (!(await sleepUnlessAborted(scheduler, milliseconds, supervisor.halted))) throw new HaltedError();
    },
    createExchange(body) {
      const exchange = new Exchange(context.service(exchangeSource));
      exchange.body = body;
      return exchange;
    },
    spawn: (exchange, work) => new DeliveryRun(context, { exchange }, exchange.routeId).run(work),
    busy: () => activity.begin(),
    service<T>(service: Service<T>): T {
      if (!services.has(service)) services.set(service, service(context));
      return services.get(service) as T;
    },
    settings: (declared) => settings.get(declared),
    property: (key) => placeholders.property(key),
    bean: (reference) => beans.get(reference),
    beanIds: (builtInClasses) => beans.ids(builtInClasses),
    providedBeanIds: () => beans.providedIds(),
    findClass: (name) => classes.find(name),
    resource(location) {
      const file = requireResource(location, folder);
      resources.add(file);
      return file;
    },
    onLoaded: (check) => lifecycle.onLoaded(check),
    onStart: (action) => lifecycle.onStart(action),
    onDrain: (action) => lifecycle.onDrain(action),
    onStop: (action) => lifecycle.onStop(action),
  };

  const root: Site = {
    loader: {
      engine: context,
      registry,
      beans,
      lifecycle,
      instrumentation: parts.instrumentation ?? [],
      namedEndpoints: new Map(),
      writtenRouteIds: new Set(),
      stepIds: new Map(),
      stepCounts: new Map(),
      contextAt,
    },
    problems,
    placeholders,
    at: {},
    namespaces: {},
  };
  for (const { onEngine } of root.loader.instrumentation) onEngine?.(context);
  settings.check(registry.all('settings'), problems);
  await compileProject(model, root, (route) => supervisor.routes.push(route));
  return { context, supervisor, endpoints: new LateEndpoints(root), resources };
}

function contextName({ scopes }: ProjectModel): string {
  const contexts = scopes.flatMap(({ definitions }) => definitions).filter(({ name }) => name === 'camelContext');
  return contexts.map((context) => textOf(context, 'id')).find(Boolean) ?? 'camel-1';
}

/** Ids look like Camel's: one random half for the engine, and a counter. */
function exchangeSource(engine: EngineContext): ExchangeSource {
  const prefix = randomBytes(8).toString('hex').toUpperCase().slice(1);
  let count = 0;
  return {
    reader: new BodyReader(engine),
    nextId: () => `${prefix}-${(count++).toString(16).toUpperCase().padStart(16, '0')}`,
  };
}
