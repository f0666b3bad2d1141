import { isOutage } from '../../../src/base/errors';
import { ConfigError, OutageError, ValidationError } from '../../../src/dao';
import { isConflict } from '../../../src/tx/errors';
import type { TestDatabase } from '../../support/databases';
import { tcpProxy } from '../../support/tcp-proxy';
import { until } from '../../support/wait';
import { connect, gate, mapped, openProject } from '../support';

/** What only a server has: connections that break, a pool, row locks. */
export function serverSuite(fresh: () => Promise<TestDatabase>) {
  async function withShirts() {
    const server = await fresh();
    await server.query('create table shirts (number int primary key, sold int)');
    await server.query('insert into shirts values (1, 0), (2, 0)');
    return server;
  }

  test('a database that is down is an outage, shows no password, and is used again when it is back', async () => {
    const proxy = await tcpProxy((await withShirts()).url);
    const { transactions, query, column } = connect(proxy.url);
    const cutMidway = transactions.transaction('REQUIRED', async () => {
      await query('update shirts set sold = 1');
      proxy.down();
      await query('update shirts set sold = 2');
    });
    await expect(cutMidway).rejects.toThrow(OutageError);
    await expect(query('select 1')).rejects.toThrow(OutageError);
    const refused = await connect(proxy.url.replace('@', ':hunter2@'))
      .query('select 1')
      .catch((error) => error);
    expect(refused.message).toMatch(/^cannot connect to (?!.*hunter2)/);
    proxy.up();
    await until(() => column('select 1').catch(() => false));
    expect(await column('select sold from shirts')).toEqual([0, 0]);
  });

  test('a connection that breaks under a cursor is an outage', async () => {
    const proxy = await tcpProxy((await withShirts()).url);
    const { database } = connect(proxy.url);
    void proxy.loseAnswer(/from shirts/);
    await expect(database.spool({ text: 'select * from shirts', reads: true }, undefined)).rejects.toThrow(OutageError);
  });

  test('a connection that breaks in a bulk load is an outage, and leaves no row', async () => {
    const proxy = await tcpProxy((await fresh()).url);
    const { factory } = await openProject(
      mapped(proxy.url, '<class name="Team"><id name="id" type="int"/><property name="name" type="string"/></class>'),
    );
    void proxy.loseRequest(/Team 150/);
    const rows = Array.from({ length: 200 }, (_, id) => ({ id, name: `Team ${id}` }));
    expect(
      isOutage(
        await factory
          .getDao('Team')
          .createAll(rows)
          .catch((error) => error),
      ),
    ).toBe(true);
    await factory.getDao('Team').createAll(rows);
    expect(await factory.getDao('Team').count()).toBe(200);
  });

  test('one side of a deadlock fails as a conflict, also under a savepoint, and the other commits', async () => {
    const { transactions, query, column } = connect((await withShirts()).url);
    const gates = [gate(), gate()];
    const sell = (own: number) =>
      transactions.transaction('REQUIRED', async () => {
        await query('update shirts set sold = sold + 1 where number = ?', own + 1);
        gates[own].open();
        await gates[1 - own].opened;
        await transactions.transaction('NESTED', () =>
          query('update shirts set sold = sold + 1 where number = ?', 2 - own),
        );
      });
    const failures = (await Promise.allSettled([sell(0), sell(1)])).flatMap((outcome) =>
      outcome.status === 'rejected' ? [outcome.reason] : [],
    );
    expect(failures.map(isConflict)).toEqual([true]);
    expect(await column('select sold from shirts')).toEqual([1, 1]);
  });

  test('nested transactions that would starve the pool fail at once, and say why', async () => {
    const { url } = await withShirts();
    const nest = ({ transactions, query }: ReturnType<typeof connect>, between?: () => Promise<void>) =>
      transactions.transaction('REQUIRED', async () => {
        await query('select 1');
        await between?.();
        await transactions.transaction('REQUIRES_NEW', () => query('select 2'));
      });
    await expect(nest(connect(url, { poolSize: 1 }))).rejects.toThrow(ConfigError);

    const shared = connect(url, { poolSize: 3 });
    const allIn = gate();
    let inside = 0;
    const meet = () => (++inside === 3 && allIn.open(), allIn.opened);
    const outcomes = await Promise.allSettled([1, 2, 3].map(() => nest(shared, meet)));
    const failures = outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? [outcome.reason] : []));
    expect(failures.map(isConflict)).toEqual([true]);
    expect(failures[0].message).toMatch(/all 3 connections .* raise the pool size/);
  });

  test('waiting for a connection has an end, and recovery gets past a full pool', async () => {
    const { database, begin, query } = connect((await withShirts()).url, { poolSize: 1, acquireTimeoutMs: 50 });
    const holder = await begin();
    await holder.run({ text: 'select 1' });
    await expect(query('select 1')).rejects.toThrow(/none of the 1 connections .* came free in 50 ms/);
    expect(await database.settle('nothing')).toBeUndefined();
    await holder.rollback();
  });

  test('what an existing column would round or cut is refused', async () => {
    const server = await fresh();
    await server.query('create table teams (id int primary key, budget decimal(10, 2), name varchar(5))');
    const classes =
      '<class name="Team" table="teams"><id name="id" type="int"/><property name="budget" type="big_decimal"/><property name="name" type="string"/></class>';
    const teams = (await openProject(mapped(server.url, classes))).factory.getDao('Team');
    await expect(teams.create({ id: 1, budget: '1.2345' })).rejects.toThrow(ValidationError);
    await expect(teams.createAll([{ id: 1 }, { id: 2, name: 'Wanderers' }])).rejects.toMatchObject({
      constraint: 'other',
      message: expect.stringMatching(/2.*too long/s),
    });
  });

  test('values have the same form on every server, whatever the local time zone', async () => {
    const server = await fresh();
    await server.query(
      `create table kinds (big bigint, small bigint, amount decimal(30, 4), day date, moment ${server.kind === 'postgres' ? 'timestamp(3)' : 'datetime(3)'})`,
    );
    const { query } = connect(server.url);
    const row = {
      big: 9007199254740993n,
      small: 5,
      amount: '12345678901234567890.1200',
      day: '2026-03-29',
      moment: new Date('2026-03-29T02:30:00.123Z'),
    };
    await query('insert into kinds values (?, ?, ?, ?, ?)', ...Object.values(row));
    expect((await query('select big, small, amount, day, moment from kinds')).rows).toEqual([row]);
    expect(await server.query("select 1 as found from kinds where moment = '2026-03-29 02:30:00.123'")).toHaveLength(1);
  });
}

/** Two-phase commit, on a server that allows it. */
export function twoPhaseSuite(fresh: () => Promise<TestDatabase>) {
  test.each(['commit', 'rollback'] as const)(
    'a prepared branch outlives its process, and another can %s it',
    async (outcome) => {
      const server = await fresh();
      await server.query('create table shirts (number int)');
      const [first, second, elsewhere] = [connect(server.url), connect(server.url), connect((await fresh()).url)];
      expect(await first.database.whyNotPrepare()).toBeUndefined();
      const [kept, orphan] = ['kept', 'orphan'].map((name) => `guanaco-${name}-${process.pid}`);
      for (const [number, xid] of [kept, orphan].entries()) {
        const branch = await first.begin(xid);
        await branch.run({ text: 'insert into shirts values (?)', values: [number] });
        await branch.prepare(xid);
        await branch.rollback();
      }
      await first.database.finishPrepared(kept, 'commit');
      await first.database.close();
      expect([await second.database.prepared(), await elsewhere.database.prepared()]).toEqual([[orphan], []]);
      await until(() =>
        second.database.finishPrepared(orphan, outcome).then(
          () => true,
          () => false,
        ),
      );
      await second.database.finishPrepared(orphan, outcome);
      expect(await second.column('select number from shirts order by number')).toEqual(
        outcome === 'commit' ? [0, 1] : [0],
      );
    },
  );
}
