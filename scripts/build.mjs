// Builds dist/: one bundle, a thin file for each entry point, and the console's page.
// One bundle starts faster than hundreds of modules, and all entry points share one copy of each class.
import { buildSync } from 'esbuild';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { writeCodeCache } from './code-cache.mjs';
import { writeCommandPackages } from './command-packages.mjs';
import { lightenImports } from './light-imports.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = path.join(root, 'dist');
const libraries = { index: 'index', dao: 'dao/index', xslt: 'xslt/index', testing: 'testing/index' };
const workers = Object.fromEntries(
  fs
    .readdirSync(path.join(root, 'src'), { recursive: true })
    .filter((file) => file.endsWith('.worker.ts'))
    .map((file) => [path.basename(file, '.ts'), file]),
);
const loaders = Object.entries({ ...libraries, ...workers, cli: 'cli/main' }).map(
  ([name, file]) => `exports[${JSON.stringify(name)}] = () => require(${JSON.stringify(`./src/${file}`)});`,
);

fs.rmSync(dist, { recursive: true, force: true });
buildSync({
  stdin: { contents: loaders.join('\n'), resolveDir: root },
  absWorkingDir: root,
  outfile: path.join(dist, 'guanaco.js'),
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  // Reading the bundle is a tenth of a cold start. Names stay, for stack traces.
  minifyWhitespace: true,
  lineLimit: 120,
  sourcemap: 'linked',
  sourcesContent: false,
  logLevel: 'warning',
});
lightenImports(path.join(dist, 'guanaco.js'));
writeCommandPackages(root, dist);
fs.copyFileSync(path.join(root, 'scripts/command-loader.cjs'), path.join(dist, 'loader.js'));

const loadCached = (name) => `require('./loader.js').entries[${JSON.stringify(name)}]()`;
buildSync({
  entryPoints: ['index.html', 'page.ts', 'page.css', 'icon.svg'].map((file) => `src/console/page/${file}`),
  absWorkingDir: root,
  outdir: path.join(dist, 'console'),
  bundle: true,
  target: 'es2022',
  format: 'esm',
  loader: { '.html': 'copy', '.svg': 'copy' },
  logLevel: 'warning',
});

const load = (name) => `require('./guanaco.js')[${JSON.stringify(name)}]()`;
const bundle = createRequire(import.meta.url)(path.join(dist, 'guanaco.js'));
for (const name of Object.keys(libraries)) {
  // Each export is spelt out, because that is how Node finds the names for `import { ... }`.
  const exported = Object.keys(bundle[name]()).map((key) => `exports.${key} = entry.${key};\n`);
  fs.writeFileSync(path.join(dist, `${name}.js`), `'use strict';\nconst entry = ${load(name)};\n${exported.join('')}`);
}
for (const name of Object.keys(workers)) {
  fs.writeFileSync(path.join(dist, `${name}.js`), `'use strict';\nmodule.exports = ${loadCached(name)}.default;\n`);
}
fs.writeFileSync(path.join(dist, 'cli.js'), `#!/usr/bin/env node\n'use strict';\n${loadCached('cli')};\n`, {
  mode: 0o755,
});
writeCodeCache(dist);
