import fs from 'node:fs';
import { OutageError } from '../../../src/base/errors';
import { runCli, startCli } from '../../support/cli';
import { listFiles, readFiles } from '../../support/folders';
import { until } from '../../support/wait';
import { breakFs, failOn, project, route, run, runOnce, start, to } from './support';

const both = { 'in/a.v1.txt': 'good', 'in/b.txt': 'bad' };

describe.each([
  ['without a transaction', ''],
  ['in a transaction', '<transacted/>'],
])('%s', (_, begin) => {
  const steps = begin + to('bean:seen') + failOn('bad');

  test.each([
    ['', ['.camel/a.v1.txt', '.error/b.txt']],
    ['move=done&moveFailed=failed', ['done/a.v1.txt', 'failed/b.txt']],
    ['delete=true', ['.error/b.txt']],
    ['noop=true', ['a.v1.txt', 'b.txt']],
    ['noop=true&moveFailed=failed', ['a.v1.txt', 'failed/b.txt']],
    ['preMove=work', ['work/.camel/a.v1.txt', 'work/.error/b.txt']],
    ['preMove=work/${file:name}.busy&delete=true&moveFailed=lost/${file:name}', ['lost/b.txt']],
    ['move=${file:parent}/old/${file:name.noext}.bak&moveFailed=bad/${file:ext}/', ['bad/txt/b.txt', 'old/a.bak']],
    ['readLock=markerFile', ['.camel/a.v1.txt', '.error/b.txt']],
  ])('a good and a bad file with %s', async (options, expected) => {
    const { list, seen, engine } = await run(route(`file:in?${options}`, steps), both);
    expect(list('in')).toEqual(expected);
    expect(seen).toHaveLength(2);
    expect((await engine.failed.list()).map(({ errors }) => errors[0].message)).toEqual(['bad order']);
  });

  test('a repeated name overwrites neither the archived nor the failed file', async () => {
    const { read } = await run(route('file:in', steps), {
      ...both,
      'in/.camel/a.v1.txt': 'old',
      'in/.error/b.txt': 'old',
    });
    expect(read('in')).toEqual({
      '.camel/a.v1.txt': 'old',
      '.camel/a.v1.1.txt': 'good',
      '.error/b.txt': 'old',
      '.error/b.1.txt': 'bad',
    });
  });

  test("a move sees the file's own headers and the route's, whose values cannot lead outside", async () => {
    const set = `<setHeader name="CamelFileName"><constant>x</constant></setHeader><setHeader name="shop"><simple>\${bodyAs(String)}</simple></setHeader>`;
    const { list, problems } = await run(route('file:in?move=../done/${header.shop}/${file:name}', begin + set), {
      'in/a': 'north',
      'in/b': '../routes',
    });
    expect([list('done'), list('in'), list('routes')]).toEqual([['north/a'], ['.camel/b'], ['main.xml']]);
    expect(problems()).toEqual([expect.stringMatching(/in\/b goes to .camel: .*leads outside/)]);
  });

  test('a done-file goes when the last of its files has', async () => {
    const files = {
      'in/a.csv': '1',
      'in/a.xml': 'bad',
      'in/a.ok': '',
      'in/b.csv': '2',
      'in/c.ok': '',
      'all/x': '',
      'all/y': '',
      'all/GO': '',
    };
    const { list } = await run(
      route('file:in?doneFileName=${file:name.noext}.ok&quietTime=1h', steps) +
        route('file:all?doneFileName=GO', steps),
      files,
    );
    expect(list('in')).toEqual(['.camel/a.csv', '.error/a.xml', 'b.csv', 'c.ok']);
    expect(list('all')).toEqual(['.camel/x', '.camel/y']);
  });

  test('a noop consumer remembers across restarts, also a file that failed, until that is mended', async () => {
    const first = await run(route('file:in?noop=true', steps), both);
    await first.engine.stop();
    const second = await run(route('file:in?noop=true', steps), { 'in/c': 'new' }, { folder: first.folder });
    expect(second.bodies).toEqual(['new']);
    second.drop('in/a.v1.txt', 'changed');
    second.drop('in/b.txt', 'mended');
    await second.engine.idle();
    expect(second.bodies).toEqual(['new', 'mended']);
  });

  test('idempotentKey tells which files count as the same', async () => {
    const from = 'file:in?idempotent=true&idempotentKey=${file:name.noext}';
    const { names, list } = await run(route(from, steps), { 'in/a.csv': '', 'in/a.xml': '', 'in/b.xml': '' });
    expect(names()).toEqual(['a.csv', 'b.xml']);
    expect(list('in')).toEqual(['.camel/a.csv', '.camel/b.xml', 'a.xml']);
  });

  test('an outage leaves files waiting, and they then go through in order, with one warning', async () => {
    let failures = 2;
    const database = (body: string) => {
      if (body === 'b' && failures-- > 0) throw new OutageError('the database is down');
    };
    const files = { 'in/a': 'a', 'in/b': 'b', 'in/c': 'c', 'in/d': 'd' };
    const { bodies, list, problems, waiting, logs } = await start(
      route('file:in?preMove=work', `${begin}<spy/>${to('bean:database')}${to('bean:seen')}`),
      { files, beans: { database } },
    );
    await until(() => failures < 2);
    await until(async () => (await waiting())['in/work/b'] === 'backing off: the database is down');
    await until(() => list('in/work/.camel').length === 4);
    expect(bodies).toEqual(['a', 'b', 'c', 'd']);
    expect(problems()).toEqual([expect.stringMatching(/file:in is held up.*the database is down/)]);
    expect(logs.filter(({ message }) => /going again/.test(message))).toHaveLength(1);
  });

  test('a refused archive move is repeated without running the route again', async () => {
    const { bodies, list, at, problems } = await start(route('file:in', steps), {
      files: { 'in/a': 'a', 'in/.camel': 'in the way' },
    });
    await until(() => problems().length > 0);
    fs.rmSync(at('in/.camel'));
    await until(() => list('in/.camel').length === 1);
    expect([bodies, problems().length]).toEqual([['a'], 1]);
  });

  test('a file that preMove has moved is found again after a kill', async () => {
    const folder = project(route('file:in?preMove=work', `${begin}${to('bean:hang')}${to('file:out')}`), {
      'in/a': 'a',
      'in/work/other': 'not ours',
      'application.properties': 'guanaco.file.quietTime=0',
      'routes/beans.xml': '<beans><bean id="hang" class="./hang.js"/></beans>',
      'hang.js': 'module.exports = () => process.env.HANG && new Promise(() => setInterval(() => {}, 1000));',
    });
    const { child, ended } = startCli(folder, ['run'], { HANG: '1' });
    await until(() => listFiles(folder, 'in/work').includes('a'));
    child.kill('SIGKILL');
    await ended;
    expect((await runOnce(folder)).code).toBe(0);
    expect(listFiles(folder, 'in')).toEqual(['work/.camel/a', 'work/other']);
    expect(listFiles(folder, 'out')).toEqual(['a']);
  });
});

test('two noop routes on one folder each read every file', async () => {
  expect((await run(route('file:in?noop=true').repeat(2), { 'in/a': 'a' })).bodies).toEqual(['a', 'a']);
});

test('idempotentRepository is asked for absolute paths', async () => {
  const keys = new Set<string>();
  const store = {
    contains: async (key: string) => keys.has(key) || key.endsWith('b'),
    add: async (key: string) => !!keys.add(key),
  };
  const { bodies, at } = await run(
    route('file:in?noop=true&idempotentRepository=#store'),
    { 'in/a': 'a', 'in/b': 'b' },
    { beans: { store } },
  );
  expect([bodies, [...keys]]).toEqual([['a'], [at('in/a')]]);
});

test('noop with idempotent=false reads a file at every poll, but once under --once', async () => {
  const routes = route('file:in?noop=true&idempotent=false&delay=5', to('file:out?fileName=all&fileExist=Append'));
  const { read } = await start(routes, { files: { 'in/a': 'a' } });
  await until(() => read('out').all?.startsWith('aaa'));
  const folder = project(routes, { 'in/a': 'a' });
  await runOnce(folder);
  expect(readFiles(folder, 'out')).toEqual({ all: 'a' });
});

test('a handled failure counts as success', async () => {
  const handler =
    '<onException><exception>java.lang.Exception</exception><handled><constant>true</constant></handled></onException>';
  expect((await run(handler + route('file:in', failOn('bad')), { 'in/b': 'bad' })).list('in')).toEqual(['.camel/b']);
});

test('a parked file can be mended and retried', async () => {
  const { engine, write, read } = await run(route('file:in?doneFileName=${file:name}.ok', failOn('bad')), {
    'in/b': 'bad',
    'in/b.ok': '',
  });
  write({ 'in/.error/b': 'mended' });
  await engine.failed.retry((await engine.failed.list())[0].id);
  await engine.idle();
  expect(read('in')).toEqual({ '.camel/b': 'mended' });
});

test('a file that cannot be read holds up no other, and is taken once it can be', async () => {
  let denied = true;
  breakFs('openSync', 'EACCES', (file) => denied && String(file).endsWith('in/a'));
  const { bodies, problems } = await start(route('file:in'), { files: { 'in/a': 'a', 'in/b': 'b' } });
  await until(() => bodies.length === 1);
  denied = false;
  await until(() => bodies.length === 2);
  expect([bodies, problems()]).toEqual([['b', 'a'], [expect.stringMatching(/in\/a is held up.*EACCES/)]]);
});

test('a truncated file, an empty file and one with an unknown DTD are parked intact, with their causes', async () => {
  const bad = {
    'cut.xml': '<order><line>',
    'empty.xml': '',
    'strange.xml': '<!DOCTYPE order SYSTEM "strange.dtd"><order/>',
  };
  const folder = project(route('file:in', `<bean beanType="DtdTransformer"/>${to('xslt:copy.xsl')}${to('file:out')}`), {
    ...Object.fromEntries(Object.entries(bad).map(([name, text]) => [`in/${name}`, text])),
    'in/whole.xml': '<!DOCTYPE order SYSTEM "http://firm.example/order.dtd"><order/>',
    'dtd/order.dtd': '<!ELEMENT order ANY>',
    'copy.xsl': '<done xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"/>',
  });
  expect((await runOnce(folder)).code).toBe(1);
  expect(readFiles(folder, 'in/.error')).toEqual(bad);
  expect(listFiles(folder, 'out')).toEqual(['whole.xml']);
  const { stdout } = await runCli(folder, ['failed', 'list']);
  expect(stdout).toMatch(/cut.xml[^]*(ends|unclosed|cut off)[^]*empty.xml[^]*is empty[^]*strange.dtd/);
});
