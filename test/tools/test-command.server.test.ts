import { runCli } from '../support/cli';
import { freshDatabase } from '../support/databases';
import { readFiles, scratch } from '../support/folders';

test("--database runs a case on a scratch database of that server, in the server's own SQL", async () => {
  const { url } = await freshDatabase.postgres();
  const cwd = scratch({
    'routes/a.yaml': `
- beans: [{ name: db, type: DataSource, properties: { url: 'sqlite:real.db' } }]
- from:
    uri: file:in
    steps: [to: 'sql:insert into orders values (initcap(:#CamelFileName))?dataSource=#db']`,
    'tests/setup.sql': 'create table orders (name text);',
    'tests/a/given/in/rush': '',
  });
  expect(await runCli(cwd, ['test', '--update', '--database', url])).toMatchObject({ code: 0 });
  expect(readFiles(cwd, 'tests/a')['expected-rows.yaml']).toBe('orders:\n  - name: Rush\n');
  expect(await runCli(cwd, ['test', '--database', url])).toMatchObject({ code: 0 });
});
