import { lastValueFrom } from 'rxjs';
import type { Server, ServerOptions } from '../console/server';
import { type LoadOptions, loadProject } from '../project/load';
import { projectSettings } from '../project/settings';
import { EXIT } from './exit-codes';
import { Tally } from './tally';
import { counted } from './words';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Runs a project until a signal comes or, with `once`, until its input is handled. Answers the exit code. */
export async function runProject(options: LoadOptions, serving?: ServerOptions): Promise<number> {
  const project = await loadProject(options);
  const { context, supervisor } = project;
  const { stopTimeout } = context.settings(projectSettings);
  const tally = new Tally();
  tally.watch(project);
  const stopped = lastValueFrom(context.events$);

  const onSignal = (signal: string): void => {
    if (context.stopping.aborted) return supervisor.halt();
    context.logger.info(
      { signal },
      `stopping; the messages under way get ${stopTimeout / 1000} s, or until a second signal`,
    );
    void supervisor.stop(stopTimeout);
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  let server: Server | undefined;
  try {
    if (serving) server = await (await import('../console/server')).startServer(project, serving);
    await supervisor.start();
    if (options.once) {
      await supervisor.drained();
      void supervisor.stop(stopTimeout);
    } else {
      context.logger.info({}, `running ${counted(supervisor.routes.length, 'route')}; stop with Ctrl-C`);
    }
    await stopped;
  } finally {
    await supervisor.stop(0);
    await server?.close();
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
  const { completed, failed } = tally;
  context.logger.info({ completed, failed }, tally.summary());
  return options.once && !tally.isClean ? EXIT.failed : EXIT.done;
}
