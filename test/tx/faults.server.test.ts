import { createEngine, type EngineEvent } from '../../src';
import { freshMariadb, freshPostgres, privatePostgres, type TestDatabase } from '../support/databases';
import { startEngine } from '../support/engine';
import { listFiles, scratch } from '../support/folders';
import { tcpProxy } from '../support/tcp-proxy';
import { until } from '../support/wait';
import { Ledger } from './crash/ledger';
import { gate } from './support';

/** Runs a ledger in this process while `trouble` does its work, then lets it finish. */
async function running(ledger: Ledger, trouble: (events: EngineEvent[]) => Promise<void>) {
  const engine = await createEngine({ folder: ledger.folder });
  const events: EngineEvent[] = [];
  engine.events$.subscribe((event) => events.push(event));
  await engine.start();
  try {
    await trouble(events);
    await until(() => ledger.waiting.length === 0);
    await engine.idle();
  } finally {
    await engine.stop();
  }
  expect(await engine.failed.list()).toEqual([]);
  return events;
}

/** Matches the first COMMIT that follows the decision records of several inputs. */
function sharedCommit() {
  let records = 0;
  return {
    test(request: string) {
      records += request.split('"version":1').length - 1;
      if (!/COMMIT(?!TED)/.test(request)) return false;
      if (records > 1) return true;
      records = 0;
      return false;
    },
  };
}

describe.each([
  ['PostgreSQL', freshPostgres],
  ['MariaDB', freshMariadb],
])('%s', (_, fresh) => {
  const behindProxy = async () => {
    const database: TestDatabase = await fresh();
    const proxy = await tcpProxy(database.url);
    const ledger = new Ledger([database], [proxy.url]);
    await ledger.drop(1).finish();
    return { proxy, ledger };
  };

  test.each(['loseAnswer', 'loseRequest'] as const)('%s of a COMMIT is settled from the record', async (lose) => {
    const { proxy, ledger } = await behindProxy();
    await running(ledger, async () => {
      const lost = proxy[lose](/COMMIT(?!TED)/);
      ledger.drop(5);
      await lost;
    });
    expect(await ledger.faults()).toEqual([]);
  });

  test.each(['loseAnswer', 'loseRequest'] as const)('%s, and the database stays down a while', async (lose) => {
    const { proxy, ledger } = await behindProxy();
    await running(ledger, async (events) => {
      const lost = proxy[lose](/COMMIT(?!TED)/);
      ledger.drop(5);
      await lost;
      proxy.down();
      await until(() => events.filter(({ type }) => type === 'message.waiting').length > 5);
      expect(ledger.waiting).toHaveLength(5);
      proxy.up();
    });
    expect(await ledger.faults()).toEqual([]);
  });

  test.each([
    ['loseAnswer', 'stays up'],
    ['loseRequest', 'stays up'],
    ['loseAnswer', 'goes down'],
    ['loseRequest', 'goes down'],
  ] as const)('%s of a COMMIT that several inputs share, and the database %s', async (lose, then) => {
    const { proxy, ledger } = await behindProxy();
    await running(ledger, async (events) => {
      const lost = proxy[lose](sharedCommit());
      ledger.drop(40);
      await lost;
      if (then === 'stays up') return;
      proxy.down();
      await until(() => events.filter(({ type }) => type === 'message.waiting').length > 5);
      proxy.up();
    });
    expect(await ledger.faults()).toEqual([]);
  });

  test('a stop while the outcome is unknown leaves it to the next start', async () => {
    const { proxy, ledger } = await behindProxy();
    const engine = await createEngine({ folder: ledger.folder });
    await engine.start();
    const lost = proxy.loseAnswer(/COMMIT(?!TED)/);
    ledger.drop(2);
    await lost;
    proxy.down();
    await engine.stop();
    proxy.up();
    await ledger.finish();
    expect(await ledger.faults()).toEqual([]);
  });

  test('an SQL error that is swallowed makes the commit throw', async () => {
    const { url, query } = await fresh();
    await query('create table entry (name varchar(9) primary key)');
    const folder = scratch({ 'dao-config.yaml': `url: ${url}\nschemaUpdate: none\nentities: {}` });
    const insert = `<to uri="sql:insert into entry values ('a')"/>`;
    const { engine } = await startEngine(
      `<route><from uri="direct:a"/><transacted/>${insert}<to uri="file:out"/>
        <doTry>${insert}<doCatch><exception>java.lang.Exception</exception></doCatch></doTry></route>`,
      { folder },
    );
    await expect(engine.send('direct:a', 'a')).rejects.toMatchObject({ name: 'RollbackError' });
    expect([await query('select * from entry'), listFiles(folder, 'out')]).toEqual([[], []]);
  });

  test('a deadlock is retried, and no error handler hears of it', async () => {
    const database = await fresh();
    const gates = { a: gate(), b: gate() };
    let attempts = 0;
    const meet = async (name: 'a' | 'b') => {
      attempts++;
      gates[name].open();
      await Promise.all([gates.a.opened, gates.b.opened]);
    };
    const update = (name: string) =>
      `<to uri="dao:Entry?operation=updateAll&amp;where.name=${name}&amp;set.by=\${body}"/>`;
    const route = (own: string, other: string) => `<route><from uri="direct:${own}"/><transacted/>
      ${update(own)}<process ref="meet"/>${update(other)}</route>`;
    const { engine, bodies } = await startEngine(
      `<onException><exception>java.lang.Exception</exception><to uri="bean:seen"/></onException>
       ${route('a', 'b')}${route('b', 'a')}`,
      {
        files: {
          'dao-config.yaml': `url: ${database.url}\nentities: { Entry: { name: { type: string, unique: true }, by: string } }`,
        },
        beans: { meet: (exchange: { body: 'a' | 'b' }) => meet(exchange.body) },
      },
    );
    await engine.send('dao:Entry', [{ name: 'a' }, { name: 'b' }]);
    await Promise.all([engine.send('direct:a', 'a'), engine.send('direct:b', 'b')]);
    const rows = await database.query('select * from entry');
    expect(rows[0].by).toBe(rows[1].by);
    expect([attempts, bodies]).toEqual([3, []]);
  });
});

test('a database that crashes again and again under load', async () => {
  const server = await privatePostgres();
  const ledger = new Ledger([await server.freshDatabase(), await server.freshDatabase()]);
  const events = await running(ledger, async () => {
    for (let round = 0; round < 3; round++) {
      ledger.drop(150);
      const before = ledger.waiting.length;
      await until(() => ledger.waiting.length < before - 10);
      await server.stop('immediate');
      await server.start();
    }
  });
  await ledger.finish();
  expect(await ledger.faults()).toEqual([]);
  expect(events.map(({ type }) => type)).toEqual(expect.arrayContaining(['outage.began', 'outage.ended']));
}, 120_000);

test('two databases that cannot prepare are refused at start, with the remedy', async () => {
  const ledger = new Ledger([await freshPostgres(), await freshPostgres()]);
  await expect(ledger.finish()).rejects.toThrow(/ledger\.xml:\d+:\d+: .*two-phase commit.*max_prepared_transactions/);
});
