import { loadError } from '../support/engine';
import { runCli } from '../support/cli';
import { listFiles, scratch } from '../support/folders';
import { BODY, CHECK, delay, failure, HALTED, route, SEEN, setBody, settle, start, startRoutes } from './support';

const slow = route('seda:work', delay(10) + SEEN + CHECK + setBody('${body} done'));
const each = (uri: string) => `<split stopOnException="true">${BODY}<to uri="${uri}"/></split>`;

test('the sender goes on at once, and its input ends with the copy', async () => {
  const { send, advance, bodies } = await start(`<to uri="vm:work"/>${setBody('sent')}${SEEN}`, { others: slow });
  const sent = [send('good'), send('bad')];
  await advance(20);
  expect([await Promise.all(sent), bodies]).toEqual([
    [undefined, failure('refused')],
    ['sent', 'sent', 'good', 'bad'],
  ]);
});

test('a request waits for the reply, its error, or its timeout', async () => {
  const { ask, advance, bodies } = await start('<to uri="seda:work?timeout=25"/>', { others: slow });
  const replies = ['a', 'bad', 'begun', 'queued'].map((body) => ask(body));
  await advance(50);
  const late = failure('no reply within 25 ms');
  expect([await Promise.all(replies), bodies]).toEqual([
    ['a done', failure('refused'), late, late],
    ['a', 'bad', 'begun'],
  ]);
});

test('setExchangePattern says whether to wait', async () => {
  const { ask, advance } = await start('<setExchangePattern pattern="InOnly"/><to uri="seda:work"/>', { others: slow });
  const reply = ask('a');
  await advance(10);
  expect(await reply).toBe('a');
});

test.each([
  ['size=1', failure('is full'), ['a', 'b']],
  ['size=1&amp;discardWhenFull=true', undefined, ['a', 'b']],
  ['size=1&amp;blockWhenFull=true', undefined, ['a', 'b', 'c', 'd']],
  ['size=1&amp;blockWhenFull=true&amp;offerTimeout=5', failure('is full'), ['a', 'b']],
])('a full queue with %s', async (options, outcome, handled) => {
  const { send, advance, bodies } = await start(each(`seda:work?${options}`), { others: slow });
  const sent = send('a,b,c,d');
  await advance(100);
  expect([await sent, bodies]).toEqual([outcome, handled]);
});

test('a queue without a size holds its sender back', async () => {
  let made = 0;
  let lead = 0;
  function* parts() {
    while (made < 5000) yield made++;
  }
  const watch = (body: number) => void (lead = Math.max(lead, made - body));
  const { send } = await start(each('seda:work').replace('<split', '<split streaming="true"'), {
    others: route('seda:work', '<to uri="bean:watch"/>'),
    beans: { watch },
  });
  expect([await send(parts()), made]).toEqual([undefined, 5000]);
  expect(lead).toBeLessThan(1010);
});

test('several routes read one queue only if they say so', async () => {
  const readers = (options: string) =>
    ['a', 'b'].map((name) => route(`seda:news${options}`, setBody(name) + SEEN)).join('');
  const { send, bodies } = await start('<to uri="seda:news"/>', { others: readers('?multipleConsumers=true') });
  await send();
  expect(bodies).toEqual(['a', 'b']);
  expect(await loadError(readers(''))).toContain('multipleConsumers=true');
});

test('a queue that nothing reads is warned of, or fails the message', async () => {
  const { send, warnings } = await start('<to uri="seda:wrok"/>', { others: slow });
  expect([await send('x'), warnings()]).toEqual([undefined, expect.stringContaining('did you mean work')]);
  expect(await (await start('<to uri="seda:none?failIfNoConsumers=true"/>')).send()).toEqual(
    failure('no running route'),
  );
});

test('a stop empties the queue, and past its deadline fails what is left', async () => {
  const { send, advance, engine, bodies } = await start(each('seda:work'), { others: slow });
  const sent = send('a,b');
  await settle();
  const stopped = engine.stop();
  await advance(20);
  await stopped;
  expect([await sent, bodies]).toEqual([undefined, ['a', 'b']]);

  const hasty = await start(each('seda:work'), { others: slow });
  const cutShort = hasty.send('a,b');
  await settle();
  await hasty.engine.stop({ timeout: 0 });
  expect(await cutShort).toEqual(HALTED);
});

test('a file is parked when its copy fails, and archived when that is done', async () => {
  const { engine, folder } = await startRoutes(route('file:in', '<to uri="seda:work"/>') + slow, {
    files: { 'in/a': 'good', 'in/b': 'bad' },
  });
  await engine.idle();
  expect(listFiles(folder, 'in')).toEqual(['.camel/a', '.error/b']);
});

test('--once ends, leaving the file, when the reader never starts', async () => {
  const routes =
    route('file:in?quietTime=0', '<to uri="seda:work"/>') +
    slow.replace('<route', '<route autoStartup="false"').replace(SEEN + CHECK, '');
  const folder = scratch({ 'in/a': 'x', 'routes/main.xml': `<camelContext>${routes}</camelContext>` });
  const { stdout, stderr } = await runCli(folder, ['run', '--once']);
  expect([listFiles(folder, 'in'), stdout + stderr]).toEqual([
    ['a'],
    expect.stringContaining('nothing is reading seda:work'),
  ]);
});

test('inside a transaction it is warned of, and its copy has none', async () => {
  const inside = jest.fn((exchange) => void expect(exchange.transaction).toBeUndefined());
  const { send, warnings } = await start('<transacted/><to uri="seda:work"/>', {
    others: route('seda:work', '<process ref="inside"/>'),
    beans: { inside },
  });
  await send();
  expect([inside.mock.results, warnings()]).toEqual([
    [{ type: 'return', value: undefined }],
    expect.stringContaining('cannot be rolled back'),
  ]);
});
