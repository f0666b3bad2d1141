import fs from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { type Command, InvalidArgumentError } from 'commander';
import { ConfigError, toError } from '../base/errors';
import { suggest } from '../base/suggest';

interface Flags {
  readonly param?: ReadonlyMap<string, string>;
}

function addParameter(pair: string, earlier: Flags['param']): Flags['param'] {
  const match = /^((?:\{[^}]*\})?[^=]+)=(.*)$/s.exec(pair);
  if (!match) throw new InvalidArgumentError('Expected NAME=VALUE.');
  return new Map(earlier).set(match[1], match[2]);
}

async function readInput(file: string | undefined): Promise<Buffer> {
  if (file === undefined) return buffer(process.stdin);
  try {
    return await fs.promises.readFile(file);
  } catch (error) {
    throw new ConfigError(`cannot read the input ${file}: ${toError(error).message}`, { cause: error });
  }
}

async function transform(sheet: string, input: string | undefined, { param }: Flags): Promise<void> {
  const { loadStylesheet } = await import('../xslt/stylesheet');
  const tell = (line: string): void => void process.stderr.write(`${line}\n`);
  const stylesheet = loadStylesheet({ file: sheet });
  for (const warning of stylesheet.warnings) tell(`warning: ${warning}`);
  const unknown = [...(param?.keys() ?? [])].find((name) => !stylesheet.parameters.includes(name));
  if (unknown !== undefined) {
    throw new ConfigError(`the stylesheet has no parameter ${unknown}${suggest(unknown, stylesheet.parameters)}`, {
      at: { file: sheet },
    });
  }
  const file = input === '-' ? undefined : input;
  const { content } = stylesheet.toBytes(await readInput(file), {
    file,
    parameter: (name) => param?.get(name),
    onMessage: tell,
  });
  process.stdout.write(content);
}

export function addXsltCommand(program: Command): void {
  program
    .command('xslt')
    .description('transforms one document, and writes the result to standard output')
    .argument('<sheet>', 'an XSLT 1.0 stylesheet')
    .argument('[input]', 'an XML file (default: standard input)')
    .option('-p, --param <name=value>', 'sets a parameter of the stylesheet; may be repeated', addParameter)
    .action(transform);
}
