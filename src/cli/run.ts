import { existsSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { ConfigError } from '../base/errors';
import type { LogLevel } from '../base/logger';
import { createLogger, LOG_FORMATS, LOG_LEVELS } from './logger';
import { type ProjectFlags, projectOptions, withProjectArguments } from './project-arguments';

interface RunFlags extends ProjectFlags {
  readonly once?: boolean;
  readonly dev?: boolean;
  readonly trace?: boolean;
  readonly listen?: string;
  readonly expose?: readonly string[];
  readonly logLevel: LogLevel;
  readonly logFormat?: (typeof LOG_FORMATS)[number];
}

function addNames(list: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...list.split(/[\s,]+/).filter(Boolean)];
}

async function run(paths: string[], flags: RunFlags): Promise<void> {
  const { listen, expose } = flags;
  if (expose && listen === undefined) throw new ConfigError('--expose needs a server; add --listen 8081');
  const logger = await createLogger(flags.logLevel, flags.logFormat);
  const instrumentation = [
    ...(flags.trace ? [(await import('./trace')).tracing] : []),
    ...(listen === undefined ? [] : [(await import('../console/monitor/meters')).metering]),
  ];
  const options = { ...projectOptions(paths, flags), once: flags.once, logger, instrumentation };
  // The web service is a project by itself.
  if (expose && paths.length === 0 && !existsSync('routes')) options.routes = [];
  const serving = listen === undefined ? undefined : { listen, expose, token: process.env.GUANACO_TOKEN };
  const runner = flags.dev
    ? (await import('./run-reloading')).runReloading
    : (await import('./run-project')).runProject;
  process.exitCode = await runner(options, serving);
}

export function addRunCommand(program: Command): void {
  withProjectArguments(program.command('run'))
    .description('runs the routes until it is stopped')
    .option('--once', 'ends when all present input is handled and all queues are empty')
    .addOption(new Option('--dev', 'reloads routes, stylesheets, DTDs and beans when they change').conflicts('once'))
    .option('--trace', "logs each step's effect on the message, content included")
    .option('--listen <[host:]port>', 'serves the console and the web service; off loopback it needs GUANACO_TOKEN')
    .option('--expose <entities>', 'serves these entities under /api, such as Customer,Order', addNames)
    .addOption(new Option('--log-level <level>', 'the least level that is logged').choices(LOG_LEVELS).default('info'))
    .addOption(
      new Option('--log-format <format>', 'text on a terminal and json otherwise, by default').choices(LOG_FORMATS),
    )
    .action(run);
}
