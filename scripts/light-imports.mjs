import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

/** The index of rxjs loads 220 modules. This stand-in loads each export from its own module, when it is first used. */
function lazyRxjs() {
  const index = createRequire(import.meta.url)
    .resolve('rxjs')
    .replace(/cjs(?=[/\\]index)/, 'esm');
  const lines = [...fs.readFileSync(index, 'utf8').matchAll(/^export \{ (.*) \} from '\.\/internal\/(.*)';$/gm)];
  const modules = Object.fromEntries(lines.flatMap(([, names, file]) => names.split(', ').map((name) => [name, file])));
  return `'use strict';
for (const [name, file] of Object.entries(${JSON.stringify(modules)})) {
  const get = () => Object.defineProperty(exports, name, { value: require('rxjs/internal/' + file)[name] })[name];
  Object.defineProperty(exports, name, { get, configurable: true });
}
`;
}

/** Code from a code cache cannot use `import()`. */
const IMPORT = `'use strict';
module.exports = async (name) => (name.startsWith('node:') ? require(name) : import(name));
`;

/** Sends the bundle's imports through two small files that make the start faster. All packages stay outside it. */
export function lightenImports(bundle) {
  const dist = path.dirname(bundle);
  fs.writeFileSync(path.join(dist, 'rxjs.js'), lazyRxjs());
  fs.writeFileSync(path.join(dist, 'import.js'), IMPORT);
  const text = fs
    .readFileSync(bundle, 'utf8')
    .replaceAll('require("rxjs")', 'require("./rxjs.js")')
    // Node's loader of ES modules takes longer to start than pino does.
    .replaceAll('import("pino")', '({ default: require("pino") })')
    .replace(/(?<![.\w"'`])import\((?=\s*["\w])/g, 'require("./import.js")(');
  fs.writeFileSync(bundle, asAscii(text));
}

/** esbuild leaves other characters in regular expressions. A single one would double the size of the source in memory. */
export function asAscii(code) {
  return code.replace(/[^\0-\x7f]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
