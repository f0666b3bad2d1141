import fs from 'node:fs';
import path from 'node:path';
import { parseXml } from '../../src/xml/parse';
import { runCli } from '../support/cli';
import { listFiles, readFiles, scratch, writeFiles } from '../support/folders';

async function initialised() {
  const cwd = scratch({ '.gitignore': 'node_modules' });
  expect(await runCli(cwd, ['init'])).toMatchObject({ code: 0 });
  return cwd;
}

test('init writes a project that runs and passes its case, and replaces nothing', async () => {
  const cwd = await initialised();
  expect(fs.readFileSync(path.join(cwd, '.gitignore'), 'utf8')).toBe('node_modules\n.guanaco/\n/data/\n');
  const before = readFiles(cwd);
  expect(await runCli(cwd, ['test'], { DATABASE_URL: 'postgres://127.0.0.1:1/never' })).toMatchObject({
    code: 0,
    stdout: 'ok      one-order\n\n1 passed, 0 failed\n',
  });
  expect(readFiles(cwd)).toEqual(before);
  expect(await runCli(cwd, ['run', '--once'])).toMatchObject({ code: 0 });
  expect(readFiles(cwd, 'data/outbox')).toEqual(readFiles(cwd, 'tests/one-order/expected/data/outbox'));
  expect(await runCli(cwd, ['init'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('nothing was written'),
  });
});

test('shows how files and rows differ, writes a JUnit report, and records with --update', async () => {
  const cwd = await initialised();
  writeFiles(cwd, { 'dtd/order.dtd': readFiles(cwd, 'dtd')['order.dtd'].replace('EUR', 'CHF') });
  const { code, stdout } = await runCli(cwd, ['test', '--junit', 'reports/junit.xml']);
  expect(code).toBe(1);
  expect(stdout).toMatch(
    /order-1\.xml differs.*-\s+<currency>EUR<.*\+\s+<currency>CHF<.*rows of Invoice differ.*-\s+currency: EUR/s,
  );
  const [failure] = parseXml(fs.readFileSync(path.join(cwd, 'reports/junit.xml'))).descendants('failure');
  expect([failure.parent!.attribute('name'), failure.text]).toEqual([
    'one-order',
    expect.stringContaining('<currency>CHF<'),
  ]);

  expect((await runCli(cwd, ['test', '--update'])).stdout).toContain('updated one-order');
  expect(await runCli(cwd, ['test'])).toMatchObject({ code: 0 });
});

test('keeps a case away from real folders, servers and rows', async () => {
  const elsewhere = scratch();
  const cwd = scratch({
    'dao-config.yaml': `store: files\ndataDir: ${elsewhere}\nentities: { Price: { amount: int } }`,
    'routes/a.xml': `<routes><route>
      <from uri="file:in?move=${elsewhere}/done"/>
      <to uri="file:${elsewhere}/out"/>
      <to uri="stream:out"/>
      <to uri="dao:Price?operation=count"/>
      <to uri="file:count"/>
    </route></routes>`,
    'in/real.txt': 'real',
    'tests/a/given/in/a.txt': 'one',
    'tests/a/given-rows.yaml': 'Price: [{ amount: 3 }, { amount: 4 }]',
  });
  expect((await runCli(cwd, ['test'])).stdout).toContain('nothing is expected yet');
  expect(await runCli(cwd, ['test', '--update'])).toMatchObject({ code: 0 });
  expect(readFiles(cwd, 'tests/a/expected')).toEqual({
    'count/a.txt': '2',
    [`outside/file${elsewhere}/done/a.txt`]: 'one',
    [`outside/file${elsewhere}/out/a.txt`]: 'one',
    'outside/stream/out/sent.txt': 'one\n',
  });
  expect([listFiles(elsewhere), listFiles(cwd, 'in')]).toEqual([[], ['real.txt']]);
});

test('a dataformat: endpoint does its work in a case', async () => {
  const cwd = scratch({
    'routes/a.yaml': "- from: { uri: 'file:in', steps: [to: 'dataformat:base64:marshal', to: 'file:out'] }",
    'tests/a/given/in/a.txt': 'one',
  });
  expect(await runCli(cwd, ['test', '--update'])).toMatchObject({ code: 0 });
  expect(readFiles(cwd, 'tests/a/expected')).toEqual({ 'out/a.txt': expect.stringMatching(/^b25l\s*$/) });
});

test('--crash passes on the transacted project', async () => {
  const { code, stdout } = await runCli(await initialised(), ['test', '--crash']);
  expect({ code, stdout }).toEqual({ code: 0, stdout: expect.stringMatching(/^ok +one-order \(1\d kills\)/) });
}, 300_000);

test('--crash reports what an unsafe route doubles', async () => {
  const cwd = scratch({
    'routes/a.yaml': `
- beans: [{ name: db, type: DataSource, properties: { url: 'sqlite:real.db' } }]
- from:
    uri: file:in
    steps:
      - to: sql:insert into orders (name) values (:#CamelFileName)?dataSource=#db
      - to: file:out?fileName=all.txt&fileExist=Append
      - to: file:out
      - log: done`,
    'tests/setup.sql': 'create table orders (name text);',
    'tests/a/given/in/a.txt': 'one',
  });
  const { code, stdout } = await runCli(cwd, ['test', '--update', '--crash']);
  expect(code).toBe(1);
  expect(stdout.match(/(doubled|lost): .*/g)).toEqual([
    'doubled: content of out/all.txt',
    'doubled: out/a.txt is delivered twice',
    'doubled: rows of orders',
  ]);
  expect(stdout).toContain('by a kill: before log done (log1)');
}, 300_000);

test('--crash does not take what a bean prints for a failure, and --timeout counts seconds', async () => {
  const cwd = scratch({
    'beans/Talker.js': "exports.Talker = class { talk(body) { console.error('hello'); return body; } };",
    'routes/a.yaml': `
- beans: [{ name: talker, type: Talker }]
- from: { uri: 'file:in', steps: [bean: talker, log: done] }`,
    'tests/a/given/in/a.txt': 'one',
  });
  const { code, stdout } = await runCli(cwd, ['test', '--update', '--crash', '--timeout', '120']);
  expect({ code, stdout }).toEqual({ code: 0, stdout: expect.stringMatching(/^updated a \(\d+ kills\)/) });
}, 300_000);

test('a relative move that leads out of the project stays inside the case', async () => {
  const cwd = scratch({
    'routes/a.yaml': "- from: { uri: 'file:in?move=../../archive', steps: [log: seen] }",
    'tests/a/given/in/a.txt': 'one',
  });
  expect(await runCli(cwd, ['test', '--update'])).toMatchObject({ code: 0 });
  expect(readFiles(cwd, 'tests/a/expected')).toEqual({ 'outside/file/archive/a.txt': 'one' });
});
