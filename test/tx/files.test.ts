import fs from 'node:fs';
import { Readable } from 'node:stream';
import { isOutage } from '../../src/base/errors';
import { freeName, identityAt } from '../../src/tx/files/moves';
import { listFiles, readFiles, scratch, writeFiles } from '../support/folders';
import { until } from '../support/wait';
import { project } from './support';

afterEach(() => jest.restoreAllMocks());

const systemError = (code: string) => Object.assign(new Error(`${code}: staged by the test`), { code });

test('changes show to their own transaction at once, and to others at the commit', async () => {
  const { manager, folder } = project(scratch({ 'out/log': 'a', 'out/old': 'old', 'out/same': 'first' }));
  const at = (name: string) => `${folder}/out/${name}`;
  await manager.transaction('REQUIRED', async (transaction) => {
    const { files } = transaction!;
    await files.write(at('new'), Readable.from([Buffer.from('ne'), Buffer.from('w')]));
    await files.append(at('new'), '!');
    await files.append(at('log'), 'b');
    await files.delete(at('old'));
    await files.write(at('same'), 'second', { ifExists: 'keep-both' });
    expect(files.list(`${folder}/out`)).toEqual(['log', 'new', 'same']);
    expect(String(await files.read(at('log')))).toBe('ab');
    expect(await files.exists(at('old'))).toBe(false);
    expect(fs.readFileSync(at('log'), 'utf8')).toBe('a');
    expect(fs.existsSync(at('new'))).toBe(false);
  });
  expect(readFiles(folder, 'out')).toEqual({ log: 'ab', new: 'new!', same: 'first', 'same.1': 'second' });
});

test('a file in the way is moved aside, or wins', async () => {
  const { manager, folder } = project(scratch({ 'out/a.xml': 'old', 'out/old/a.xml': 'older', 'out/b': 'stays' }));
  await manager.transaction('REQUIRED', async (transaction) => {
    await transaction!.files.write(`${folder}/out/a.xml`, 'new', { ifExists: { moveTo: `${folder}/out/old/a.xml` } });
    await transaction!.files.write(`${folder}/out/b`, 'dropped', { ifExists: 'discard' });
  });
  expect(readFiles(folder, 'out')).toEqual({ 'a.xml': 'new', b: 'stays', 'old/a.xml': 'older', 'old/a.1.xml': 'old' });
});

test('many appends share one staged file, which a savepoint cuts back', async () => {
  const { manager, folder } = project(scratch({ 'out/log': '>' }));
  await manager.transaction('REQUIRED', async (transaction) => {
    const append = (text: string) => transaction!.files.append(`${folder}/out/log`, text);
    for (let line = 0; line < 1000; line++) await append('x');
    const nested = manager.transaction('NESTED', async () => {
      await manager.transaction('NESTED', () => append('inner'));
      throw new Error('undo');
    });
    await expect(nested).rejects.toThrow('undo');
    await append('<');
    expect(listFiles(folder, 'out')).toHaveLength(2);
  });
  expect(readFiles(folder, 'out')).toEqual({ log: `>${'x'.repeat(1000)}<` });
});

test('appends of two managers to one file never mix', async () => {
  const { folder, manager } = project();
  const managers = [manager, project(folder).manager];
  const lines = Array.from({ length: 30 }, (_, index) => `${index}`.padEnd(200, '.'));
  await Promise.all(
    lines.map((line, index) =>
      managers[index % 2].transaction('REQUIRED', (own) => own!.files.append(`${folder}/out/log`, `${line}\n`)),
    ),
  );
  expect(readFiles(folder, 'out').log.split('\n').sort()).toEqual(['', ...lines].sort());
});

test('an append that broke off dooms the transaction even if its failure is swallowed', async () => {
  const { manager, folder } = project();
  async function* broken() {
    yield Buffer.from('half');
    throw new Error('source broke');
  }
  const committing = manager.transaction('REQUIRED', async (transaction) => {
    await transaction!.files.append(`${folder}/out/log`, 'whole');
    await expect(transaction!.files.append(`${folder}/out/log`, broken())).rejects.toThrow('source broke');
  });
  await expect(committing).rejects.toThrow('rolled back: source broke');
  expect(listFiles(folder, 'out')).toEqual([]);
});

test('a name that could never be published is refused before the commit', async () => {
  const { manager, write, folder } = project(scratch({ 'out/folder/file': '' }));
  await expect(manager.transaction('REQUIRED', () => write('folder'))).rejects.toThrow('is a folder');
  await expect(manager.transaction('REQUIRED', () => write('x'.repeat(300)))).rejects.toThrow('ENAMETOOLONG');
  expect(listFiles(folder, 'out')).toEqual(['folder/file']);
});

test('a name that is taken gets the first free number', () => {
  const folder = scratch(
    Object.fromEntries(['a.xml', ...[1, 2, 3, 4, 5].map((n) => `a.${n}.xml`)].map((n) => [n, ''])),
  );
  expect(freeName(`${folder}/a.xml`)).toBe(`${folder}/a.6.xml`);
});

describe('archiving', () => {
  test('leaves an input that is no longer the one that was handled', async () => {
    const { manager, folder } = project(scratch({ 'in/a': 'first' }));
    const identity = identityAt(`${folder}/in/a`)!;
    writeFiles(folder, { 'in/a': 'second delivery' });
    await manager.transaction('REQUIRED', (own) => own!.files.archive(`${folder}/in/a`, identity, `${folder}/done/a`));
    await manager.close();
    expect(readFiles(folder)).toEqual({ 'in/a': 'second delivery' });
  });

  test('crosses file systems', async () => {
    const { manager, folder } = project(scratch({ 'in/a': 'order' }));
    const rename = fs.renameSync;
    jest.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
      if (String(from).includes('/in/')) throw systemError('EXDEV');
      rename(from, to);
    });
    const input = `${folder}/in/a`;
    await manager.transaction('REQUIRED', (own) => own!.files.archive(input, identityAt(input)!, `${folder}/a`));
    await manager.close();
    expect(readFiles(folder)).toEqual({ a: 'order' });
  });

  test('that is refused is reported once and retried alone', async () => {
    const { manager, folder, outages, write } = project(scratch({ 'in/a': 'order', done: 'a file in the way' }));
    const input = `${folder}/in/a`;
    const transaction = manager.create();
    await manager.within(transaction, () => write('invoice'));
    transaction.files.archive(input, identityAt(input)!, `${folder}/done/a`);
    await transaction.commit();
    fs.unlinkSync(`${folder}/out/invoice`);
    await until(() => manager.coordinator.finisher.jobFor(transaction.key)!.failures > 2);
    fs.unlinkSync(`${folder}/done`);
    await transaction.outcome!.finished;
    await manager.close();
    expect(readFiles(folder)).toEqual({ 'done/a': 'order' });
    expect(outages).toEqual(['down in', 'up in']);
  });
});

test('a publish that fails holds back later changes to that file only, and the next start finishes them in order', async () => {
  const { manager, folder, write } = project();
  const rename = fs.renameSync;
  const refusal = jest.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
    if (String(to).endsWith('/a') && fs.readFileSync(from, 'utf8') === 'first') throw systemError('EACCES');
    rename(from, to);
  });
  await manager.transaction('REQUIRED', () => write('a', 'first'));
  await manager.transaction('REQUIRED', () => write('a', 'second'));
  await manager.transaction('REQUIRED', () => write('b'));
  await expect(manager.settled(`${folder}/out/a`)).rejects.toThrow('still pending');
  await manager.close();
  expect(listFiles(folder, 'out').filter((name) => name[0] !== '.')).toEqual(['b']);
  refusal.mockRestore();
  await project(folder).manager.recover();
  expect(readFiles(folder, 'out')).toEqual({ a: 'second', b: 'b' });
});

test('a full disk is an outage, and leaves nothing behind', async () => {
  const { manager, folder, write } = project();
  const writeFile = fs.writeFileSync;
  for (const full of [/invoice text/, /"decision"/]) {
    const spy = jest.spyOn(fs, 'writeFileSync').mockImplementation((file, content, options) => {
      if (!full.test(String(content))) return writeFile(file, content, options);
      writeFile(file, String(content).slice(0, 9), options);
      throw systemError('ENOSPC');
    });
    expect(await manager.transaction('REQUIRED', () => write('a', 'invoice text')).catch(isOutage)).toBe(true);
    expect(listFiles(folder, 'out')).toEqual([]);
    spy.mockRestore();
  }
  await manager.transaction('REQUIRED', () => write('a', 'invoice text'));
  expect(readFiles(folder, 'out')).toEqual({ a: 'invoice text' });
});

test('staged files are on disk before the decision, and published ones before it is pruned', async () => {
  const log: string[] = [];
  const { manager, folder, write } = project(undefined, { onPoint: (point) => log.push(point) });
  const paths = new Map<number, string>();
  const [open, fsync] = [fs.openSync, fs.fsync];
  jest.spyOn(fs, 'openSync').mockImplementation((file, ...rest) => {
    const descriptor = open(file, ...rest);
    paths.set(descriptor, String(file).replace(`${folder}/`, ''));
    return descriptor;
  });
  jest.spyOn(fs, 'fsync').mockImplementation((descriptor, done) =>
    fsync(descriptor, (error) => {
      const file = paths.get(descriptor)!;
      log.push(file.startsWith('out/') ? 'staged' : file.endsWith('journal') ? 'journal' : file);
      done(error);
    }),
  );
  await manager.transaction('REQUIRED', () => write('a'));
  await manager.close();
  const between = (from: string, to: string) => log.slice(log.indexOf(from), log.indexOf(to));
  expect(log.slice(0, log.indexOf('commit:checked'))).toEqual(expect.arrayContaining(['staged', 'out']));
  expect(between('commit:decided', 'finish:action')).toContain('journal');
  expect(between('finish:action', 'finish:pruned')).toContain('out');
});
