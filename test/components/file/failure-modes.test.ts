import { EventEmitter } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { listFiles, readFiles, scratch } from '../../support/folders';
import { until } from '../../support/wait';
import { breakFs, numbered, project, route, run, runOnce, start, to } from './support';

const QUIET = 400;

/** Adds a digit every 30 ms, for twice the quiet time. */
async function writeSlowly(file: string, after = () => {}) {
  let text = '';
  for (let part = 0; part < 27; part++) {
    fs.appendFileSync(file, String(part % 10));
    after();
    text += part % 10;
    await sleep(30);
  }
  return text;
}

describe('half-written files', () => {
  test('a file that is written slowly is not read early', async () => {
    const { bodies, at, list } = await run(route(`file:in?quietTime=${QUIET}`));
    const whole = await writeSlowly(at('in/a'));
    await until(() => list('in/.camel').length === 1);
    expect(bodies).toEqual([whole]);
  });

  test.each([
    ['', 'its output', to('file:out')],
    ['<transacted/>', 'its output', to('file:out')],
    ['', 'a failure', '<validate><simple>${body} == "half and half"</simple></validate>' + to('file:out')],
  ])('a file that changes in its route is not archived or parked, but run again (%s %s)', async (begin, _, rest) => {
    const grow = (body: string, headers: { CamelFileAbsolutePath: string; CamelFileLength: number }) => {
      if (body === 'half') fs.appendFileSync(headers.CamelFileAbsolutePath, ' and half');
    };
    const { read } = await run(
      route('file:in', begin + to('bean:grow') + rest),
      { 'in/a': 'half' },
      { beans: { grow } },
    );
    expect([read('in'), read('out')]).toEqual([{ '.camel/a': 'half and half' }, { a: 'half and half' }]);
  });

  test('a large file that grows before a step reads it gives that step none of its bytes', async () => {
    const grow = (headers: { CamelFileAbsolutePath: string; CamelFileLength: number }) => {
      if (headers.CamelFileLength === 100_000) fs.appendFileSync(headers.CamelFileAbsolutePath, 'x');
    };
    const { bodies } = await run(
      route('file:in', to('bean:grow') + to('bean:seen')),
      { 'in/a': 'x'.repeat(100_000) },
      { beans: { grow } },
    );
    expect(bodies.map((body) => (body as string).length)).toEqual([100_001]);
  });

  test('a file that is there at the start is waited for like any other', async () => {
    const folder = scratch({ 'in/a': '' });
    const writing = writeSlowly(path.join(folder, 'in/a'));
    const { bodies } = await run(route(`file:in?quietTime=${QUIET}`), {}, { folder });
    expect(bodies).toEqual([await writing]);
  });

  test('a writer that keeps the modification time old does not fool it', async () => {
    const folder = scratch({ 'in/a': '' });
    const file = path.join(folder, 'in/a');
    const writing = writeSlowly(file, () => fs.utimesSync(file, 1000, 1000));
    const { bodies } = await run(route(`file:in?quietTime=${QUIET}`), {}, { folder });
    expect(bodies).toEqual([await writing]);
  });

  test('nor does a file server whose clock is behind, while an old backlog starts at once', async () => {
    const now = Date.now;
    jest.spyOn(Date, 'now').mockImplementation(() => now() + 3_600_000);
    const { bodies, write, waiting } = await run(route('file:in?quietTime=10m', `<spy/>${to('bean:seen')}`), {
      'in/old': 'old',
    });
    write({ 'in/new': 'new' });
    expect(await waiting()).toEqual({ 'in/new': expect.stringMatching(/still being written/) });
    expect(bodies).toEqual(['old']);
  });

  test('readLock=changed leaves an empty file alone', async () => {
    expect((await run(route('file:in?readLock=changed'), { 'in/a': '', 'in/b': 'b' })).list('in')).toEqual([
      '.camel/b',
      'a',
    ]);
  });
});

describe('missed files', () => {
  test('one name that comes again and again is a new delivery each time, also after a failure', async () => {
    const check = '<validate><simple>${body} != "3"</simple></validate>';
    const { bodies, drop, at } = await run(route('file:in?readLock=markerFile', to('bean:seen') + check));
    for (let round = 0; round < 8; round++) {
      drop('in/a', String(round));
      await until(() => !fs.existsSync(at('in/a')));
    }
    expect(bodies.join('')).toBe('01234567');
  });

  test('an inbox that is deleted is reported once, and read again when it is back', async () => {
    const { at, write, events, bodies, problems, waiting } = await run(route('file:in', `<spy/>${to('bean:seen')}`));
    fs.rmSync(at('in'), { recursive: true });
    await until(() => events.some(({ type }) => type === 'outage.began'));
    expect(await waiting()).toEqual({ in: 'backing off: the folder in is missing' });
    write({ 'in/a': 'a' });
    await until(() => bodies.length === 1);
    expect(problems()).toHaveLength(1);
    expect(events.filter(({ type }) => type === 'outage.ended')).toHaveLength(1);
  });

  test('a file that is moved in with an old time is taken', async () => {
    const { at, write, bodies } = await run(route('file:in'), { 'in/new': 'new' });
    write({ old: 'old' });
    fs.utimesSync(at('old'), 1000, 1000);
    fs.renameSync(at('old'), at('in/old'));
    await until(() => bodies.length === 2);
    expect(bodies).toEqual(['new', 'old']);
  });

  test("another program's marker is respected, and one left from before the start is not", async () => {
    const { bodies, write, waiting, at, list, engine } = await run(
      route('file:in?readLock=markerFile', `<spy/>${to('bean:seen')}`),
      { 'in/a': 'a', 'in/a.camelLock': '' },
    );
    write({ 'in/b.camelLock': '', 'in/b': 'b' });
    await engine.idle();
    expect(await waiting()).toEqual({ 'in/b': "held by another program's .camelLock file" });
    fs.rmSync(at('in/b.camelLock'));
    await until(() => list('in').join() === '.camel/a,.camel/b');
    expect(bodies).toEqual(['a', 'b']);
  });
});

describe('network mounts', () => {
  test.each([
    ['hears nothing', () => Object.assign(new EventEmitter(), { close() {} })],
    ['cannot be made', () => fs.openSync('', 'r')],
  ])('files are found where a watch %s', async (_, watch) => {
    const watching = jest.spyOn(fs, 'watch').mockImplementation(watch as never);
    const { bodies, write } = await run(route('file:in'));
    await until(() => watching.mock.calls.length > 0);
    write({ 'in/a': 'a' });
    await until(() => bodies.length === 1);
    expect(bodies).toEqual(['a']);
  });

  test('old files are not read again when a share has looked empty for a while', async () => {
    const { at, bodies, engine, write } = await run(route('file:in?noop=true'), { 'in/a': 'a' });
    fs.renameSync(at('in/a'), at('away'));
    await engine.idle();
    fs.copyFileSync(at('away'), at('in/a'));
    write({ 'in/b': 'b' });
    await engine.idle();
    expect(bodies).toEqual(['a', 'b']);
  });

  test('a share that has dropped is backed off from, with one line when it fails and one when it is back', async () => {
    let attempts = 0;
    breakFs('readdir', 'ESTALE', (folder) => String(folder).endsWith('/in') && ++attempts <= 3);
    const began = Date.now();
    const { bodies, logs } = await start(route('file:in?delay=1'), { files: { 'in/a': 'a' } });
    await until(() => bodies.length === 1);
    expect(Date.now() - began).toBeGreaterThan(1500);
    expect(logs.map(({ message }) => message)).toEqual([
      expect.stringMatching(/held up.*ESTALE/),
      'file:in is going again',
    ]);
  });
});

describe('big folders', () => {
  const touched = (spy: jest.SpyInstance) =>
    new Set(spy.mock.calls.map(([file]) => path.basename(String(file))).filter((name) => name.endsWith('.txt')));

  test('only the files whose names fit are looked at', async () => {
    const folder = scratch(numbered(500).files);
    const stats = jest.spyOn(fs, 'lstatSync');
    await run(route('file:in?include=0000[12].txt'), {}, { folder });
    expect([...touched(stats)]).toEqual(['00001.txt', '00002.txt']);
  });

  test('one watch serves any number of files, and brings the scan forward', async () => {
    const watch = jest.spyOn(fs, 'watch');
    const { write, at, bodies } = await run(route('file:in?include=new'), numbered(300).files);
    await until(() => watch.mock.calls.length > 0);
    const began = Date.now();
    for (let round = 1; round <= 10; round++) {
      write({ 'in/new': 'new' });
      await until(() => bodies.length >= round && !fs.existsSync(at('in/new')));
    }
    expect(Date.now() - began).toBeLessThan(10 * 450);
    const watched = watch.mock.calls.map(([file]) => String(file));
    expect(watched.filter((file) => file.startsWith(at('in')))).toEqual([at('in')]);
  });

  test('the oldest few are chosen by their times, and only those are opened', async () => {
    const { names, files } = numbered(100);
    const folder = scratch(files);
    names.forEach((name, index) => fs.utimesSync(path.join(folder, 'in', name), 5000 - index, 5000 - index));
    const opens = jest.spyOn(fs, 'openSync');
    const started = await run(route('file:in?sortBy=file:modified&maxMessagesPerPoll=2&repeatCount=1'), {}, { folder });
    expect(started.names()).toEqual(['00099.txt', '00098.txt']);
    expect([...touched(opens)]).toEqual(started.names());
  });

  test('a backlog large enough for the second thread arrives whole, and leaves nothing behind', async () => {
    const { names, files } = numbered(3000);
    const folder = project(route('file:in', to('file:out?doneFileName=${file:name}.ok')), files);
    const { code, stdout, stderr } = await runOnce(folder);
    expect([code, stdout + stderr]).toEqual([0, expect.not.stringMatching(/warn/)]);
    expect(readFiles(folder, 'out')).toEqual(
      Object.fromEntries(
        names.flatMap((name) => [
          [name, name],
          [`${name}.ok`, ''],
        ]),
      ),
    );
    expect(listFiles(folder, 'in')).toEqual(names.map((name) => `.camel/${name}`));
  });
});

describe('locks and moves', () => {
  test('a file whose claim cannot be written is not taken until it can be', async () => {
    let isBroken = true;
    breakFs('writeSync', 'EIO', (_, text) => isBroken && /[0-9a-f]{20} [a-z]/.test(String(text)));
    const { bodies, problems } = await start(route('file:in'), { files: { 'in/a': 'a' } });
    await until(() => problems().length > 0);
    expect(bodies).toEqual([]);
    isBroken = false;
    await until(() => bodies.length === 1);
  });

  test('three processes on one inbox take each file once', async () => {
    const { names, files } = numbered(400);
    const folder = project(route('file:in', to('file:out?fileName=all&fileExist=Append&appendChars=\\n')), files);
    await Promise.all([runOnce(folder), runOnce(folder), runOnce(folder)]);
    expect(readFiles(folder, 'out').all.trim().split('\n').sort()).toEqual(names);
  });

  test.each(['', 'tempPrefix=part-&', 'tempFileName=${file:name}.tmp&eagerDeleteTargetFile=false&'])(
    'with %sfileExist=Move the old output is moved aside, never overwritten',
    async (options) => {
      const { read } = await run(route('file:in', to(`file:out?${options}fileExist=Move&moveExisting=old`)), {
        'in/a': 'new',
        'out/a': 'old',
      });
      expect(read('out')).toEqual({ a: 'new', 'old/a': 'old' });
    },
  );

  test('moves to another file system fall back to a copy', async () => {
    const isAcross = (from: unknown, to: unknown) =>
      fs.existsSync(path.dirname(String(to))) && String(from).includes('/volume/') !== String(to).includes('/volume/');
    breakFs('renameSync', 'EXDEV', isAcross);
    const from = 'file:in?move=../volume/done&moveFailed=../volume/bad';
    const check = '<validate><simple>${body} == "a"</simple></validate>';
    const { read } = await run(route(from, check + to('file:volume/out')), { 'in/a': 'a', 'in/b': 'b' });
    expect([read('in'), read('volume')]).toEqual([{}, { 'done/a': 'a', 'bad/b': 'b', 'out/a': 'a' }]);
  });

  test('an output is synced before it gets its name, and its folder before the input is archived', async () => {
    const calls: string[] = [];
    for (const name of ['fdatasync', 'fsync'] as const) {
      const real = fs[name];
      jest
        .spyOn(fs, name)
        .mockImplementation(((descriptor: number, done: () => void) =>
          real(descriptor, () => (calls.push(name), done()))) as never);
    }
    const rename = fs.renameSync;
    jest
      .spyOn(fs, 'renameSync')
      .mockImplementation((from, to) => (rename(from, to), void calls.push(path.basename(path.dirname(String(to))))));
    await run(route('file:in', to('file:out')), { 'in/a': 'a', 'out/other': '' });
    expect(calls).toEqual(['fdatasync', 'out', 'fsync', '.camel']);
  });

  test.each([
    ['behind the route', ''],
    ['in the route', '<log message="written"/>'],
  ])('a full disk leaves inputs waiting in order, with one warning (written %s)', async (_, more) => {
    let isFull = true;
    breakFs('writeSync', 'ENOSPC', (_, bytes) => isFull && String(Buffer.from(bytes as Buffer)) === '00003.txt');
    const { names, files } = numbered(10);
    const { list, problems } = await start(route('file:in', to('file:out?fileExist=Override') + more), { files });
    await until(() => problems().length > 0 && list('in/.camel').length === 3);
    expect(list('out')).toEqual(names.slice(0, 3));
    isFull = false;
    await until(() => list('in/.camel').length === 10);
    expect([list('out'), problems()]).toEqual([names, [expect.stringMatching(/held up.*ENOSPC/)]]);
  });

  test('an outbox that is out of order does not hold up the route to another', async () => {
    breakFs('openSync', 'EACCES', (file) => String(file).includes('/locked/'));
    const files = { ...numbered(5, 'a').files, ...numbered(5, 'b').files };
    const { list, problems } = await run(route('file:a', to('file:locked')) + route('file:b', to('file:out')), files);
    expect([list('a/.camel').length, list('b/.camel').length]).toEqual([0, 5]);
    expect(problems()).toEqual([expect.stringMatching(/file:a is held up/)]);
  });
});
