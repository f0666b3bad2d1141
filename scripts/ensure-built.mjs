// Installs and builds when that is needed, so that `npm start` and `npm test` work in a fresh clone.
import { execSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const changed = (file) => fs.statSync(path.join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command) => execSync(command, { cwd: root, stdio: 'inherit' });

if (!changed('node_modules/esbuild')) {
  run('npm ci --include=dev --no-audit --no-fund'); // which builds, through the prepare script
} else {
  const sources = fs.readdirSync(path.join(root, 'src'), { recursive: true }).map((file) => changed(`src/${file}`));
  if (Math.max(...sources) > changed('dist/types/index.d.ts')) run('npm run build');
}
