import { Command, CommanderError } from 'commander';
import { packageVersion } from '../base/package-folder';
import { ConfigError, errorCode, GuanacoError, toError } from '../base/errors';
import { addCheckCommand } from './check';
import { EXIT } from './exit-codes';
import { addFailedCommand } from './failed';
import { addGraphCommand } from './graph';
import { addInitCommand } from './init';
import { addRunCommand } from './run';
import { addSchemaCommand } from './schema';
import { addStatusCommand } from './status';
import { addTestCommand } from './test';
import { addXsltCommand } from './xslt';

const COMMANDS = [
  addInitCommand,
  addRunCommand,
  addCheckCommand,
  addTestCommand,
  addStatusCommand,
  addFailedCommand,
  addGraphCommand,
  addXsltCommand,
  addSchemaCommand,
];

// Small messages come from this pool, and with Node's 8 KB nearly each would start a new one.
Buffer.poolSize = Math.max(Buffer.poolSize, 64 << 10);

/** A reader such as `head` may leave early. For `run` that stays a failure: there the output may be messages. */
function allowClosedOutput(_program: Command, command: Command): void {
  if (command.name() === 'run') return;
  process.stdout.on('error', (error) => {
    if (errorCode(error) !== 'EPIPE') throw error;
  });
}
// A disk answers many syncs at once sooner than four at a time. Node reads this when it first uses its thread pool.
process.env.UV_THREADPOOL_SIZE ??= '16';

function createProgram(): Command {
  const program = new Command('guanaco')
    .description('Runs Apache Camel route files on Node.js. The working directory is the project folder.')
    .version(packageVersion())
    .showHelpAfterError('(add --help to see what the command takes)')
    .hook('preAction', allowClosedOutput)
    .exitOverride();
  for (const add of COMMANDS) add(program);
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
