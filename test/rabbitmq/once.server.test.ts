import fs from 'node:fs';
import path from 'node:path';
import { keyOf, type Received } from '../../src/components/rabbitmq/delivery';
import { runCli, startCli } from '../support/cli';
import { freshMariadb, freshPostgres, freshSqlite, type TestDatabase } from '../support/databases';
import { readFiles, repository, scratch, writeFiles } from '../support/folders';
import { countIn, fill, onBroker, RABBITMQ, takeAll, uniqueName } from '../support/rabbitmq';
import { tcpProxy } from '../support/tcp-proxy';
import { until } from '../support/wait';
import { numbered, route, SEEN, startOnBroker, TEXT, to } from './support';

const TRANSACTED = '<transacted/>';
const insert = (table: string) => to(`sql:INSERT INTO ${table} (name) VALUES (:#\${body})`);

/** The tables have no unique key, so that a second effect would show. */
async function ledger(fresh: () => TestDatabase | Promise<TestDatabase>) {
  const database = await fresh();
  for (const table of ['booked', 'shipped']) await database.query(`CREATE TABLE ${table} (name VARCHAR(20))`);
  const names = async (table: string) =>
    (await database.query(`SELECT name FROM ${table}`)).map(({ name }) => name).sort();
  return { database, names, properties: { 'spring.datasource.url': database.url } };
}

function twoStages(first: string, second: string) {
  return (
    route(`jms:${first}`, TRANSACTED, TEXT, insert('booked'), to(`jms:${second}`)) +
    route(`jms:${second}?concurrentConsumers=3`, TRANSACTED, insert('shipped'))
  );
}

describe.each([
  ['SQLite', freshSqlite],
  ['PostgreSQL', freshPostgres],
  ['MariaDB', freshMariadb],
])('on %s', (_, fresh) => {
  test('a connection that breaks mid-stream loses nothing and doubles nothing', async () => {
    const { database, names, properties } = await ledger(fresh);
    const [first, second, all] = [uniqueName(), uniqueName(), numbered(150)];
    await fill(first, all);
    const proxy = await tcpProxy(RABBITMQ);
    // A publish that the broker takes but never confirms, and an acknowledgement that never reaches it.
    const unconfirmed = proxy.loseAnswer(/x-guanaco-body/);
    const { engine, events } = await startOnBroker(twoStages(first, second), {
      properties: { ...properties, 'guanaco.rabbitmq.url': proxy.url },
    });
    const completed = () => events.filter(({ type }) => type === 'message.completed').length;
    await unconfirmed;
    await proxy.loseRequest(new RegExp(String.fromCharCode(0, 60, 0, 80)));
    await until(() => completed() >= 60);
    proxy.cut();
    await until(() => completed() >= 120);
    proxy.down();
    await until(() => events.some((event) => event.type === 'outage.began' && event.resource.startsWith('jms:')));
    proxy.up();

    await until(async () => (await names('shipped')).length >= all.length, 60_000);
    await until(async () => (await database.query('SELECT * FROM guanaco_outbox')).length === 0);
    await engine.idle();
    await engine.stop();
    expect(await names('booked')).toEqual(all.toSorted());
    expect(await names('shipped')).toEqual(all.toSorted());
    expect([await countIn(first), await countIn(second)]).toEqual([0, 0]);
    // Copies did come, and were recognised.
    expect(completed()).toBeGreaterThan(2 * all.length);
  }, 120_000);

  test('only a commit sends, and in order', async () => {
    const { names, properties } = await ledger(fresh);
    const queue = uniqueName();
    const parts = `<split stopOnException="true"><simple>\${body}</simple>${insert('booked')}${to(`jms:${queue}`)}${to('bean:refuse')}</split>`;
    const refuse = (body: string) => void (body === 'bad' && JSON.parse(body));
    const { engine } = await startOnBroker(route('direct:in', TRANSACTED, parts), { properties, beans: { refuse } });
    await expect(engine.send('direct:in', [...numbered(260), 'bad'])).rejects.toThrow();
    await engine.send('direct:in', numbered(270));
    await engine.idle();
    expect(await names('booked')).toHaveLength(270);
    expect((await takeAll(queue)).map(({ text }) => text)).toEqual(numbered(270));
  });
});

test('killed again and again, a process books each message once', async () => {
  const { names, properties } = await ledger(freshPostgres);
  const [first, second, all, folder] = [uniqueName(), uniqueName(), numbered(200), scratch()];
  await fill(first, all);
  const settings = Object.entries({ ...properties, 'guanaco.rabbitmq.url': RABBITMQ }).map((pair) => pair.join('='));
  writeFiles(folder, {
    'routes/main.xml': `<routes>${twoStages(first, second)}</routes>`,
    'application.properties': settings.join('\n'),
  });
  for (const booked of [10, 50, 90]) {
    const { child, ended } = startCli(folder, ['run']);
    await until(async () => (await names('booked')).length >= booked);
    child.kill('SIGKILL');
    await ended;
  }
  expect(await runCli(folder, ['run', '--once'])).toMatchObject({ code: 0 });
  expect([await names('booked'), await names('shipped')]).toEqual([all.toSorted(), all.toSorted()]);
}, 120_000);

test('without a database, what is committed while the broker is down leaves at the next start', async () => {
  const [queue, folder, proxy] = [uniqueName(), scratch(), await tcpProxy(RABBITMQ)];
  const routes = route('direct:in', TRANSACTED, '<toD uri="jms:${header.queue}"/>');
  proxy.down();
  const { engine } = await startOnBroker(routes, { folder, properties: { 'guanaco.rabbitmq.url': proxy.url } });
  for (const body of ['a', 'b']) await engine.send('direct:in', body, { queue });
  await engine.stop();
  await (await startOnBroker(routes, { folder })).engine.idle();
  expect((await takeAll(queue)).map(({ text }) => text)).toEqual(['a', 'b']);
});

test('a copy is recognised after a restart, but another message under the same id is not taken for one', async () => {
  const [queue, folder] = [uniqueName(), scratch()];
  const run = async (sent: string[]) => {
    await fill(queue, sent, { messageId: 'same' });
    const { engine, bodies } = await startOnBroker(route(`jms:${queue}?transacted=true`, TEXT, SEEN), { folder });
    await engine.idle();
    await engine.stop();
    return bodies;
  };
  expect(await run(['a', 'a'])).toEqual(['a']);
  expect(await run(['a', 'b'])).toEqual(['b']);
});

test('outside a transaction, a lost acknowledgement does not repeat the work either', async () => {
  const [queue, proxy] = [uniqueName(), await tcpProxy(RABBITMQ)];
  await fill(queue, numbered(20));
  const lost = proxy.loseRequest(new RegExp(String.fromCharCode(0, 60, 0, 80)));
  const { engine, bodies } = await startOnBroker(route(`jms:${queue}`, TEXT, SEEN), {
    properties: { 'guanaco.rabbitmq.url': proxy.url },
  });
  await lost;
  await until(() => bodies.length >= 20);
  await engine.idle();
  expect(bodies).toEqual(numbered(20));
});

test('a committed message that no queue takes waits for one, and lets others pass', async () => {
  const [late, other] = [uniqueName(), uniqueName()];
  const { engine, events } = await startOnBroker(
    route('direct:in', TRANSACTED, to(`spring-rabbitmq:default?routingKey=${late}`), to(`jms:${other}`)),
  );
  await engine.send('direct:in', 'a');
  await engine.idle();
  expect(await countIn(other)).toBe(1);
  expect(events.filter(({ type }) => type === 'outage.began')).toHaveLength(1);
  await onBroker((channel) => channel.assertQueue(late));
  await until(() => events.some(({ type }) => type === 'outage.ended'));
  expect(await countIn(late)).toBe(1);
});

describe('format 1 of the tables', () => {
  async function stored(queue: string, edit = (sql: string) => sql) {
    const { database, properties } = await ledger(freshSqlite);
    const sql = fs.readFileSync(path.join(repository, 'test/fixtures/formats/broker-tables-1/tables.sql'), 'utf8');
    for (const line of edit(sql).replaceAll('QUEUE', queue).trim().split('\n')) await database.query(line);
    return {
      database,
      start: () => startOnBroker(route('direct:in', TRANSACTED, insert('booked'), to(`jms:${queue}`)), { properties }),
    };
  }

  test('is read', async () => {
    const queue = uniqueName();
    const { database, start } = await stored(queue);
    await (await start()).engine.idle();
    expect(await takeAll(queue)).toMatchObject([{ text: 'shirt 7', messageId: 'm1', headers: { team: 'red' } }]);
    const received = { queue: 'orders', message: { properties: { messageId: 'm1' }, content: Buffer.from('shirt 7') } };
    expect(await database.query('SELECT message_key FROM guanaco_receipts')).toEqual([
      { message_key: keyOf(received as Received) },
    ]);
  });

  test('a newer table or message is refused', async () => {
    const table = await stored(uniqueName(), (sql) => sql.replace("'guanaco_outbox', 1", "'guanaco_outbox', 2"));
    await expect(table.start()).rejects.toThrow('upgrade Guanaco');
    const message = await stored(uniqueName(), (sql) => sql.replace('"version":1', '"version":2'));
    const { logs } = await message.start();
    await until(() => logs.some((line) => line.message.includes('upgrade Guanaco')));
    expect(await message.database.query('SELECT * FROM guanaco_outbox')).toHaveLength(1);
  });
});

test('version 1 of the outbox and the receipts in the state folder is read', async () => {
  const [input, output] = [uniqueName(), uniqueName()];
  const received = { queue: input, message: { properties: { messageId: 'old' }, content: Buffer.from('old') } };
  const files = Object.entries(readFiles(repository, 'test/fixtures/formats/broker-state-1')).map(([name, text]) => [
    `.guanaco/state/${name}`,
    text.replaceAll('QUEUE', output).replace('RECEIPT', keyOf(received as Received)!),
  ]);
  await fill(input, ['old', 'new']);
  await startOnBroker(route(`jms:${input}`, TRANSACTED, to(`jms:${output}`)), { files: Object.fromEntries(files) });
  await until(async () => (await countIn(output)) >= 2);
  expect((await takeAll(output)).map(({ text }) => text)).toEqual(['shirt 7', 'new']);
});
