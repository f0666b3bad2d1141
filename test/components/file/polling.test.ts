import fs from 'node:fs';
import path from 'node:path';
import { loadEngine } from '../../support/engine';
import { listFiles, readFiles } from '../../support/folders';
import { until } from '../../support/wait';
import { failOn, numbered, project, route, run, runOnce, start, to } from './support';

describe('polls', () => {
  async function times(options: string, count: number) {
    const moments: number[] = [];
    const began = Date.now();
    await start(route(`file:in?${options}`, to('bean:note')), {
      files: numbered(4).files,
      beans: { note: () => void moments.push(Date.now()) },
    });
    await until(() => moments.length >= count);
    return moments.map((moment, index) => moment - (moments[index - 1] ?? began));
  }

  test('initialDelay, delay and maxMessagesPerPoll space the files out', async () => {
    const [first, , third] = await times('initialDelay=150&delay=200&maxMessagesPerPoll=2', 4);
    expect(first).toBeGreaterThanOrEqual(145);
    expect(third).toBeGreaterThanOrEqual(180);
  });

  test('greedy does not wait while there are files', async () => {
    expect(await times('delay=1&timeUnit=HOURS&maxMessagesPerPoll=1&greedy=true', 4)).toHaveLength(4);
  });

  test('scheduler.cron polls at its times only', async () => {
    const [, second] = await times('scheduler=quartz&scheduler.cron=*+*+*+?+*+*&maxMessagesPerPoll=1', 2);
    expect(second).toBeGreaterThan(600);
  });

  test('a timed poll takes the files that it is the first to see', async () => {
    const { write, bodies } = await start(route('file:in?delay=300&repeatCount=2&quietTime=50'), {
      files: { 'in/a': 'a' },
    });
    await until(() => bodies.length === 1);
    write({ 'in/b': 'b' });
    await until(() => bodies.length === 2);
    expect(bodies).toEqual(['a', 'b']);
  });

  test('sendEmptyMessageWhenIdle and repeatCount', async () => {
    const { bodies, engine } = await start(route('file:in?sendEmptyMessageWhenIdle=true&delay=5&repeatCount=3'));
    await until(() => bodies.length === 3);
    await engine.idle();
    expect(bodies).toEqual([null, null, null]);
  });

  test('waiting for an idle engine causes no empty messages', async () => {
    const { bodies, engine } = await start(route('file:in?sendEmptyMessageWhenIdle=true&delay=1h'));
    await until(() => bodies.length === 1);
    await engine.idle();
    expect(bodies).toEqual([null]);
  });

  test('waiting for an idle engine does not read a kept file again', async () => {
    const { bodies, engine } = await start(route('file:in?noop=true&idempotent=false&delay=1h'), {
      files: { 'in/a': 'a' },
    });
    await engine.idle();
    expect(bodies).toEqual(['a']);
  });

  test('autoCreate, startingDirectoryMustExist and directoryMustExist', async () => {
    expect(fs.existsSync((await start(route('file:new/in'))).at('new/in'))).toBe(true);
    const lenient = await run(route('file:in?autoCreate=false'));
    expect([fs.existsSync(lenient.at('in')), lenient.problems()]).toEqual([false, []]);
    expect((await run(route('file:in?autoCreate=false&directoryMustExist=true'))).problems()).toEqual([
      expect.stringMatching(/in is missing/),
    ]);
    const { engine } = await loadEngine(route('file:in?autoCreate=false&startingDirectoryMustExist=true'));
    await expect(engine.start()).rejects.toThrow(/in does not exist/);
  });

  test("bridgeErrorHandler hands a failed poll to the route's error handler", async () => {
    const handler = `<onException><exception>java.io.IOException</exception><handled><constant>true</constant></handled>
      <setBody><simple>\${exception.message}</simple></setBody>${to('bean:seen')}</onException>`;
    const { bodies } = await start(
      handler + route('file:in?autoCreate=false&directoryMustExist=true&bridgeErrorHandler=true'),
    );
    await until(() => bodies.length > 0);
    expect(bodies[0]).toBe('the folder in is missing');
  });
});

describe('--once', () => {
  test('waits for a fresh file and follows a chain of routes, but waits for no done-file, delay or time of day', async () => {
    const routes = [
      route('file:c?quietTime=1h&delay=1h', to('file:out')),
      route('file:b?quietTime=1h&scheduler=spring&scheduler.cron=0+0+0+1+1+?', `<transacted/>${to('file:c')}`),
      route('file:a?quietTime=700&maxMessagesPerPoll=1&delay=1h', to('file:b')),
      route('file:late?doneFileName=GO', to('file:out')),
    ];
    const folder = project(routes.join(''), { 'a/1': '1', 'a/2': '2', 'late/3': '3' });
    expect((await runOnce(folder)).code).toBe(0);
    expect([readFiles(folder, 'out'), listFiles(folder, 'late')]).toEqual([{ 1: '1', 2: '2' }, ['3']]);
  });

  test('leaves a file that does not stop growing', async () => {
    const folder = project(route('file:in?quietTime=1s&readLockTimeout=1', to('file:out')), {
      'in/log': '',
      'in/whole': 'x',
    });
    const writer = setInterval(() => fs.appendFileSync(path.join(folder, 'in/log'), 'x'), 10);
    const { stdout, stderr } = await runOnce(folder).finally(() => clearInterval(writer));
    expect(stdout + stderr).toMatch(/in\/log is still being written, and is left for the next run/);
    expect(listFiles(folder, 'out')).toEqual(['whole']);
  });

  test.each([
    ['the outbox', { out: 'a file' }],
    ['the archive', { 'in/.camel': 'a file' }],
  ])('ends with exit code 1 when %s is out of order, and the files stay', async (_, obstacle) => {
    const folder = project(route('file:in', to('file:out')), { 'in/a': 'a', 'in/b': 'b', ...obstacle });
    const { code, stdout, stderr } = await runOnce(folder);
    expect([code, (stdout + stderr).match(/"level":"(warn|error)"/g)?.length]).toEqual([1, 1]);
    expect(listFiles(folder, 'in')).toEqual(expect.arrayContaining(['a', 'b']));
  });
});

describe.each(['', '<transacted/>'])('pollEnrich %s', (begin) => {
  const polling = (uri: string, rest = '') =>
    route(
      'direct:a',
      `${begin}<pollEnrich timeout="0"><constant>${uri.replaceAll('&', '&amp;')}</constant></pollEnrich><convertBodyTo type="String"/>${rest}`,
    );

  test('takes one file for each message, waits for a fresh one, and archives it with the message', async () => {
    const { engine, list } = await start(polling('file:in?quietTime=200&sortBy=reverse:file:name'), {
      files: { 'in/a': 'a', 'in/b': 'b' },
    });
    const replies = [
      await engine.request('direct:a'),
      await engine.request('direct:a'),
      await engine.request('direct:a'),
    ];
    await engine.idle();
    expect([replies, list('in')]).toEqual([
      ['b', 'a', null],
      ['.camel/a', '.camel/b'],
    ]);
  });

  test('reads a look-up file for any number of messages at once', async () => {
    const { engine } = await start(polling('file:in?fileName=rates&noop=true&idempotent=false'), {
      files: { 'in/rates': 'r' },
    });
    expect(await Promise.all([1, 2, 3].map(() => engine.request('direct:a')))).toEqual(['r', 'r', 'r']);
  });

  test('leaves the file for the next message if this one fails', async () => {
    const { engine, list } = await start(polling('file:in', failOn('bad')), { files: { 'in/a': 'bad' } });
    await expect(engine.request('direct:a')).rejects.toThrow('bad order');
    await expect(engine.request('direct:a')).rejects.toThrow('bad order');
    expect(list('in')).toEqual(['a']);
  });
});
