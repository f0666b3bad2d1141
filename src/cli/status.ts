import path from 'node:path';
import type { Command } from 'commander';
import type { EngineStatus } from '../engine/status/status';
import { EXIT } from './exit-codes';
import { print, printJson } from './print';
import { type ProjectFlags, projectOptions, withProjectArguments } from './project-arguments';
import { statusText } from './status-text';
import { timeoutOption } from './timeout';

interface Flags extends ProjectFlags {
  readonly json?: boolean;
  readonly all?: boolean;
  readonly timeout: number;
}

/** What an engine that has not started can tell: it reads the folders, and neither writes nor connects. */
async function fromFiles(paths: string[], flags: Flags): Promise<EngineStatus> {
  const [{ inspectProject }, { statusOf }, { LoadError }] = await Promise.all([
    import('../project/load'),
    import('../engine/status/report'),
    import('../model/problems'),
  ]);
  const project = await inspectProject(projectOptions(paths, flags));
  try {
    if (project.problems.some(({ severity }) => severity === 'error')) {
      process.stderr.write('No engine is running in this folder, and its routes do not load:\n');
      throw new LoadError(project.problems);
    }
    return await statusOf(project);
  } finally {
    await project.supervisor.stop(0);
  }
}

async function status(paths: string[], flags: Flags): Promise<void> {
  const [{ askEngines }, { overview }] = await Promise.all([
    import('../engine/status/ask'),
    import('../engine/status/overview'),
  ]);
  const answers = await askEngines(path.resolve('.guanaco'), flags.timeout);
  const isRunning = answers.engines.length + answers.unreachable.length > 0;
  const all = overview(answers, isRunning ? undefined : await fromFiles(paths, flags));
  if (flags.json) printJson(all);
  else print(...statusText(all, flags.all ?? false));
  if (answers.unreachable.length > 0) process.exitCode = EXIT.failed;
}

export function addStatusCommand(program: Command): void {
  withProjectArguments(program.command('status'))
    .description('shows the routes, their counts, and why each input waits; the paths matter only if no engine runs')
    .option('--all', 'lists every waiting input, not only the first few with each reason')
    .option('--json', 'prints it as JSON')
    .addOption(timeoutOption('how long to wait for an engine', '10s'))
    .action(status);
}
