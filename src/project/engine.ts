import type { Observable } from 'rxjs';
import { ConfigError } from '../base/errors';
import { checkOptionNames } from '../base/known-options';
import { suggest } from '../base/suggest';
import { isAsyncIterable } from '../base/values';
import { deadLetters, type FailedMessages } from '../engine/dead-letters/service';
import { models } from '../components/dao/models';
import { type HttpHandler, servers } from '../components/platform-http/servers';
import type { DaoFactory } from '../dao/factory';
import type { EngineEvent } from '../engine/events';
import { Content } from '../engine/message/content';
import type { Exchange, ExchangePattern } from '../engine/message/exchange';
import type { RunningRoute } from '../engine/run/route';
import { openMailbox } from '../engine/status/mailbox';
import { statusOf } from '../engine/status/report';
import type { EngineStatus, RouteStatus } from '../engine/status/status';
import { transactions } from '../engine/transactions/service';
import { XmlNode } from '../xml/tree';
import { loadProject, type Project } from './load';
import { ENGINE_OPTIONS, type EngineOptions } from './options';
import { projectSettings } from './settings';

type HeaderValues = Readonly<Record<string, unknown>>;

/** A project, loaded and ready to run inside a host program. */
export class Engine {
  readonly #project: Project;

  /** @internal */
  constructor(project: Project) {
    this.#project = project;
  }

  /** What happens, as it happens. It completes when the engine has stopped. */
  get events$(): Observable<EngineEvent> {
    return this.#project.context.events$;
  }

  get routes(): Pick<RouteStatus, 'id' | 'state'>[] {
    return this.#project.supervisor.routes.map(({ id, state }) => ({ id, state }));
  }

  /** The inputs that failed and were set aside: list, show, retry and discard them. */
  get failed(): FailedMessages {
    return this.#project.context.service(deadLetters);
  }

  /** Connects, finishes what an earlier run left undone, and begins to take input. If that fails, the engine is stopped. */
  start(): Promise<void> {
    const { supervisor } = this.#project;
    // A host whose routes have no inputs that can wait gets no folder on its disk for this.
    if (supervisor.state === 'loaded' && supervisor.routes.some(({ consumer }) => 'waiting' in consumer))
      openMailbox(this.#project);
    return supervisor.start();
  }

  /** The routes with their counts, and each input that waits with the reason. It looks afresh, and changes nothing. */
  status(): Promise<EngineStatus> {
    return statusOf(this.#project);
  }

  /** Resolves when all present input is handled and all queues are empty. The engine keeps running. */
  idle(): Promise<void> {
    return this.#project.supervisor.drained();
  }

  /**
   * Ends intake, waits for the messages under way, and closes everything.
   * Inputs that are unfinished after `timeout` milliseconds stay for the next start.
   */
  stop({ timeout }: { readonly timeout?: number } = {}): Promise<void> {
    return this.#project.supervisor.stop(timeout ?? this.#project.context.settings(projectSettings).stopTimeout);
  }

  /** Sends a message to an endpoint, and resolves when its work is done. Rejects with its failure. */
  async send(uri: string, body?: unknown, headers?: HeaderValues): Promise<void> {
    await this.#exchange(uri, 'InOnly', body, headers);
  }

  /** Like `send`, and answers the body that the route ends with. A document comes as text, and a file as a Buffer. */
  request<Reply = unknown>(uri: string, body?: unknown, headers?: HeaderValues): Promise<Reply> {
    return this.#exchange(uri, 'InOut', body, headers) as Promise<Reply>;
  }

  /** A DAO factory of the project: `default`, or the only one, unless it is named. Its transactions are the engine's. */
  async getDaoFactory(name?: string): Promise<DaoFactory> {
    return (await this.#project.context.service(models).ready()).getFactory(name);
  }

  /**
   * A request handler for the host's own server, which serves the `platform-http:` and `rest` routes.
   * Ask for it before `start()`, and the engine opens no port for them.
   */
  httpHandler(): HttpHandler {
    return this.#project.context.service(servers).handler();
  }

  /** The route takes no more input until it is resumed. */
  pauseRoute(id: string): void {
    this.#route(id).pause();
  }

  /** Lets a paused route go on, or starts one that has `autoStartup` off. */
  async resumeRoute(id: string): Promise<void> {
    this.#requireRunning();
    await this.#route(id).resume();
  }

  async #exchange(uri: string, pattern: ExchangePattern, body: unknown, headers: HeaderValues = {}): Promise<unknown> {
    const { context, endpoints } = this.#project;
    const exchange = context.createExchange(body);
    exchange.pattern = pattern;
    exchange.headers.setAll(headers);
    exchange.transaction = context.service(transactions).current;
    // A bean of a message that is being drained may still send.
    if (context.halted.aborted || this.#project.supervisor.state !== 'stopping') this.#requireRunning();
    let reply: unknown;
    const failure = await context.spawn(exchange, async () => {
      await endpoints.send(uri, exchange);
      if (pattern === 'InOut') reply = await replyOf(exchange);
    });
    if (failure) throw failure;
    return reply;
  }

  #requireRunning(): void {
    const { state } = this.#project.supervisor;
    if (state !== 'running')
      throw new ConfigError(
        state === 'loaded' ? 'the engine is not running; call start() first' : `the engine is ${state}`,
      );
  }

  #route(id: string): RunningRoute {
    const { routes } = this.#project.supervisor;
    const route = routes.find((candidate) => candidate.id === id);
    if (!route)
      throw new ConfigError(
        `no route has the id ${id}${suggest(
          id,
          routes.map((other) => other.id),
        )}`,
      );
    return route;
  }
}

/** The body in a form that outlives the message. */
async function replyOf(exchange: Exchange): Promise<unknown> {
  const { body } = exchange;
  if (body instanceof Content)
    return body.charset !== undefined || body.text || body.tree ? exchange.text() : exchange.bytes();
  if (body instanceof XmlNode) return exchange.text();
  if (!isAsyncIterable(body)) return body;
  const records: unknown[] = [];
  for await (const record of body) records.push(record);
  return records;
}

/** Reads and compiles a project. Rejects with a `LoadError` that holds all that is wrong with it. */
export async function createEngine(options: EngineOptions = {}): Promise<Engine> {
  checkOptionNames('createEngine', options, ENGINE_OPTIONS);
  return new Engine(await loadProject(options));
}
