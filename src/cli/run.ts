import { type Command, Option } from 'commander';
import type { LogLevel } from '../base/logger';
import { createLogger, LOG_FORMATS, LOG_LEVELS } from './logger';
import { type ProjectFlags, projectOptions, withProjectArguments } from './project-arguments';

interface RunFlags extends ProjectFlags {
  readonly once?: boolean;
  readonly logLevel: LogLevel;
  readonly logFormat?: (typeof LOG_FORMATS)[number];
}

async function run(paths: string[], flags: RunFlags): Promise<void> {
  const { runProject } = await import('./run-project');
  const logger = await createLogger(flags.logLevel, flags.logFormat);
  process.exitCode = await runProject({ ...projectOptions(paths, flags), once: flags.once, logger });
}

export function addRunCommand(program: Command): void {
  withProjectArguments(program.command('run'))
    .description('runs the routes until it is stopped')
    .option('--once', 'ends when all present input is handled and all queues are empty')
    .addOption(new Option('--log-level <level>', 'the least level that is logged').choices(LOG_LEVELS).default('info'))
    .addOption(
      new Option('--log-format <format>', 'text on a terminal and json otherwise, by default').choices(LOG_FORMATS),
    )
    .action(run);
}
