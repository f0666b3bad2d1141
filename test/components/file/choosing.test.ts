import fs from 'node:fs';
import path from 'node:path';
import type { FileDescription } from '../../../src/components/file/consumer/options';
import { loadError } from '../../support/engine';
import { scratch } from '../../support/folders';
import { until } from '../../support/wait';
import { numbered, route, run, start, to } from './support';

const tree = {
  'in/a.xml': 'aaa',
  'in/B.XML': 'b',
  'in/c.tar.gz': 'cc',
  'in/.hidden': 'h',
  'in/a.xml.camelLock': '',
  'in/sub/d.xml': 'dddd',
  'in/sub/old/e.csv': 'eeeee',
  'in/.cache/f.xml': 'f',
};

describe('which files are taken, and in what order', () => {
  test.each([
    ['', 'B.XML a.xml c.tar.gz'],
    ['include=.*\\.xml', 'B.XML a.xml'],
    ['include=a', ''],
    ['include=.*\\.xml&exclude=A.*', 'B.XML'],
    ['includeExt=tar.gz,xml&excludeExt=XML', 'c.tar.gz'],
    ['fileName=a.xml', 'a.xml'],
    ['includeHiddenFiles=true', '.hidden B.XML a.xml c.tar.gz'],
    ['recursive=true', 'B.XML a.xml c.tar.gz sub/d.xml sub/old/e.csv'],
    ['recursive=true&flatten=true&minDepth=2', 'd.xml e.csv'],
    ['recursive=true&minDepth=2&maxDepth=2&includeHiddenDirs=true', '.cache/f.xml sub/d.xml'],
    ['recursive=true&antInclude=**/*.xml', 'a.xml sub/d.xml'],
    ['recursive=true&antInclude=?.xml&antFilterCaseSensitive=false', 'B.XML a.xml'],
    ['recursive=true&antInclude=sub/**&antExclude=**/old/**', 'sub/d.xml'],
    ['recursive=true&filterFile=${file:size} > 2', 'a.xml sub/d.xml sub/old/e.csv'],
    ["recursive=true&filterDirectory=${file:onlyname} != 'old'&minDepth=2", 'sub/d.xml'],
    ['filter=#short', 'B.XML c.tar.gz'],
    ['sortBy=ignoreCase:file:name', 'a.xml B.XML c.tar.gz'],
    ['sortBy=reverse:ignoreCase:${file:name}', 'c.tar.gz B.XML a.xml'],
    ['sortBy=file:length', 'B.XML c.tar.gz a.xml'],
    ['sortBy=ignoreCase:file:ext;reverse:file:name', 'c.tar.gz a.xml B.XML'],
    ['sorter=#largestFirst', 'a.xml c.tar.gz B.XML'],
  ])('%s', async (options, expected) => {
    const beans = {
      short: { accept: (file: FileDescription) => file.fileLength < 3 },
      largestFirst: { compare: (a: FileDescription, b: FileDescription) => b.fileLength - a.fileLength },
    };
    const { names } = await run(route(`file:in?${options}`), tree, { beans });
    expect(names().join(' ')).toBe(expected);
  });

  test('shuffle takes every file once', async () => {
    const { names, files } = numbered(40);
    const got = (await run(route('file:in?shuffle=true'), files)).names();
    expect(got).not.toEqual(names);
    expect(got.toSorted()).toEqual(names);
  });

  test('a recursive consumer does not read the folders that it moves files to', async () => {
    const files = { 'in/a': 'a', 'in/sub/b': 'b', 'in/done/old': 'x', 'in/sub/bad/old': 'x', 'in/.camel/old': 'x' };
    const { names } = await run(route('file:in?recursive=true&includeHiddenDirs=true&move=done&moveFailed=bad'), files);
    expect(names()).toEqual(['a', 'sub/b']);
  });

  test('headers and batch properties', async () => {
    const folder = scratch({ 'in/sub/a.txt': 'abc', 'in/z': '' });
    fs.utimesSync(path.join(folder, 'in/sub/a.txt'), 1000, 1000);
    const { seen } = await run(route('file:in?recursive=true'), {}, { folder });
    expect(seen[0].headers).toEqual({
      CamelFileName: 'sub/a.txt',
      CamelFileNameConsumed: 'sub/a.txt',
      CamelFileRelativePath: 'sub/a.txt',
      CamelFileNameOnly: 'a.txt',
      CamelFilePath: 'in/sub/a.txt',
      CamelFileParent: 'in/sub',
      CamelFileAbsolute: false,
      CamelFileAbsolutePath: path.join(folder, 'in/sub/a.txt'),
      CamelFileLength: 3,
      CamelFileLastModified: 1_000_000,
    });
    expect(seen.map(({ properties }) => properties)).toMatchObject([
      { CamelBatchIndex: 0, CamelBatchSize: 2, CamelBatchComplete: false },
      { CamelBatchIndex: 1, CamelBatchSize: 2, CamelBatchComplete: true },
    ]);
  });

  test('charset is how text is read, and how a producer without one writes it', async () => {
    const steps = `${to('bean:seen')}<setBody><simple>\${body}ß</simple></setBody>${to('file:out')}`;
    const { bodies, at } = await run(route('file:in?charset=ISO-8859-1', steps), { 'in/a': Buffer.from([0xfc]) });
    expect(bodies).toEqual(['ü']);
    expect([...fs.readFileSync(at('out/a'))]).toEqual([0xfc, 0xdf]);
  });

  test('concurrentConsumers handles several files at once', async () => {
    let [running, most] = [0, 0];
    const slow = async () => {
      most = Math.max(most, ++running);
      await until(() => most === 3);
      running--;
    };
    const { list } = await run(route('file:in?concurrentConsumers=3', to('bean:slow')), numbered(7).files, {
      beans: { slow },
    });
    expect([most, list('in/.camel').length]).toEqual([3, 7]);
  });
});

describe('links', () => {
  function linked() {
    const folder = scratch({ 'in/..data/config': 'inside', 'private/secret': 'outside' });
    fs.symlinkSync('..data/config', path.join(folder, 'in/config'));
    fs.symlinkSync('../private/secret', path.join(folder, 'in/order'));
    fs.symlinkSync('../private', path.join(folder, 'in/folder'));
    fs.symlinkSync('.', path.join(folder, 'in/circle'));
    return folder;
  }

  test('are followed only inside the folder', async () => {
    const { bodies, waiting } = await run(
      route('file:in?recursive=true', `<spy/>${to('bean:seen')}`),
      {},
      { folder: linked() },
    );
    expect(bodies).toEqual(['inside']);
    expect((await waiting())['in/order']).toMatch(/link that leads outside in/);
  });

  test('are followed anywhere with jailStartingDirectory=false, but not in circles', async () => {
    const { names } = await run(
      route('file:in?recursive=true&noop=true&jailStartingDirectory=false'),
      {},
      { folder: linked() },
    );
    expect(names()).toEqual(['config', 'folder/secret', 'order']);
  });
});

describe('waiting() says why a file is still there', () => {
  test('patterns, done-files and keys', async () => {
    const files = {
      'in/a.xml': 'a',
      'in/a.xml.ok': '',
      'in/b.xml': 'b',
      'in/c.txt': 'c',
      'in/.d.xml': 'd',
      'in/.camel/e': '',
    };
    const { waiting } = await run(
      route('file:in?includeExt=xml&doneFileName=${file:name}.ok&noop=true', '<spy/>'),
      files,
    );
    expect(await waiting()).toEqual({
      'in/a.xml': 'already seen',
      'in/b.xml': 'no done-file b.xml.ok',
      'in/c.txt': 'excluded by includeExt=xml',
      'in/.d.xml': 'excluded, because its name starts with a dot',
    });
  });

  test('a file that is not quiet, and a paused route', async () => {
    const fresh = await start(route('file:in?quietTime=1h', '<spy/>'), { files: { 'in/a': 'a' } });
    expect((await fresh.waiting())['in/a']).toMatch(/still being written/);
    const paused = await run(route('file:in', '<spy/>'));
    paused.engine.pauseRoute('route1');
    paused.write({ 'in/a': 'a' });
    expect(await paused.waiting()).toEqual({ 'in/a': 'ready, but the route is paused' });
  });

  test('a file that another node holds, and the backlog', async () => {
    let release!: () => void;
    const held = new Promise<void>((resolve) => (release = resolve));
    const steps = `<spy/>${to('bean:seen')}${to('bean:hold')}`;
    const first = await start(route('file:in', steps), { files: numbered(3).files, beans: { hold: () => held } });
    await until(() => first.seen.length === 1);
    expect(first.backlog()).toBe(2);
    const second = await run(route('file:in', steps), {}, { folder: first.folder, beans: { hold: () => undefined } });
    expect(second.names()).toEqual(['00001.txt', '00002.txt']);
    expect(await second.waiting()).toEqual({ 'in/00000.txt': 'held by another route or node' });
    release();
    await first.engine.idle();
    expect([first.names(), first.list('in/.camel').length]).toEqual([['00000.txt'], 3]);
  });

  test('a name that is not UTF-8 is reported, and holds up no other', async () => {
    const folder = scratch({ 'in/z': 'z' });
    fs.writeFileSync(Buffer.concat([Buffer.from(`${folder}/in/M`), Buffer.from([0xe4]), Buffer.from('rz')]), 'x');
    const { bodies, problems, waiting } = await run(route('file:in', `<spy/>${to('bean:seen')}`), {}, { folder });
    expect(bodies).toEqual(['z']);
    expect(problems()).toEqual([expect.stringMatching(/not valid UTF-8; rename it/)]);
    expect(Object.values(await waiting())).toEqual([expect.stringMatching(/not valid UTF-8/)]);
  });
});

test.each([
  [route('file:in?delete=true&move=done'), /delete=true and move/],
  [route('file:in?moveFaild=x'), /did you mean moveFailed/],
  [route('file:in/${header.x}'), /holds an expression/],
  [route('file:in?readLock=sometimes'), /markerFile/],
  [route('file:in?include=('), /\(/],
  [route('file:in?charset=klingon'), /unknown charset "klingon"/],
  [route('file:in?doneFileName=${file:name}'), /doneFileName is/],
  [route('file:in?sortBy=ignoreCase:reverse:file:name'), /reverse: must come before/],
  [route('file:in?scheduler=quartz'), /needs scheduler.cron/],
  [route('file:in?scheduler=quartz&scheduler.cron=often'), /schedule "often"/],
  [route('direct:a', to('file:out?fileExist=Move')), /needs moveExisting/],
  [route('direct:a', to('file:out?moveExisting=old')), /needs fileExist=Move/],
  [route('direct:a', to('file:out?fileExist=Append&tempPrefix=x')), /leave out tempPrefix/],
  [route('direct:a', to('file:out?chmod=999')), /three octal digits/],
])('refused at load: %s', async (routes, message) => {
  expect(await loadError(routes)).toMatch(message);
});
