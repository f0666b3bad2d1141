import { lastValueFrom } from 'rxjs';
import type { Logger } from '../base/logger';
import type { Server, ServerOptions } from '../console/server';
import { openMailbox } from '../engine/status/mailbox';
import type { Project } from '../project/load';
import { projectSettings } from '../project/settings';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** A project with its server, from their start to their end. */
export class Running {
  /** Resolves when the engine has stopped, for whatever reason. */
  readonly stopped: Promise<unknown>;
  #server: Server | undefined;

  constructor(
    readonly project: Project,
    private readonly serving: ServerOptions | undefined,
  ) {
    this.stopped = lastValueFrom(project.context.events$);
  }

  async start(): Promise<void> {
    if (this.serving) this.#server = await (await import('../console/server')).startServer(this.project, this.serving);
    openMailbox(this.project);
    await this.project.supervisor.start();
  }

  async stop(): Promise<void> {
    const { context, supervisor } = this.project;
    await supervisor.stop(context.settings(projectSettings).stopTimeout);
    const server = this.#server;
    this.#server = undefined;
    await server?.close();
  }
}

/**
 * Until the answer is called, the first SIGINT or SIGTERM calls `stop`, and a further one ends the wait for the messages
 * under way.
 */
export function onSignals(logger: Logger, current: () => Running | undefined, stop: () => void): () => void {
  let signalled = false;
  const listener = (signal: string): void => {
    if (signalled) return current()?.project.supervisor.halt();
    signalled = true;
    logger.info({ signal }, 'stopping when the messages under way are done, or at a second signal');
    stop();
  };
  for (const signal of SIGNALS) process.on(signal, listener);
  return () => SIGNALS.forEach((signal) => process.off(signal, listener));
}
