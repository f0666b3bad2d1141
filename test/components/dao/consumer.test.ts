import { OutageError } from '../../../src/dao';
import { runCli } from '../../support/cli';
import { loadError } from '../../support/engine';
import { readFiles } from '../../support/folders';
import { until } from '../../support/wait';
import { config, route, startShop, to } from './shop';

const ORDERS = [{ number: 3 }, { number: 1 }, { number: 2 }, { number: 4, status: 'held' }];
const numbers = (bodies: unknown[]) => bodies.map((order) => (order as { number: number }).number);
const refuseTwo = (order: { number: number }) => {
  if (order.number === 2) throw new Error('not two');
  return { name: `For ${order.number}` };
};

test('each matching object is one message, and is marked afterwards', async () => {
  const from = 'dao:Order?where.status=new&sort=number&set.status=done ${header.by}&maxMessagesPerPoll=2&delay=5';
  const { engine, bodies, stored } = await startShop(
    route(`<setHeader name="by"><constant>us</constant></setHeader>${to('bean:seen')}`, from),
    { store: 'sql' },
  );
  await engine.send('dao:Order', ORDERS);
  await engine.idle();
  expect([numbers(bodies), await stored('Order', 'status')]).toEqual([
    [1, 2, 3],
    ['done us', 'done us', 'done us', 'held'],
  ]);
});

test("an object is deleted in its message's transaction; one that fails stays and does not block the others", async () => {
  const steps = to('bean:seen') + to('bean:refuseTwo') + to('dao:Firm');
  const { engine, bodies, stored } = await startShop(
    route(steps, 'dao:Order?consumeDelete=true&sort=number&maxMessagesPerPoll=1&delay=5'),
    { beans: { refuseTwo } },
  );
  await engine.send('dao:Order', ORDERS);
  await engine.idle();
  expect([numbers(bodies), await stored('Order', 'number'), await stored('Firm', 'name')]).toEqual([
    [1, 2, 3, 4],
    [2],
    ['For 1', 'For 3', 'For 4'],
  ]);
});

test('an object that fails can be marked', async () => {
  const from = 'dao:Order?where.status=new&set.status=done&setOnFailure.status=failed&delay=5';
  const { engine, stored } = await startShop(route(to('bean:refuseTwo'), from), { beans: { refuseTwo } });
  await engine.send('dao:Order', ORDERS);
  await engine.idle();
  expect(await stored('Order', 'status')).toEqual(['done', 'done', 'failed', 'held']);
});

test('after an outage the object is tried again, not marked as failed', async () => {
  let calls = 0;
  const flaky = () => {
    if (++calls < 3) throw new OutageError('down');
  };
  const from = 'dao:Order?where.status=new&set.status=done&setOnFailure.status=failed&delay=5';
  const { engine, stored } = await startShop(route(to('bean:flaky'), from), { beans: { flaky } });
  await engine.send('dao:Order', { number: 1 });
  await until(async () => (await stored('Order', 'status'))[0] !== 'new');
  expect([calls, await stored('Order', 'status')]).toEqual([3, ['done']]);
});

test('a read-only poll under --once gives each object once, and ends', async () => {
  const steps = `<setBody><simple>\${body.number}</simple></setBody>${to('file:out?fileName=all.txt&fileExist=Append')}`;
  const { engine, folder } = await startShop('<routes/>', {
    store: 'sql',
    files: { 'poll.xml': `<routes>${route(steps, 'dao:Order?consumeDelete=false&maxMessagesPerPoll=3')}</routes>` },
  });
  await engine.send('dao:Order', ORDERS);
  await engine.stop();
  expect(await runCli(folder, ['run', '--once', 'poll.xml'])).toMatchObject({ code: 0 });
  expect(readFiles(folder, 'out')).toEqual({ 'all.txt': '3124' });
});

test('a consumer must say what becomes of handled objects', async () => {
  expect(await loadError(route(to('bean:seen'), 'dao:Order'), { files: config() })).toContain('consumeDelete=true');
});
