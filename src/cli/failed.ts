import { pipeline } from 'node:stream/promises';
import { type Command, Option } from 'commander';
import { ConfigError, errorCode, toError } from '../base/errors';
import type { FailedMessage } from '../engine/dead-letters/letter';
import type { FailedMessages } from '../engine/dead-letters/service';
import { EXIT } from './exit-codes';
import { print, printable, printJson, table } from './print';
import { type ProjectFlags, withPropertyOption } from './project-arguments';
import { counted } from './words';

interface Flags extends ProjectFlags {
  readonly json?: boolean;
  readonly body?: boolean;
  readonly all?: boolean;
  readonly route?: string;
}

/** The routes are not loaded, so this works while they are broken. */
async function withFailed(flags: Flags, work: (failed: FailedMessages) => Promise<void>): Promise<void> {
  const [{ loadProject }, { deadLetters }] = await Promise.all([
    import('../project/load'),
    import('../engine/dead-letters/service'),
  ]);
  const { context, supervisor } = await loadProject({ routes: [], properties: flags.property });
  try {
    await work(context.service(deadLetters));
  } finally {
    await supervisor.stop(0);
  }
}

async function select(failed: FailedMessages, { route }: Flags): Promise<FailedMessage[]> {
  return (await failed.list()).filter(({ routeId }) => route === undefined || routeId === route);
}

async function list(failed: FailedMessages, flags: Flags): Promise<void> {
  const messages = await select(failed, flags);
  if (flags.json) return printJson(messages);
  const rows = messages.map(({ id, time, routeId = '', input, errors, retrying }) => {
    const cause = `${retrying ? '(retry due) ' : ''}${errors[0].message}`;
    return [id, `${time.slice(0, 19)}Z`, routeId, input, cause.length > 120 ? `${cause.slice(0, 117)}...` : cause];
  });
  const heading = ['ID', 'TIME', 'ROUTE', 'INPUT', 'CAUSE'];
  print(...(rows.length > 0 ? table([heading, ...rows]) : []), counted(rows.length, 'failed message'));
}

async function show(failed: FailedMessages, id: string, flags: Flags): Promise<void> {
  if (flags.body) {
    return pipeline(await failed.body(id), process.stdout, { end: false }).catch((error: unknown) => {
      if (errorCode(error) !== 'EPIPE') throw error;
    });
  }
  const message = await failed.show(id);
  if (flags.json) return printJson(message);
  const { step, file, errors } = message;
  const facts = [
    ['input', `${message.input} (${counted(message.size, 'byte')}; --body prints them)`],
    ['time', message.time],
    ['route', message.routeId],
    ['step', step && `${step.id} (${step.name}) of route ${step.routeId}, at ${step.at}`],
    ['parked at', file?.parkedAt],
    ...errors.map((error, index) => [index === 0 ? 'error' : 'cause', `${error.name}: ${error.message}`]),
  ];
  print(...table(facts.filter((fact): fact is string[] => fact[1] !== undefined)));
}

/** One that cannot be done does not keep the others from being done. */
async function each(failed: FailedMessages, verb: 'retry' | 'discard', ids: string[], flags: Flags): Promise<void> {
  if (ids.length > 0 === Boolean(flags.all || flags.route)) {
    throw new ConfigError(`say what to ${verb}: either ids from guanaco failed list, or --all, or --route`);
  }
  for (const id of ids.length > 0 ? ids : (await select(failed, flags)).map((message) => message.id)) {
    try {
      const { file, input, routeId } = await failed.show(id);
      await failed[verb](id);
      const retried = file ? `is back at ${file.returnTo}` : `goes to route ${routeId} as soon as that runs`;
      const discarded = `is discarded${file?.parkedAt ? `; ${file.parkedAt} is left as it is` : ''}`;
      print(`${id}: ${input} ${verb === 'retry' ? retried : discarded}`);
    } catch (error) {
      process.stderr.write(`${printable(toError(error).message)}\n`);
      process.exitCode = EXIT.failed;
    }
  }
}

export function addFailedCommand(program: Command): void {
  const failed = program.command('failed').description('lists, shows, retries and discards the messages that failed');
  const add = (usage: string, description: string): Command =>
    withPropertyOption(failed.command(usage, { isDefault: usage === 'list' })).description(description);
  add('list', 'lists them, oldest first')
    .option('--route <id>', 'only those of this route')
    .option('--json', 'prints them as JSON')
    .action((flags: Flags) => withFailed(flags, (messages) => list(messages, flags)));
  add('show <id>', 'shows where and why one failed')
    .addOption(new Option('--body', 'prints only its original bytes').conflicts('json'))
    .option('--json', 'prints it as JSON')
    .action((id: string, flags: Flags) => withFailed(flags, (messages) => show(messages, id, flags)));
  for (const [verb, description] of [
    ['retry', 'puts them back into their inboxes or routes'],
    ['discard', 'forgets them'],
  ] as const) {
    add(`${verb} [ids...]`, description)
      .option('--all', 'all of them')
      .option('--route <id>', 'all of this route')
      .action((ids: string[], flags: Flags) => withFailed(flags, (messages) => each(messages, verb, ids, flags)));
  }
}
