import fs from 'node:fs';
import path from 'node:path';
import { createEngine } from '../../src';
import { read } from '../formats/support';
import { repository, scratch } from '../support/folders';

test('the example stores the good rows, and lists the bad ones as its README says', async () => {
  const folder = scratch();
  const bytesOf = (name: string) => fs.readFileSync(path.join(folder, name));
  fs.cpSync(path.join(repository, 'examples/csv-to-database'), folder, { recursive: true });
  fs.cpSync(path.join(folder, 'samples'), path.join(folder, 'inbox'), { recursive: true });
  fs.writeFileSync(path.join(folder, 'dao-config.yaml'), String(bytesOf('dao-config.yaml')).replace(/^url.*\n/, ''));
  const engine = await createEngine({ folder, properties: { 'guanaco.file.quietTime': 0 } });
  await engine.start();
  await engine.idle().finally(() => engine.stop());

  expect(String(bytesOf('README.md'))).toContain(`\`\`\`text\n${String(bytesOf('outbox/rejected.txt'))}\`\`\``);
  expect(await read('<excel skipHeaderRecord="true" sheet="Orders"/>', bytesOf('outbox/orders.xlsx'))).toEqual([
    [1001, 'Müller GmbH', '01001', 1234.5, '2026-03-04'],
    [1002, 'Café Nord; Kiel', '24103', 19.9, '2026-03-25'],
    [1005, 'Hill Farm', '04109', -7.25, '2026-03-30'],
  ]);
});
