import { setTimeout as sleep } from 'node:timers/promises';
import { ConfigError, ConstraintError, OutageError, RollbackError } from '../../../src/dao';
import type { TestDatabase } from '../../support/databases';
import { collect, connect, loadFirstFormat } from '../support';

/** Statements, transactions and decision records: what every database must do. */
export function databaseSuite(fresh: () => Promise<TestDatabase>) {
  async function withShirts(settings = {}) {
    const server = await fresh();
    await server.query('create table shirts (number int primary key, team varchar(40))');
    const connection = connect(server.url, settings);
    const add = (number: number) => connection.query('insert into shirts (number) values (?)', number);
    const numbers = () => connection.column('select number from shirts order by number');
    return { ...connection, server, add, numbers };
  }

  test('values are bound, and a ? in quotes or comments is no parameter', async () => {
    const { query } = await withShirts();
    const team = "'); drop table shirts; -- ? \\ ü🦙";
    await query('insert into shirts values (?, ?)', 7, team);
    const { rows } = await query("select team, 'why?' as asked /* ? */ from shirts where number = ?", 7);
    expect(rows).toEqual([{ team, asked: 'why?' }]);
    expect((await query('update shirts set team = ?', team)).count).toBe(1);
  });

  test('a swallowed error dooms the transaction', async () => {
    const { transactions, add, numbers } = await withShirts();
    const outcome = transactions.transaction('REQUIRED', async () => {
      await add(1);
      await expect(add(1)).rejects.toMatchObject({ constraint: 'unique' });
      await expect(add(2)).rejects.toThrow(/earlier statement/);
    });
    await expect(outcome).rejects.toThrow(RollbackError);
    expect(await numbers()).toEqual([]);
  });

  test('savepoints undo a failure, nest, and may stay empty', async () => {
    const { transactions, add, numbers } = await withShirts();
    const nested = (work: () => unknown) => transactions.transaction('NESTED', work);
    await transactions.transaction('REQUIRED', async () => {
      await numbers();
      await expect(nested(() => add(1).then(() => add(1)))).rejects.toThrow(ConstraintError);
      await nested(() => undefined);
      await nested(async () => {
        await add(2);
        await expect(nested(() => add(2))).rejects.toThrow(ConstraintError);
        await expect(nested(() => Promise.reject(new Error('no statement')))).rejects.toThrow('no statement');
        await nested(() => add(3));
      });
      await expect(nested(() => nested(() => add(4)).then(() => add(2)))).rejects.toThrow(ConstraintError);
      await add(5);
    });
    expect(await numbers()).toEqual([2, 3, 5]);
  });

  test('statements that run at once share their transaction, and many transactions share a small pool', async () => {
    const { transactions, add, numbers } = await withShirts({ poolSize: 2 });
    const work = (index: number) =>
      transactions.transaction('REQUIRED', async () => {
        await Promise.all([add(index), add(100 + index)]);
        if (index % 2) throw new Error('odd');
      });
    await Promise.allSettled(Array.from({ length: 20 }, (_, index) => work(index)));
    const even = Array.from({ length: 10 }, (_, index) => index * 2);
    expect(await numbers()).toEqual([...even, ...even.map((number) => 100 + number)]);
  });

  test('wrong SQL is a fault of the configuration, and quotes the statement', async () => {
    const { query } = await withShirts();
    await expect(query('select colour from shirts')).rejects.toThrow(ConfigError);
    await expect(query('select 1 from socks')).rejects.toThrow(/cannot run "select 1 from socks": .*socks/);
  });

  test('a read-only transaction refuses to write', async () => {
    const { transactions, add, numbers } = await withShirts();
    expect(await transactions.transaction('REQUIRED', numbers, { readOnly: true })).toEqual([]);
    await expect(transactions.transaction('REQUIRED', () => add(1), { readOnly: true })).rejects.toThrow(/read-only/);
    await transactions.transaction('REQUIRED', () => add(2));
    expect(await numbers()).toEqual([2]);
  });

  test('a timeout ends a statement that waits for a lock', async () => {
    const { transactions, add, numbers, server } = await withShirts();
    const holder = await connect(server.url).begin();
    await holder.run({ text: 'insert into shirts (number) values (1)' });
    await expect(transactions.transaction('REQUIRED', () => add(1), { timeout: 200 })).rejects.toThrow(/ended|timeout/);
    await holder.rollback();
    await transactions.transaction('REQUIRED', () => add(2));
    expect(await numbers()).toEqual([2]);
  });

  test('a cursor is a snapshot in batches, and leaves its connection free', async () => {
    const { database, transactions, add, numbers } = await withShirts({ fetchSize: 2, poolSize: 1 });
    for (const number of [1, 2, 3, 4, 5]) await add(number);
    const copyRows = async () => {
      const spool = await database.spool(
        { text: 'select number from shirts where number < ? order by number', values: [1000], reads: true },
        transactions.current,
      );
      const batches = await collect(spool.batches());
      for await (const { rows } of spool.batches()) for (const [number] of rows) await add((number as number) + 5);
      await spool.close();
      return batches.map(({ rows }) => rows.flat());
    };
    expect(await copyRows()).toEqual([[1, 2], [3, 4], [5]]);
    await database.query('delete from shirts where number > 4', [], undefined);
    expect(await transactions.transaction('REQUIRED', copyRows)).toEqual([
      [1, 2],
      [3, 4],
    ]);
    expect(await numbers()).toEqual([1, 2, 3, 4, 6, 7, 8, 9]);
  });

  describe('decision records', () => {
    const record = { key: 'delivery-1', node: 'node-1', payload: JSON.stringify({ left: 'ü'.repeat(100_000) }) };

    test('commit with their transaction, once, and can be pruned', async () => {
      const { database, begin } = await withShirts();
      expect(await database.decisions()).toEqual([]);
      const [undone, first, second] = [await begin(), await begin(), await begin()];
      expect(await undone.record([record])).toBe(true);
      await undone.rollback();
      expect(await database.settle(record.key)).toBeUndefined();
      expect(await first.record([record])).toBe(true);
      const racing = second.record([record]);
      await first.commit();
      expect(await racing).toBe(false);
      await second.rollback();
      expect(await database.decisions()).toEqual([record]);
      await database.forget([record.key, ...Array.from({ length: 600 }, (_, index) => `other-${index}`)]);
      expect(await database.decisions()).toEqual([]);
    });

    test('settling waits for a commit under way, but not for ever', async () => {
      const { database, server } = await withShirts();
      await database.settle('nothing');
      const open = await connect(server.url).begin();
      await open.record([record]);
      await expect(database.settle(record.key)).rejects.toThrow(OutageError);
      const settling = database.settle(record.key);
      await sleep(100);
      await open.commit();
      expect(await settling).toEqual(record);
    });

    test('the first format is read, and a newer one refused', async () => {
      const server = await fresh();
      await loadFirstFormat(server);
      expect(await connect(server.url).database.decisions()).toEqual([
        { key: 'delivery-1', node: 'node-1', payload: '{"left":"to do"}' },
      ]);
      await server.query('update guanaco_tables set format_version = 2');
      await expect(connect(server.url).database.decisions()).rejects.toThrow(
        /guanaco_decisions .* has format 2.*upgrade Guanaco/,
      );
    });
  });
}
