import { freshMariadb } from '../support/databases';
import { commonSuites } from './suites';
import { serverSuite, twoPhaseSuite } from './suites/server';
import { connect } from './support';

commonSuites('MariaDB', freshMariadb);
describe('as a server', () => serverSuite(freshMariadb));
describe('two-phase commit', () => twoPhaseSuite(freshMariadb));

test('a statement that would commit a transaction early is refused', async () => {
  const server = await freshMariadb();
  await server.query('create table shirts (number int)');
  const { transactions, query, column } = connect(server.url);
  const work = () => query('insert into shirts values (1)').then(() => query('create table socks (size int)'));
  await expect(transactions.transaction('REQUIRED', work)).rejects.toThrow('runs nothing that would commit it');
  expect(await column('select number from shirts')).toEqual([]);
});
