import fs from 'node:fs';
import { listFiles } from '../support/folders';
import { project } from './support';

test('a change is seen by its own transaction, then by every manager, also after a restart', async () => {
  const { manager, folder } = project();
  const [own, other] = [manager.state('Seen/keys'), project(folder).manager.state('Seen/keys')];
  await own.set('old', 1);
  await manager.transaction('REQUIRED', async (transaction) => {
    await own.set('new\nkey', { é: [1] }, transaction);
    await own.delete('old', transaction);
    expect(own.keys(transaction)).toEqual(['new\nkey']);
    expect(other.keys()).toEqual(['old']);
  });
  expect(other.get('new\nkey')).toEqual({ é: [1] });
  await manager.close();
  expect(project(folder).manager.state('Seen/keys').keys()).toEqual(['new\nkey']);
});

test('the log is started afresh as it grows, under the feet of another writer', async () => {
  const { manager, folder } = project();
  const stores = [manager, project(folder).manager].map((one) => one.state('groups'));
  const writes = Array.from({ length: 400 }, (_, index) => [
    stores[index % 2].set('large', 'x'.repeat(20_000)),
    stores[index % 3 ? 0 : 1].set(`${index}`, index),
  ]);
  await Promise.all(writes.flat());
  expect(project(folder).manager.state('groups').keys()).toHaveLength(401);
  const files = listFiles(folder, '.guanaco/state');
  expect(files).toEqual([expect.not.stringMatching(/\/1\.log$/)]);
  expect(fs.statSync(`${folder}/.guanaco/state/${files[0]}`).size).toBeLessThan(1_300_000);
});

test('a line that a kill tore changes nothing, and does not spoil the next', async () => {
  const { manager, folder } = project();
  await manager.state('keys').set('a', 1);
  fs.appendFileSync(`${folder}/.guanaco/state/keys/1.log`, '\n{"id":"x","changes":[["torn","1"],["b"');
  await manager.state('keys').set('c', 3);
  expect(project(folder).manager.state('keys').keys()).toEqual(['a', 'c']);
});

test('a mount that cannot sync folders holds state all the same', async () => {
  const { manager, folder } = project();
  const sync = fs.fsyncSync;
  const refusing = jest.spyOn(fs, 'fsyncSync').mockImplementation((descriptor) => {
    if (fs.fstatSync(descriptor).isDirectory()) throw Object.assign(new Error('EINVAL'), { code: 'EINVAL' });
    sync(descriptor);
  });
  await manager
    .state('keys')
    .set('a', 1)
    .finally(() => refusing.mockRestore());
  expect(project(folder).manager.state('keys').get('a')).toBe(1);
});
