import { isConflict } from '../../src/tx/errors';
import { freshPostgres, privatePostgres } from '../support/databases';
import { tcpProxy } from '../support/tcp-proxy';
import { until } from '../support/wait';
import { commonSuites } from './suites';
import { serverSuite, twoPhaseSuite } from './suites/server';
import { connect, mapped, openProject } from './support';

const TEAM =
  '<class name="Team" table="teams"><id name="id" type="long"><generator class="native"/></id><property name="name" type="string"/></class>';

commonSuites('PostgreSQL', freshPostgres);
describe('as a server', () => serverSuite(freshPostgres));

describe('on a server of its own', () => {
  let server: Awaited<ReturnType<typeof privatePostgres>>;
  beforeAll(async () => void (server = await privatePostgres()));
  twoPhaseSuite(() => server.freshDatabase());

  test('the pool recovers from a restart, and tells the remedy where the server cannot prepare', async () => {
    const { database, column } = connect((await server.freshDatabase()).url);
    await Promise.all([column('select 1'), column('select 2')]);
    await server.stop('fast');
    await server.start({ preparedTransactions: 0 });
    await until(() => column('select 1').catch(() => false));
    expect(await database.whyNotPrepare()).toMatch(/max_prepared_transactions is 0; set it/);
  });
});

test("a table that Hibernate made draws from Hibernate's sequence", async () => {
  const server = await freshPostgres();
  await server.query(
    "create table teams (id bigint primary key, name varchar(255)); create sequence hibernate_sequence start 500; insert into teams values (7, 'old')",
  );
  const { factory } = await openProject(mapped(server.url, TEAM));
  expect((await factory.getDao('Team').create({ name: 'new' })).id).toBe(500n);
});

test('tables go into the schema of the URL or of the mapping, and a table with capitals is found', async () => {
  const server = await freshPostgres();
  await server.query(
    'create schema league; create schema cup; create table cup."Rounds" (id int primary key, "kickOff" date)',
  );
  const round =
    '<class name="Round" table="Rounds" schema="cup"><id name="id" type="int"/><property name="kickOff" type="date"/><many-to-one name="winner" class="Team"/></class>';
  const { factory } = await openProject(mapped(`${server.url}?currentSchema=league`, TEAM + round));
  const { id } = await factory.getDao('Team').create({ name: 'Rovers' });
  await factory.getDao('Round').create({ id: 1, kickOff: '2026-05-01', winner: id });
  expect(await server.query('select name from league.teams join cup."Rounds" on winner = teams.id')).toEqual([
    { name: 'Rovers' },
  ]);
});

test('a bulk load into a view does without COPY', async () => {
  const server = await freshPostgres();
  await server.query('create table clubs (id bigint primary key, name text); create view teams as select * from clubs');
  const { factory } = await openProject(mapped(server.url, TEAM.replace('native', 'assigned')));
  await factory.getDao('Team').createAll(Array.from({ length: 100 }, (_, id) => ({ id })));
  expect(await server.query('select count(*)::int from clubs')).toEqual([{ count: 100 }]);
});

test('a serialisation failure is a conflict', async () => {
  const server = await freshPostgres();
  await server.query('create table shirts (sold int); insert into shirts values (0)');
  const { transactions, query } = connect(server.url, { isolation: 'REPEATABLE READ' });
  const outcome = transactions.transaction('REQUIRED', async () => {
    await query('select sold from shirts');
    await server.query('update shirts set sold = 5');
    await query('update shirts set sold = sold + 1');
  });
  expect(isConflict(await outcome.catch((error) => error))).toBe(true);
});

test('a dedicated session holds its locks outside the pool, and tells when it is lost', async () => {
  const proxy = await tcpProxy((await freshPostgres()).url);
  const { database, column } = connect(proxy.url, { poolSize: 1 });
  const lost: Error[] = [];
  const session = await database.openSession!((error) => lost.push(error));
  await session.query('select pg_advisory_lock($1)', [7]);
  expect(await column('select pg_try_advisory_lock(7)')).toEqual([false]);
  await (await database.openSession!((error) => lost.push(error))).close();
  proxy.cut();
  await until(() => lost.length > 0);
  expect(lost.map(({ name }) => name)).toEqual(['OutageError']);
});
