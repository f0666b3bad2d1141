import { freshMariadb } from '../support/databases';
import { startEngine } from '../support/engine';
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

test('a table that cannot roll back is read, but not written', async () => {
  const { url, query } = await freshMariadb();
  await query('create table entry (id bigint primary key auto_increment, name text) engine=MyISAM');
  await query("insert into entry (name) values ('old')");
  const { engine } = await startEngine('<route><from uri="direct:a"/><to uri="dao:Entry"/></route>', {
    files: { 'dao-config.yaml': `url: ${url}\nentities: { Entry: { name: string } }` },
  });
  await expect(engine.send('direct:a', { name: 'new' })).rejects.toThrow(/entry uses the engine MyISAM.*ENGINE=InnoDB/);
  expect(await engine.request('dao:Entry?operation=count', null)).toBe(1);
});
