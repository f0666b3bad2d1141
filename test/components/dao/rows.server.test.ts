import { freshMariadb, freshPostgres } from '../../support/databases';
import { tcpProxy } from '../../support/tcp-proxy';
import { until } from '../../support/wait';
import { rowTests } from './rows';
import { route, startShop, to } from './shop';

describe.each([
  ['PostgreSQL', freshPostgres],
  ['MariaDB', freshMariadb],
])('on %s', (_, fresh) => {
  const store = async () => `sql\nurl: ${(await fresh()).url}`;
  rowTests(store);

  test('a file waits while the database is down from the start, and is stored once when it is back', async () => {
    const proxy = await tcpProxy((await fresh()).url);
    await proxy.down();
    const { events, stored } = await startShop(route(to('dao:Firm'), 'file:inbox?quietTime=0'), {
      store: `sql\nurl: ${proxy.url}`,
      files: { 'inbox/a.json': '{"name": "A"}' },
    });
    await until(() => events.some(({ type }) => type === 'message.waiting'));
    await proxy.up();
    await until(() => events.some(({ type }) => type === 'message.completed'));
    expect(await stored('Firm', 'name')).toEqual(['A']);
  });

  test('two engines that poll one table handle each row once', async () => {
    const options = { store: await store() };
    const polling = route(to('bean:seen'), 'dao:Order?where.status=new&set.status=done&delay=10');
    const nodes = [await startShop(polling, options), await startShop(polling, options)];
    const numbers = Array.from({ length: 100 }, (_, number) => number);
    await nodes[0].engine.send(
      'dao:Order',
      numbers.map((number) => ({ number })),
    );
    await until(async () => (await nodes[0].factory.getDao('Order').count({ status: 'new' })) === 0);
    const handled = nodes.flatMap(({ bodies }) => bodies.map((order) => (order as { number: number }).number));
    expect(handled.sort((a, b) => a - b)).toEqual(numbers);
  });
});
