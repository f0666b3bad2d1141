import type { Command } from 'commander';
import { formatProblem } from '../model/problems';
import { EXIT } from './exit-codes';
import { type ProjectFlags, projectOptions, withProjectArguments } from './project-arguments';
import { counted } from './words';

interface CheckFlags extends ProjectFlags {
  readonly standalone?: boolean;
  readonly json?: boolean;
}

async function check(paths: string[], flags: CheckFlags): Promise<void> {
  const { inspectProject } = await import('../project/load');
  const { problems, supervisor } = await inspectProject({
    ...projectOptions(paths, flags),
    standalone: flags.standalone,
  });
  await supervisor.stop(0);
  const count = (severity: string): number => problems.filter((problem) => problem.severity === severity).length;
  const routes = supervisor.routes.map(({ id }) => id);
  const ok = count('error') === 0;
  const summary = [
    counted(routes.length, 'route'),
    ...['error', 'warning', 'notice'].map((word) => counted(count(word), word)),
  ];
  const lines = flags.json
    ? [JSON.stringify({ ok, routes, problems }, null, 2)]
    : [...problems.map(formatProblem), summary.join(', ')];
  process.stdout.write(`${lines.join('\n\n')}\n`);
  process.exitCode = ok ? EXIT.done : EXIT.misconfigured;
}

export function addCheckCommand(program: Command): void {
  withProjectArguments(program.command('check'))
    .description('loads and compiles the routes without running or connecting')
    .option('--standalone', 'what other files would supply (beans, properties, resources) is only a warning')
    .option('--json', 'prints the result as JSON')
    .action(check);
}
