import { freshMariadb, freshPostgres } from '../support/databases';
import { listFiles } from '../support/folders';
import { BAD, bookBacklog, commitGroupContract, GOOD, NAMES, rowsOf, withRepeats } from './groups-contract';

describe('inputs that commit together in MariaDB', () => commitGroupContract(freshMariadb));

describe('inputs that commit together in PostgreSQL', () => {
  commitGroupContract(freshPostgres);

  test('a backlog takes fewer database transactions than it has inputs', async () => {
    const database = await freshPostgres();
    await bookBacklog(database);
    const [{ count }] = await database.query('select count(distinct xmin::text)::int from entry');
    expect(count).toBeLessThan(NAMES.length);
  });

  test('a constraint that is checked only by COMMIT fails its own input', async () => {
    const database = await freshPostgres();
    await database.query(`create table entry (id bigserial primary key, name varchar(255),
      creation_date timestamptz, change_date timestamptz, unique (name) deferrable initially deferred)`);
    const { rows, folder, groupsUndone } = await bookBacklog(database, { nameIn: withRepeats, schemaUpdate: 'none' });
    expect([rows, listFiles(folder, 'out'), listFiles(folder, 'in/.error')]).toEqual([rowsOf(GOOD), GOOD, BAD]);
    expect(groupsUndone).toBeGreaterThan(0);
  });
});
