import { buildSync } from 'esbuild';
import fs from 'node:fs';
import path from 'node:path';
import { asAscii } from './light-imports.mjs';

/** The packages that every run loads, besides rxjs. As 100 separate modules they take a fifth of a cold start. */
const PACKAGES = ['commander', 'dot-properties', 'pino', 'saxes'];

function notice(folder) {
  const { name, version, license } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
  const files = fs.readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  const texts = files.map((file) => fs.readFileSync(path.join(folder, file), 'utf8').trim());
  return [`${name} ${version} (${license})`, ...texts].join('\n\n');
}

/**
 * Writes dist/command-packages.js, a copy of those packages in one file that a code cache can cover, and their licences.
 * Only the command and the worker threads use it. A host program shares the installed packages with the engine.
 */
export function writeCommandPackages(root, dist) {
  const bundle = fs.readFileSync(path.join(dist, 'guanaco.js'), 'utf8');
  const operators = new Set(Array.from(bundle.matchAll(/\bimport_rxjs\d*\.(\w+)/g), ([, name]) => name));
  const contents = [
    `import { ${[...operators]} } from './node_modules/rxjs/dist/esm/index.js';`,
    `export default { './rxjs.js': () => ({ ${[...operators]} }),`,
    ...PACKAGES.map((name) => `'${name}': () => require('${name}'),`),
    '};',
  ].join('\n');
  const outfile = path.join(dist, 'command-packages.js');
  const { metafile } = buildSync({
    stdin: { contents, resolveDir: root },
    absWorkingDir: root,
    outfile,
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    minifyWhitespace: true,
    lineLimit: 120,
    legalComments: 'none',
    banner: { js: '// The licences of this code are in command-packages.txt.' },
    metafile: true,
    logLevel: 'warning',
  });
  fs.writeFileSync(outfile, asAscii(fs.readFileSync(outfile, 'utf8')));
  const folders = Object.keys(metafile.inputs).flatMap(
    (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
  );
  const notices = [...new Set(folders)].sort().map((folder) => notice(path.resolve(root, folder)));
  fs.writeFileSync(path.join(dist, 'command-packages.txt'), `${notices.join(`\n\n${'-'.repeat(80)}\n\n`)}\n`);
}
