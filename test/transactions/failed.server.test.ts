import { runCli } from '../support/cli';
import { freshPostgres } from '../support/databases';
import { startEngine } from '../support/engine';
import { listFiles, scratch } from '../support/folders';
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
