import fs from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import type { CaseResult } from '../testing/cases/runner';
import { EXIT } from './exit-codes';
import { type ProjectFlags, projectOptions, withProjectArguments } from './project-arguments';
import { timeoutOption } from './timeout';
import { counted } from './words';

interface TestFlags extends ProjectFlags {
  readonly cases: string;
  readonly only?: string;
  readonly update?: boolean;
  readonly crash?: boolean;
  readonly junit?: string;
  readonly database?: string;
  readonly timeout: number;
}

function describe({ name, faults, updated, kills }: CaseResult): string {
  const success = updated ? 'updated' : 'ok';
  const verdict = faults.length > 0 ? 'FAIL' : success;
  const heading = `${verdict.padEnd(7)} ${name}${kills === undefined ? '' : ` (${counted(kills, 'kill')})`}`;
  return [heading, ...faults.map((fault) => fault.replace(/^/gm, '        '))].join('\n');
}

async function test(paths: string[], flags: TestFlags): Promise<void> {
  const [{ loadProject }, { findCases }, { projectFiles }, { runCase }, { junitReport }] = await Promise.all([
    import('../project/load'),
    import('../testing/cases/test-case'),
    import('../testing/cases/workspace'),
    import('../testing/cases/runner'),
    import('../testing/cases/junit'),
  ]);
  const project = projectOptions(
    paths.map((name) => path.relative('.', name)),
    flags,
  );
  const loaded = await loadProject(project);
  await loaded.supervisor.stop(0);
  const options = {
    ...flags,
    project,
    folder: process.cwd(),
    files: projectFiles(loaded, flags.cases),
  };

  const results: CaseResult[] = [];
  for (const testCase of findCases(flags.cases, flags.only)) {
    results.push(await runCase(testCase, options));
    process.stdout.write(`${describe(results.at(-1)!)}\n`);
  }
  if (flags.junit !== undefined) {
    fs.mkdirSync(path.dirname(flags.junit), { recursive: true });
    fs.writeFileSync(flags.junit, junitReport(results));
  }
  const failed = results.filter(({ faults }) => faults.length > 0).length;
  process.stdout.write(`\n${results.length - failed} passed, ${failed} failed\n`);
  process.exitCode = failed > 0 ? EXIT.failed : EXIT.done;
}

export function addTestCommand(program: Command): void {
  withProjectArguments(program.command('test'))
    .description("runs the project's cases in a scratch folder and a scratch database")
    .option('--cases <folder>', 'the folder of the cases', 'tests')
    .option('--only <text>', 'runs the cases whose names contain this')
    .option('--update', 'records what each case leaves as what is expected')
    .option('--crash', 'repeats each case with a kill at every step and commit point')
    .option('--junit <file>', 'also writes a JUnit report')
    .option('--database <url>', 'makes the scratch databases on this PostgreSQL or MySQL server, in place of SQLite')
    .addOption(timeoutOption('how long one run may take', '60s'))
    .action(test);
}
