import { Command, CommanderError } from 'commander';
import { packageVersion } from '../base/package-folder';
import { ConfigError, GuanacoError, toError } from '../base/errors';
import { addCheckCommand } from './check';
import { EXIT } from './exit-codes';
import { addFailedCommand } from './failed';
import { addRunCommand } from './run';
import { addXsltCommand } from './xslt';

function createProgram(): Command {
  const program = new Command('guanaco')
    .description('Runs Apache Camel route files on Node.js. The working directory is the project folder.')
    .version(packageVersion())
    .showHelpAfterError('(add --help to see what the command takes)')
    .exitOverride();
  for (const add of [addRunCommand, addCheckCommand, addXsltCommand, addFailedCommand]) add(program);
  return program;
}

function report(thrown: unknown): number {
  // Commander has printed its own message.
  if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? EXIT.done : EXIT.misconfigured;
  const error = toError(thrown);
  process.stderr.write(`${error instanceof GuanacoError ? error.message : (error.stack ?? error.message)}\n`);
  return error instanceof ConfigError ? EXIT.misconfigured : EXIT.failed;
}

createProgram()
  .parseAsync()
  .catch((error: unknown) => {
    process.exitCode = report(error);
  });
