import fs from 'node:fs';
import path from 'node:path';
import { runCli, startCli } from '../support/cli';
import { scratch, writeFiles } from '../support/folders';
import { until } from '../support/wait';

const route = (word: string) => `
- from:
    uri: file:in
    steps:
      - to: xslt:xslt/main.xsl
      - bean: stamp
      - setBody: { simple: '\${body} route=${word}' }
      - to: file:out`;
const sheet = (content: string) =>
  `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">${content}</xsl:stylesheet>`;
const part = (word: string) =>
  sheet(`<xsl:template match="/">dtd=<xsl:value-of select="a"/> sheet=${word}</xsl:template>`);

test('--dev takes up edits of routes, stylesheets, DTDs and beans, and keeps running through broken ones', async () => {
  const cwd = scratch({
    'routes/a.yaml': route('1'),
    'xslt/main.xsl': sheet('<xsl:import href="part.xsl"/><xsl:output method="text"/>'),
    'xslt/part.xsl': part('1'),
    'dtd/a.dtd': '<!ENTITY word "1">',
    'beans/stamp.mjs': "import { word } from './word.js'; export default (body) => `${body} bean=${word}`;",
    'beans/word.js': 'exports.word = 1;',
  });
  const { child, output, ended } = startCli(cwd, ['run', '--dev']);
  let sent = 0;
  const result = async () => {
    const name = `${++sent}.xml`;
    writeFiles(cwd, { [`in/${name}`]: '<!DOCTYPE a SYSTEM "a.dtd"><a>&word;</a>' });
    await until(() => fs.existsSync(path.join(cwd, 'out', name)));
    return fs.readFileSync(path.join(cwd, 'out', name), 'utf8');
  };
  const edit = async (files: Record<string, string>, outcome: string) => {
    output.stderr = '';
    writeFiles(cwd, files);
    await until(() => output.stderr.includes(outcome));
  };

  expect(await result()).toBe('dtd=1 sheet=1 bean=1 route=1');
  await edit({ 'xslt/part.xsl': part('2') }, 'after a change to xslt/part.xsl');
  await edit({ 'beans/word.js': 'exports.word = 2;' }, 'after a change to beans/word.js');
  expect(await result()).toBe('dtd=1 sheet=2 bean=2 route=1');

  await edit(
    { 'routes/a.yaml': route('2').replace('setBody', 'setBdy'), 'dtd/a.dtd': '<!ENTITY word 2>' },
    'keep running',
  );
  await until(() => output.stderr.includes('did you mean setBody?') && output.stderr.includes('a.dtd:1'));
  expect(await result()).toBe('dtd=1 sheet=2 bean=2 route=1');

  await edit({ 'routes/a.yaml': route('2'), 'dtd/a.dtd': '<!ENTITY word "2">' }, 'reloaded 1 route');
  expect(await result()).toBe('dtd=2 sheet=2 bean=2 route=2');
  child.kill('SIGINT');
  expect((await ended).code).toBe(0);
});

test("--trace logs each step's effect, without secrets", async () => {
  const cwd = scratch({
    'routes/a.xml': `<routes><route><from uri="file:in"/>
      <setHeader name="password"><simple>\${file:name}</simple></setHeader>
      <filter><constant>true</constant><setBody><simple>\${body}!</simple></setBody></filter>
      <throwException exceptionType="X" message="no"/>
    </route></routes>`,
    'in/a.txt': 'one\ntwo',
  });
  const { stderr } = await runCli(cwd, ['run', '--once', '--trace']);
  const lines = stderr
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).msg.replace(/^#\d+ /, ''));
  expect(lines.slice(0, 5)).toEqual([
    'from file:in: body = one two',
    'setHeader password ${file:name}: header password = ***',
    'filter true',
    'setBody ${body}!: body = one two!',
    'throwException no: failed: no',
  ]);
});
