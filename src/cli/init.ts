import fs from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import { ConfigError } from '../base/errors';
import { filesUnder } from '../base/files-under';
import { packageFolder } from '../base/package-folder';
import { schemaText } from './schema';

const TEMPLATE = path.join(packageFolder, 'templates', 'project');
const SCHEMA = 'routes.schema.json';
const IGNORED = ['.guanaco/', '/data/'];

function extendGitignore(folder: string): void {
  const file = path.join(folder, '.gitignore');
  const text = fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '';
  const missing = IGNORED.filter((line) => !text.split(/\r?\n/).includes(line));
  fs.appendFileSync(file, (/[^\n]$/.test(text) ? '\n' : '') + missing.map((line) => `${line}\n`).join(''));
}

async function init(folder: string): Promise<void> {
  const names = filesUnder(TEMPLATE);
  const taken = [...names, SCHEMA].filter((name) => fs.existsSync(path.join(folder, name)));
  if (taken.length > 0) {
    throw new ConfigError(
      `nothing was written, because ${taken.join(', ')} would be replaced; name a new folder: guanaco init NAME`,
    );
  }
  fs.cpSync(TEMPLATE, folder, { recursive: true });
  fs.writeFileSync(path.join(folder, SCHEMA), await schemaText(folder));
  extendGitignore(folder);
  const next = [
    ...(folder === '.' ? [] : [`cd ${folder}`]),
    'guanaco run --once   # turns the order in data/inbox into an invoice and a row',
    'guanaco run --dev    # keeps watching, and reloads what you edit',
    'guanaco test         # runs the cases in tests/',
  ];
  const list = (lines: readonly string[]): string => lines.map((line) => `  ${line}\n`).join('');
  process.stdout.write(`Wrote:\n${list([...names, SCHEMA])}\nNext:\n${list(next)}`);
}

export function addInitCommand(program: Command): void {
  program
    .command('init')
    .description('writes a small working project')
    .argument('[folder]', 'where to write it', '.')
    .action(init);
}
