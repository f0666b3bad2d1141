import fs from 'node:fs';
import path from 'node:path';
import { identityAt } from '../../src/tx/files/moves';
import { loadEngine } from '../support/engine';
import { listFiles, readFiles, repository, scratch, writeFiles } from '../support/folders';
import { until } from '../support/wait';
import { gate, project } from './support';

const fixture = (name: string) => readFiles(path.join(repository, 'test/fixtures/formats', name));

const NODE = 'aaabbbccc0000100001abc';
const staged = (serial: number) => `out/.guanaco-${NODE}-0123456789abcdef0123-${serial}`;

/** A project as a node of another machine left it, in the first format, `silentFor` milliseconds ago. */
function leftBehind(silentFor: number, edit = (journal: string) => journal) {
  const folder = scratch({
    ...{ 'in/order.xml': 'order', 'out/log': 'first ', 'out/old': '' },
    ...{ [staged(1)]: 'invoice', [staged(2)]: 'second', [staged(3)]: '', [staged(4)]: 'undecided' },
  });
  const { journal, claims } = fixture('journal-1');
  const filled = journal.replaceAll('PROJECT', folder).replaceAll('IDENTITY', identityAt(`${folder}/in/order.xml`)!);
  const nodeFolder = `${folder}/.guanaco/nodes/${NODE}`;
  writeFiles(nodeFolder, { journal: edit(filled), claims });
  const beat = (ago = 0) => fs.utimesSync(nodeFolder, new Date(), new Date(Date.now() - ago));
  beat(silentFor);
  return { folder, beat };
}

describe('stored formats', () => {
  test('a journal of version 1 is recovered', async () => {
    const { manager, folder } = project(leftBehind(60_000).folder);
    await manager.recover();
    expect(readFiles(folder, 'out')).toEqual({ 'invoice.xml': 'invoice', log: 'first second' });
    expect(listFiles(folder, 'in')).toEqual(['.camel/order.xml']);
    expect(manager.state('seen').keys()).toEqual(['order-1']);
    expect(manager.coordinator.deaths.countFor('e'.repeat(20))).toBe(1);
  });

  test.each(['{"version":1}', '\\"version\\":1'])(
    'a newer one (%s) is refused, and nothing is touched',
    async (mark) => {
      const { folder } = leftBehind(60_000, (journal) => journal.replaceAll(mark, mark.replace('1', '2')));
      const before = readFiles(folder);
      await expect(project(folder).manager.recover()).rejects.toThrow(/format version 2, .* upgrade Guanaco/);
      expect(readFiles(folder)).toEqual(before);
    },
  );

  test('a state log of version 1 is read, and a newer one refused', () => {
    const log = fixture('state-log-1')['1.log'];
    const { manager } = project(
      scratch({
        '.guanaco/state/old/1.log': log,
        '.guanaco/state/new/1.log': log.replace('"version":1', '"version":2'),
      }),
    );
    expect(
      manager
        .state('old')
        .keys()
        .map((key) => manager.state('old').get(key)),
    ).toEqual(['two', { n: 3 }]);
    expect(() => manager.state('new').keys()).toThrow('format version 2');
  });

  test('a failed message of version 1 can be retried, and a newer one is refused', async () => {
    const { engine, folder } = await loadEngine('<route><from uri="direct:a"/><log message="a"/></route>');
    const files = fixture('failed-message-1');
    writeFiles(`${folder}/.guanaco/failed`, files);
    await engine.failed.retry('0123456789ab');
    expect(readFiles(folder, 'in')).toEqual({ 'order.xml': '<order>' });
    writeFiles(folder, { '.guanaco/failed/0123456789ab.json': files['0123456789ab.json'].replace(': 1,', ': 2,') });
    await expect(engine.failed.list()).rejects.toThrow('format version 2');
  });
});

describe('a node in another container', () => {
  test('that lives is refused', async () => {
    const { folder, beat } = leftBehind(0);
    const beating = setInterval(beat, 20);
    const recovering = project(folder).manager.recover();
    await expect(recovering.finally(() => clearInterval(beating))).rejects.toThrow(
      'in use by a process on another machine',
    );
    expect(listFiles(folder)).toContain(staged(4));
  });

  test('that has just fallen silent is waited for', async () => {
    const { folder } = leftBehind(4800);
    await project(folder).manager.recover();
    expect(listFiles(folder, 'out')).toEqual(['invoice.xml', 'log']);
  });
});

test('a commit whose outbox is not mounted waits for it, and its input with it', async () => {
  const { folder } = leftBehind(60_000);
  fs.renameSync(`${folder}/out`, `${folder}/away`);
  const { manager, outages } = project(folder);
  await manager.recover();
  expect([outages, listFiles(folder, 'in')]).toEqual([['down out'], ['order.xml']]);
  fs.renameSync(`${folder}/away`, `${folder}/out`);
  await until(() => listFiles(folder, '.guanaco/nodes').every((file) => !file.startsWith(NODE)));
  expect(readFiles(folder, 'out')).toEqual({ 'invoice.xml': 'invoice', log: 'first second' });
});

test('work for a database that this process does not know is left to one that does', async () => {
  const { folder } = leftBehind(60_000, (journal) => `${journal}{"database":"postgres://db/ledger"}\n`);
  const before = readFiles(folder);
  await project(folder).manager.recover();
  expect(readFiles(folder)).toEqual(before);
});

test("a live node's staged files are left alone", async () => {
  const { manager, folder, write } = project();
  const { open, opened } = gate();
  const committing = manager.transaction('REQUIRED', () => Promise.all([write('a'), opened]));
  await project(folder).manager.recover();
  open();
  await committing;
  expect(listFiles(folder, 'out')).toEqual(['a']);
});

test.each([
  ['commit:staged', 'OutageError'],
  ['commit:checked', 'UnknownOutcomeError'],
])('a node that is taken for dead at %s commits nothing, and carries on under a new id', async (point, name) => {
  const { manager, folder, write } = project();
  const { nodes } = manager.coordinator;
  manager.coordinator.at = (passed) => {
    if (passed !== point) return;
    fs.appendFileSync(nodes.local.journal.file, '\n{"sealed":true}\n');
    fs.renameSync(nodes.local.folder, `${nodes.local.folder}~`);
    manager.coordinator.at = () => undefined;
  };
  await expect(manager.transaction('REQUIRED', () => write('a'))).rejects.toMatchObject({ name });
  await project(folder).manager.recover();
  await manager.transaction('REQUIRED', () => write('b'));
  expect(listFiles(folder, 'out')).toEqual(['b']);
});
