import fs from 'node:fs';
import { freshSqlite } from '../support/databases';
import { commonSuites } from './suites';
import { connect } from './support';

commonSuites('SQLite', () => freshSqlite());

async function withShirts() {
  const server = await freshSqlite();
  await server.query('create table shirts (number int, team text)');
  return { server, ...connect(server.url) };
}

test('a second writing transaction under the first is refused, while reading beside it works', async () => {
  const { transactions, query, column } = await withShirts();
  const apart = (sql: string, scope: 'REQUIRES_NEW' | 'NOT_SUPPORTED' = 'REQUIRES_NEW') =>
    transactions.transaction(scope, () => column(sql));
  await transactions.transaction('REQUIRED', async () => {
    await query('select number from shirts');
    await apart('insert into shirts (number) values (1)');
    await query('insert into shirts (number) values (2)');
    expect(await apart('select number from shirts')).toEqual([1]);
    await expect(apart('delete from shirts')).rejects.toThrow('one writing transaction at a time');
    await expect(apart('delete from shirts', 'NOT_SUPPORTED')).rejects.toThrow('one writing transaction at a time');
  });
  expect(await column('select number from shirts')).toEqual([1, 2]);
});

test('what libsql would garble is converted or refused', async () => {
  const { query, column } = await withShirts();
  await query('insert into shirts values (?, ?)', true, 5);
  expect((await query('select number, team from shirts')).rows).toEqual([{ number: 1, team: '5' }]);
  await expect(query('insert into shirts values (?, ?)', 1, 'cut\0off')).rejects.toThrow('NUL');
  await expect(query('insert into shirts values (?, ?)', 1)).rejects.toThrow('2 parameters, but 1 values');
  await expect(query('select 1; delete from shirts')).rejects.toThrow('several statements');
  expect(await column('select ?', 9007199254740993n)).toEqual([9007199254740993n]);
});

test('after closing, the file alone holds everything', async () => {
  const { server, database, query } = await withShirts();
  await query('insert into shirts (number) values (1)');
  await database.close();
  const file = server.url.replace('sqlite:', '');
  fs.copyFileSync(file, `${file}.copy`);
  expect(await (await freshSqlite(`${file}.copy`)).query('select number from shirts')).toEqual([{ number: 1 }]);
});

test(':memory: is one database for all its connections, and ends with them', async () => {
  const { transactions, query, column } = connect('sqlite::memory:');
  await query('create table shirts (number int)');
  await transactions.transaction('REQUIRED', async () => {
    await query('insert into shirts values (1)');
    expect(await transactions.transaction('NOT_SUPPORTED', () => column('select count(*) from shirts'))).toEqual([0]);
  });
  await expect(connect('sqlite::memory:').query('select 1 from shirts')).rejects.toThrow('no such table');
});
