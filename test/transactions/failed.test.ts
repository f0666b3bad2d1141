import fs from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { runCli } from '../support/cli';
import { startEngine } from '../support/engine';
import { listFiles, readFiles, scratch, writeFiles } from '../support/folders';
import { until } from '../support/wait';
import { failedMessageContract, ROUTE } from './failed-contract';

describe('kept in files', () => failedMessageContract(async () => ({})));

test('the command lists, shows, retries and discards beside a running engine', async () => {
  const { engine, folder } = await startEngine(ROUTE, { files: { 'in/a.txt': 'bad a', 'in/b\u001b[2J.txt': 'bad b' } });
  await engine.idle();
  const failed = (...args: string[]) => runCli(folder, ['failed', ...args]);
  const [a, b] = JSON.parse((await failed('list', '--json')).stdout);
  const { stdout } = await failed('list');
  expect(stdout).toMatch(
    new RegExp(`${a.id} .* orders +in/a.txt +refused\n${b.id} .*in/b\\?\\[2J.txt.*\n2 failed messages`),
  );
  expect((await failed('show', a.id)).stdout).toMatch(
    /step +check \(throwException\) of route orders, at routes\/main.xml:\d/,
  );
  expect((await failed('show', a.id, '--body')).stdout).toBe('bad a');

  expect(await failed('retry')).toMatchObject({ code: 2, stderr: expect.stringContaining('say what to retry') });
  writeFiles(folder, { 'in/.error/a.txt': 'mended' });
  expect(await failed('retry', '../../x', a.id)).toMatchObject({
    code: 1,
    stdout: `${a.id}: in/a.txt is back at in/a.txt\n`,
    stderr: expect.stringContaining('no failed message with the id ../../x'),
  });
  await until(() => listFiles(folder, 'in').includes('.camel/a.txt'));
  expect(readFiles(folder, 'out')).toEqual({ 'a.txt': 'mended' });
  expect((await failed('discard', '--all')).code).toBe(0);
  expect(listFiles(folder, '.guanaco/failed')).toEqual([]);
});

test('a retry does not overwrite a file of the same name that waits', async () => {
  const { engine, folder } = await startEngine(ROUTE, { files: { 'in/a': 'bad' } });
  await engine.idle();
  await engine.stop();
  writeFiles(folder, { 'in/a': 'another' });
  const [{ id }] = await engine.failed.list();
  await expect(engine.failed.retry(id)).rejects.toThrow('in/a exists');
  expect(readFiles(folder, 'in')).toEqual({ a: 'another', '.error/a': 'bad' });
  expect(await engine.failed.show(id)).toMatchObject({ retrying: false });
});

test("a later failure parked under the same name is not taken for the first one's file", async () => {
  const { engine, folder } = await startEngine(ROUTE, { files: { 'in/a': 'bad first' } });
  await engine.idle();
  fs.unlinkSync(`${folder}/in/.error/a`);
  writeFiles(folder, { 'in/a': 'bad second' });
  await engine.idle();
  await engine.stop();
  await engine.failed.retry((await engine.failed.list())[0].id);
  expect(readFiles(folder, 'in')).toEqual({ a: 'bad first', '.error/a': 'bad second' });
});

test('an input that kills the process is parked after it has done so alone, and the others go through', async () => {
  const folder = scratch({
    'routes/main.xml': `<camelContext><route id="orders"><from uri="file:in?quietTime=0&amp;sortBy=file:name"/><transacted/>
      <bean beanType="./beans/crash.js"/><to uri="file:out"/></route></camelContext>`,
    'beans/crash.js': `module.exports = (body) => (body === 'poison' && process.kill(process.pid, 'SIGKILL'), body);`,
    'application.properties': 'guanaco.transactions.maxDeaths=2\nguanaco.file.quietTime=0',
    ...{ 'in/1': 'good', 'in/2': 'poison', 'in/3': 'good' },
  });
  const ends = [];
  for (let run = 0; run < 4; run++) {
    const { signal, code } = await runCli(folder, ['run', '--once']);
    ends.push(signal ?? code);
  }
  expect(ends).toEqual(['SIGKILL', 'SIGKILL', 'SIGKILL', 1]);
  expect([listFiles(folder, 'in'), listFiles(folder, 'out')]).toEqual([
    ['.camel/1', '.camel/3', '.error/2'],
    ['1', '3'],
  ]);
  const { engine } = await startEngine(ROUTE, { folder });
  const [letter] = await engine.failed.list();
  expect(letter.errors[0].message).toContain('died 2 times');
  expect(String(await buffer(await engine.failed.body(letter.id)))).toBe('poison');
});
