// `npm start`: runs the sample project on a copy of the files in data/, and prints what went where.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { createEngine } from 'guanaco';

const root = fileURLToPath(new URL('..', import.meta.url));
const folder = path.join(root, '.guanaco', 'sample');
const inbox = path.join(folder, 'data', 'inbox');
const shown = (file) => path.relative(root, path.resolve(folder, file));

function copyProject() {
  fs.rmSync(folder, { recursive: true, force: true });
  for (const part of ['routes', 'xslt', 'dtd', 'beans', 'dao-config.yaml', 'application.properties']) {
    if (fs.existsSync(path.join(root, part)))
      fs.cpSync(path.join(root, part), path.join(folder, part), { recursive: true });
  }
  fs.mkdirSync(inbox, { recursive: true });
  for (const source of ['data', 'data/reports', 'data/inbox']
    .map((name) => path.join(root, name))
    .filter(fs.existsSync)) {
    const files = fs.readdirSync(source, { withFileTypes: true }).filter((entry) => entry.isFile());
    for (const { name } of files) fs.copyFileSync(path.join(source, name), path.join(inbox, name));
  }
}

function section(title, lines) {
  console.log(`\n${title} (${lines.length})`);
  for (const line of lines) console.log(`  ${line}`);
}

copyProject();
const engine = await createEngine({ folder });
const events = [];
engine.events$.subscribe((event) => events.push(event));
await engine.start();
await engine.idle();
const matches = await (await engine.getDaoFactory()).getDao('Match').findAll();
await engine.stop();

const failures = events.filter(({ type }) => type === 'message.failed' || type === 'message.waiting');
const undone = new Set(failures.map(({ exchangeId }) => exchangeId));
const written = events.filter(({ type, exchangeId }) => type === 'file.written' && !undone.has(exchangeId));

console.log(`Ran routes/ on a copy of the files in data/, in ${shown('.')}`);
section(
  'Files written',
  written.map((event) => shown(event.path)),
);
section(
  'Rows in the database, entity Match',
  matches.map(
    (match) => `#${match.id}  ${match.played}  ${match.home} ${match.homeGoals}:${match.awayGoals} ${match.away}`,
  ),
);
section(
  `Files failed, parked in ${shown('data/inbox/.error')}`,
  failures.map(({ input, error }) => (error.message.includes(input) ? error.message : `${input}: ${error.message}`)),
);
console.log('\nTo keep watching data/inbox: npm run watch');
