import { buffer } from 'node:stream/consumers';
import { runCli } from '../support/cli';
import { freshPostgres } from '../support/databases';
import { loadEngine, startEngine } from '../support/engine';
import { listFiles, readFiles, repository, scratch } from '../support/folders';
import { failedMessageContract, ROUTE } from './failed-contract';

const settings = async () => ({
  'dao-config.yaml': `url: ${(await freshPostgres()).url}`,
  'application.properties': 'guanaco.failed.store=postgres',
});

describe('kept in PostgreSQL', () => failedMessageContract(settings));

test('another machine sees them', async () => {
  const files = await settings();
  const { engine, folder } = await startEngine(ROUTE, { files: { ...files, 'in/a': 'bad' } });
  await engine.idle();
  expect(listFiles(folder, '.guanaco/failed')).toEqual([]);
  expect((await runCli(scratch(files), ['failed', 'list'])).stdout).toMatch(/orders +in\/a +refused/);
});

test('version 1 of the tables is read, and a newer letter is refused', async () => {
  const database = await freshPostgres();
  await database.query(readFiles(repository, 'test/fixtures/formats/failed-tables-1')['tables.sql']);
  const files = {
    'dao-config.yaml': `url: ${database.url}`,
    'application.properties': 'guanaco.failed.store=postgres',
  };
  const { failed } = (await loadEngine(ROUTE, { files })).engine;
  expect(await failed.list()).toMatchObject([{ id: '9bfedb6f874f', charset: 'ISO-8859-1', retrying: false }]);
  expect(await buffer(await failed.body('9bfedb6f874f'))).toEqual(Buffer.from('café', 'latin1'));
  await database.query(`update guanaco_failed set letter = replace(letter, '"version":1', '"version":2')`);
  await expect(failed.list()).rejects.toThrow('format version 2');
});
