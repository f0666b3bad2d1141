// Writes docs/reference/ from the declarations of the built-in plug-ins. With --check, fails if the pages are out of date.
import { buildSync } from 'esbuild';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

function loadDeclarations() {
  const outfile = path.join(root, 'dist', 'declarations.js');
  const contents = `export { builtIns } from './src/project/built-ins'; export { structure } from './src/engine/load/structure';`;
  const loader = { '.html': 'text', '.css': 'text' };
  buildSync({
    stdin: { contents, resolveDir: root },
    outfile,
    bundle: true,
    packages: 'external',
    platform: 'node',
    loader,
  });
  const declarations = createRequire(import.meta.url)(outfile);
  fs.rmSync(outfile);
  return declarations;
}

const TYPES = {
  ref: 'bean',
  template: 'Simple text',
  condition: 'Simple condition',
  predicate: 'condition',
  child: 'element',
};
const REPEATED = ['children', 'definitions'];
const code = (text) => `\`${text}\``;
const cell = (text) => text.replaceAll('|', '\\|');
const isLive = ([, { spec }]) => spec.kind !== 'ignored' && spec.kind !== 'refused';

function typeOf({ kind, choices }) {
  return choices ? choices.map(code).join(', ') : REPEATED.includes(kind) ? 'elements' : (TYPES[kind] ?? kind);
}

/** Nested elements are listed under dotted names. One that was listed before under this heading is not repeated. */
function flatten(schema, prefix = '', seen = new Set()) {
  return Object.entries(schema).flatMap(([name, option]) => {
    const nested = option.spec.schema;
    const isNew = nested && !seen.has(nested) && !('from' in nested) && seen.add(nested);
    return [[prefix + name, option], ...(isNew ? flatten(nested, `${prefix}${name}.`, seen) : [])];
  });
}

function optionTable(schema, prefix) {
  const all = flatten(schema, prefix);
  const rows = all.filter(isLive).map(([name, { spec }]) => {
    const fallback = spec.required
      ? 'required'
      : spec.default === undefined || spec.default === ''
        ? ''
        : code(spec.default);
    return `| ${[code(name), typeOf(spec), fallback, spec.doc].map(cell).join(' | ')} |`;
  });
  const list = (kind, title) => {
    const names = all.filter(([, { spec }]) => spec.kind === kind).map(([name]) => code(name));
    return names.length > 0 ? [`${title}: ${names.join(', ')}.`] : [];
  };
  const table = ['| Option | Type | Default | Meaning |', '|---|---|---|---|', ...rows].join('\n');
  return [
    ...(rows.length > 0 ? [table] : []),
    ...list('ignored', 'Accepted with a notice'),
    ...list('refused', 'Refused'),
  ];
}

function section(plugin) {
  const { kind, name, aliases = [], doc, options, consumer, producer, shorthand } = plugin;
  const suffix = kind === 'component' ? ':' : '';
  const facts = [
    doc,
    aliases.length > 0 && `Also written ${aliases.map((alias) => code(alias + suffix)).join(', ')}.`,
    kind === 'component' && `URI: ${code(`${name}:${[plugin.path].flat().join(':')}`)}.`,
    shorthand && shorthand !== 'expression' && `Plain text fills ${code(shorthand)}.`,
  ];
  const side = (title, { options: own = {} } = {}) =>
    Object.keys(own).length > 0 ? [`### ${title}`, ...optionTable(own)] : [];
  const prefix = kind === 'settings' ? `guanaco.${name}.` : '';
  return [
    `## ${name}${suffix}`,
    facts.filter(Boolean).join(' '),
    ...optionTable(options, prefix),
    ...side('Reading', consumer),
    ...side('Sending', producer),
  ];
}

const { builtIns, structure } = loadDeclarations();
const plugins = [
  ...builtIns,
  ...Object.entries(structure).map(([name, shape]) => ({ kind: 'structure', name, ...shape })),
];
const PAGES = [
  ['components', 'Components', 'Endpoint URIs', ['component']],
  ['steps', 'Steps', 'What can stand in a route', ['step']],
  [
    'routes',
    'Routes and clauses',
    'Routes, templates, error handlers, interceptors, REST',
    ['structure', 'clause', 'declaration'],
  ],
  ['languages', 'Languages', 'Expressions and conditions', ['language']],
  ['formats', 'Data formats', 'For `marshal` and `unmarshal`', ['format']],
  ['beans', 'Built-in beans', 'Classes that resolve by their simple name, whatever the Java package', ['bean']],
  ['settings', 'Settings', 'Engine-wide properties and limits', ['settings']],
];

const pages = new Map(
  PAGES.map(([file, title, about, kinds]) => {
    const sorted = plugins
      .filter(({ kind }) => kinds.includes(kind))
      .sort((a, b) => a.name.localeCompare(b.name, 'en'));
    const index = sorted.map(({ name }) => `[${name}](#${name.toLowerCase()})`).join(' · ');
    return [`${file}.md`, [`# ${title}`, `${about}.`, index, ...sorted.flatMap(section)]];
  }),
);
pages.set('README.md', [
  '# Reference',
  '`npm run reference` writes these pages from the declarations in the source.',
  [
    '| Page | What is on it |',
    '|---|---|',
    ...PAGES.map(([file, title, about]) => `| [${title}](${file}.md) | ${about} |`),
  ].join('\n'),
  'Any value may be a `{{placeholder}}`. A duration is `500` (milliseconds), `30s` or `1h30m`; a size is `1024`, `64KB` or `2GB`. ' +
    'A bean is named by `id`, `#id` or `#class:Name`. Every step also takes `id`, `description` and `disabled`.',
]);

for (const [name, blocks] of pages) {
  const file = path.join(root, 'docs', 'reference', name);
  const text = `${blocks.join('\n\n')}\n`;
  if (!process.argv.includes('--check')) {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text);
  } else if (!fs.existsSync(file) || fs.readFileSync(file, 'utf8') !== text) {
    console.error(`docs/reference/${name} is out of date; run: npm run reference`);
    process.exitCode = 1;
  }
}
