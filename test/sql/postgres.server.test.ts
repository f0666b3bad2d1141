import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { isConflict } from '../../src/tx/errors';
import { freshPostgres, privatePostgres } from '../support/databases';
import { scratch } from '../support/folders';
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

  test('TLS is used as the URL asks, and a certificate is checked', async () => {
    const folder = scratch();
    const request = 'req -x509 -newkey rsa:2048 -nodes -keyout server.key -out server.crt -subj /CN=localhost';
    execFileSync('openssl', request.split(' '), { cwd: folder, stdio: 'pipe' });
    for (const name of ['server.key', 'server.crt']) server.addFile(name, fs.readFileSync(`${folder}/${name}`));
    const { url, query } = await server.freshDatabase();
    await query('alter system set ssl = on');
    await server.stop('fast');
    await server.start();
    const isEncrypted = async (options: string, host = '127.0.0.1') =>
      (
        await connect(`${url.replace('127.0.0.1', host)}?${options}`).column(
          'select ssl from pg_stat_ssl where pid = pg_backend_pid()',
        )
      )[0];
    const trusted = `sslrootcert=${folder}/server.crt`;
    expect(await isEncrypted('sslmode=disable')).toBe(false);
    expect(await isEncrypted('sslmode=require')).toBe(true);
    expect(await isEncrypted(`sslmode=verify-ca&${trusted}`)).toBe(true);
    expect(await isEncrypted(`sslmode=verify-full&${trusted}`, 'localhost')).toBe(true);
    await expect(isEncrypted(`sslmode=verify-full&${trusted}`)).rejects.toThrow(/does not match/);
    await expect(isEncrypted('ssl=true')).rejects.toThrow(/self.signed/);
  });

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

test('a user who may only read can, and nothing is created; a write waits for the permission', async () => {
  const server = await freshPostgres();
  await server.query('create table teams (id bigserial primary key, name text, rival bigint references teams)');
  const asReader = `${server.url}?options=-c role=pg_read_all_data`;
  const { factory } = await openProject(
    mapped(asReader, TEAM.replace('</class>', '<many-to-one name="rival" class="Team"/></class>')),
  );
  expect(await factory.getDao('Team').count()).toBe(0);
  await expect(factory.getDao('Team').create({ name: 'Rovers' })).rejects.toMatchObject({
    name: 'OutageError',
    message: expect.stringContaining('permission denied'),
  });
  expect(await server.query("select tablename from pg_indexes where schemaname = 'public'")).toEqual([
    { tablename: 'teams' },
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
