import type { ServerOptions } from '../console/server';
import { type LoadOptions, loadProject } from '../project/load';
import { projectSettings } from '../project/settings';
import { EXIT } from './exit-codes';
import { onSignals, Running } from './running';
import { Tally } from './tally';
import { counted } from './words';

/** Runs a project until a signal comes or, with `once`, until its input is handled. Answers the exit code. */
export async function runProject(options: LoadOptions, serving?: ServerOptions): Promise<number> {
  const project = await loadProject(options);
  const { context, supervisor } = project;
  const tally = new Tally();
  tally.watch(project);
  const running = new Running(project, serving);
  const stop = (): void => void supervisor.stop(context.settings(projectSettings).stopTimeout);
  const ignoreSignals = onSignals(context.logger, () => running, stop);
  try {
    await running.start();
    if (!options.once)
      context.logger.info({}, `running ${counted(supervisor.routes.length, 'route')}; stop with Ctrl-C`);
    await Promise.race(options.once ? [supervisor.drained(), running.stopped] : [running.stopped]);
  } finally {
    await running.stop();
    ignoreSignals();
  }
  const { completed, failed } = tally;
  context.logger.info({ completed, failed }, tally.summary());
  return options.once && !tally.isClean ? EXIT.failed : EXIT.done;
}
