// Runs the examples of the manual. A block fenced with `file=NAME` is written into the page's project; each `$` line of a
// `console` block is run there and must print the lines under it; every block of routes or steps must load.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { formatProblem } from '../../src/model/problems';
import { inspectProject } from '../../src/project/load';
import { builtIns } from '../../src/project/built-ins';
import { listFiles, repository, scratch, writeFiles } from '../support/folders';

const pages = ['README.md', ...listFiles(repository, 'docs').map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith('.md'),
);
const textOf = (page: string) => fs.readFileSync(path.join(repository, page), 'utf8');

function blocksOf(page: string) {
  return [...textOf(page).matchAll(/^```(\w+)(?: file=(\S+))?\n(.*?)^```$/gms)].map(([, language, file, text]) => ({
    language,
    file,
    text,
  }));
}

const namesOf = (...kinds: string[]) => builtIns.filter(({ kind }) => kinds.includes(kind)).map(({ name }) => name);
const TOP_LEVEL = [
  'beans',
  'blueprint',
  'camelContext',
  'routes',
  'route',
  'routeTemplate',
  'routeConfiguration',
  ...namesOf('clause', 'declaration'),
];

/** The block as a whole route file, if it holds routes or steps. */
function asRouteFile({ language, text }: { language: string; text: string }) {
  const bare = text.replace(language === 'xml' ? /<\?xml.*?\?>|<!--.*?-->/gs : /^\s*#.*$/gm, '');
  const [, first, rest] = /^\s*(?:<|- )(\w+)([^>]*)/.exec(bare) ?? [];
  const isDefinition = first === 'bean' && /\bclass=/.test(rest);
  if (language === 'yaml') {
    if (TOP_LEVEL.includes(first) || first === 'from') return { 'example.yaml': text };
    if (namesOf('step').includes(first))
      return { 'example.yaml': `- from:\n    uri: direct:example\n    steps:\n${text.replace(/^/gm, '      ')}` };
  } else if (language === 'xml') {
    if (TOP_LEVEL.includes(first) || isDefinition) return { 'example.xml': `<beans>${bare}</beans>` };
    if (first === 'from') return { 'example.xml': `<route>${bare}</route>` };
    if (namesOf('step').includes(first)) return { 'example.xml': `<route><from uri="direct:example"/>${bare}</route>` };
  }
  return undefined;
}

function projectFolder() {
  const folder = scratch();
  fs.mkdirSync(path.join(folder, 'node_modules/.bin'), { recursive: true });
  fs.symlinkSync(repository, path.join(folder, 'node_modules/guanaco'));
  fs.symlinkSync(path.join(repository, 'dist/cli.js'), path.join(folder, 'node_modules/.bin/guanaco'));
  return folder;
}

function runTranscript(transcript: string, cwd: string) {
  for (const entry of transcript.split(/^\$ /m).slice(1)) {
    const [command, ...expected] = entry.trimEnd().split('\n');
    const env = { ...process.env, PATH: `${path.join(cwd, 'node_modules/.bin')}${path.delimiter}${process.env.PATH}` };
    const { status, stdout, stderr } = spawnSync('sh', ['-c', command], {
      cwd,
      env,
      encoding: 'utf8',
      timeout: 50_000,
    });
    const output = stdout + stderr;
    expect({ command, status, output }).toMatchObject({
      status: Number(/# exits (\d)$/.exec(command)?.[1] ?? 0),
      output,
    });
    for (const line of expected) {
      expect(output).toMatch(
        new RegExp(
          line
            .trim()
            .replace(/[.*+?^${}()|[\]\\]/g, '\\$&')
            .replaceAll('…', '.*'),
        ),
      );
    }
  }
}

test.each(pages.filter((page) => blocksOf(page).some(asRouteFile)))('the routes in %s load', async (page) => {
  const errors: string[] = [];
  for (const files of blocksOf(page).flatMap((block) => asRouteFile(block) ?? [])) {
    const { problems, supervisor } = await inspectProject({
      folder: scratch(files),
      routes: Object.keys(files),
      standalone: true,
    });
    await supervisor.stop(0);
    errors.push(...problems.filter(({ severity }) => severity === 'error').map(formatProblem));
  }
  expect(errors).toEqual([]);
});

test.each(pages.filter((page) => textOf(page).includes('```console')))(
  'the commands in %s do what it says',
  (page) => {
    const folder = projectFolder();
    for (const { language, file, text } of blocksOf(page)) {
      if (file) writeFiles(folder, { [file]: text });
      else if (language === 'console') runTranscript(text, folder);
    }
  },
  120_000,
);

test.each(pages)('the links in %s lead somewhere', (page) => {
  const prose = textOf(page)
    .replace(/^```.*?^```$/gms, '')
    .replace(/`[^`\n]*`/g, '');
  const targets = [...prose.matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => target);
  expect(targets.filter((target) => !fs.existsSync(path.join(repository, path.dirname(page), target)))).toEqual([]);
});
