import fs from 'node:fs';
import path from 'node:path';
import { PrintedNumber } from '../../src/engine/message/printed-number';
import { XmlNode } from '../../src/xml/tree';
import { runCli } from '../support/cli';
import { listFiles, readFiles, repository, scratch } from '../support/folders';
import { until } from '../support/wait';
import { BODY, failure, JOIN, LIST, route, SEEN, start } from './support';

const ONE_KEY = '<correlationExpression><constant>all</constant></correlationExpression>';
const aggregate = (options: string, steps = SEEN) => `<aggregate id="gather" ${options}>${ONE_KEY}${steps}</aggregate>`;

class Shirt {
  constructor(readonly number: number) {}
}

/** A repository in a Map, without transactions, that counts what is written. */
function countingRepository() {
  const values = new Map<string, string>();
  return {
    values,
    written: 0,
    lock() {},
    get: (key: string) => values.get(key),
    keys: (prefix: string) => [...values.keys()].filter((key) => key.startsWith(prefix)),
    delete: (key: string) => void values.delete(key),
    set(key: string, value: string) {
      this.written += value.length;
      values.set(key, value);
    },
  };
}

test('bodies and headers of every kind come back after a restart', async () => {
  const values = [
    'text \u0000 \ud800',
    [1.5, NaN, -Infinity, 2n ** 70n, null, undefined, true, ['list', 'x']],
    JSON.parse('{"__proto__": {"a": 1}}'),
    new Map([[1, new Set([new Date(5)])]]),
    Buffer.from([0, 255]),
    new Shirt(9),
    new PrintedNumber('19.90'),
  ];
  async function* records() {
    yield { id: 1 };
  }
  const steps = `<filter><header>xml</header><convertBodyTo type="Document"/></filter>${aggregate(`${LIST} completionSize="${values.length + 3}"`)}`;
  const first = await start(steps);
  for (const value of [...values, records()])
    expect(await first.send(value, { due: new Date(7), live: () => 0 })).toBeUndefined();
  await first.send('<a b="é"/>', { xml: true });
  await first.engine.stop();
  expect(first.warnings()).toContain('live cannot be stored');

  const { send, engine, seen } = await start(steps, { folder: first.folder, classes: { Shirt } });
  await send('last');
  await engine.idle();
  const [{ body, headers }] = seen as { body: XmlNode[]; headers: object }[];
  expect([body, headers]).toEqual([[...values, [{ id: 1 }], expect.any(XmlNode), 'last'], { due: new Date(7) }]);
  expect([body[5] instanceof Shirt, String(body[6]), body[8].documentElement.attribute('b')]).toEqual([
    true,
    '19.90',
    'é',
  ]);
  expect(Object.keys(body[2])).toEqual(['__proto__']);
});

test('a body that cannot be stored fails its own message', async () => {
  const { send } = await start(aggregate(`${LIST} completionSize="9"`));
  const loop: unknown[] = [];
  loop.push(loop);
  expect([await send(loop), await send(new WeakMap())]).toEqual([failure('contains itself'), failure('private state')]);
});

test('an instance whose state is hidden is stored as its toJSON', async () => {
  const totals = new WeakMap();
  class Invoice {
    toJSON() {
      return { total: totals.get(this) };
    }
  }
  const invoice = new Invoice();
  totals.set(invoice, 12);
  const steps = aggregate(`${LIST} completionSize="2"`);
  const first = await start(steps);
  await first.send(invoice);
  await first.engine.stop();
  const { send, engine, bodies } = await start(steps, { folder: first.folder });
  await send('last');
  await engine.idle();
  expect(bodies).toEqual([[{ total: 12 }, 'last']]);
});

test('an input fails if its group cannot be stored, and is not in the group afterwards', async () => {
  const store = countingRepository();
  const { send, engine, bodies } = await start(aggregate(`${JOIN} aggregationRepository="store" completionSize="3"`), {
    beans: { store },
  });
  await send('a');
  jest.spyOn(store, 'set').mockImplementationOnce(() => {
    throw new Error('disk full');
  });
  expect(await send('b')).toEqual(failure('disk full'));
  for (const body of 'cd') await send(body);
  await engine.idle();
  expect([bodies, store.values.size]).toEqual([['acd'], 0]);
});

test('what is written grows in step with the group, and what is kept with the merged message', async () => {
  async function grow(strategy: string, count: number) {
    const store = countingRepository();
    const sum = (oldBody: string, newBody: string) => String(Number(oldBody) + Number(newBody));
    const { send } = await start(
      `<transacted/><split>${BODY}${aggregate(`${strategy} aggregationRepository="store" completionSize="99999"`)}</split>`,
      { beans: { store, sum } },
    );
    await send(Array(count).fill('1'.padStart(200, '0')));
    return { written: store.written, kept: [...store.values.values()].join('').length };
  }
  expect((await grow(LIST, 4000)).written).toBeLessThan(5 * (await grow(LIST, 1000)).written);
  expect((await grow('aggregationStrategy="sum"', 2000)).kept).toBeLessThan(50_000);
});

test('a timeout goes on after a restart', async () => {
  const steps = aggregate(`${JOIN} completionTimeout="100"`);
  const first = await start(steps);
  await first.send('a');
  await first.engine.stop();
  const { advance, engine, bodies } = await start(steps, { folder: first.folder });
  await engine.idle();
  await advance(100);
  await engine.idle();
  expect([first.bodies, bodies]).toEqual([[], ['a']]);
});

test('groups that an edit has left without their step are warned of', async () => {
  const steps = aggregate(`${JOIN} completionSize="2"`);
  const first = await start(steps);
  await first.send('a');
  await first.engine.stop();
  const { warnings } = await start(steps.replace('gather', 'renamed'), { folder: first.folder });
  expect([first.warnings(), warnings()]).toEqual(['', expect.stringContaining('1 stored groups belong to no step')]);
});

test('two engines on one project fill the same groups', async () => {
  const steps = aggregate(`${LIST} completionSize="5"`);
  const one = await start(steps);
  const two = await start(steps, { folder: one.folder });
  const sent = Array.from({ length: 30 }, (_, index) => index);
  await Promise.all(
    [one, two].map(async ({ send }, node) => {
      for (const number of sent) if (number % 2 === node) await send(number);
    }),
  );
  await until(() => one.bodies.length + two.bodies.length === 6);
  expect([...one.bodies, ...two.bodies].flat().sort((a, b) => Number(a) - Number(b))).toEqual(sent);
});

describe('the stored format', () => {
  const fixture = path.join(repository, 'test/fixtures/formats/groups-1/values.json');
  const steps = aggregate(`${LIST} aggregationRepository="store" completionSize="3"`);
  function storeOf(text: string) {
    const store = countingRepository();
    for (const [key, value] of Object.entries(JSON.parse(text))) store.values.set(key, JSON.stringify(value));
    return store;
  }

  test('version 1 is read', async () => {
    const { send, engine, seen } = await start(steps, { beans: { store: storeOf(fs.readFileSync(fixture, 'utf8')) } });
    await engine.idle();
    await send('third');
    await engine.idle();
    expect(seen).toMatchObject([
      { body: [{ total: 12n }], properties: { CamelAggregatedCompletedBy: 'force' } },
      { body: ['first', Buffer.from('hi'), 'third'], headers: { due: new Date(7) } },
    ]);
  });

  test('a newer one is refused', async () => {
    const { send } = await start(steps, {
      beans: { store: storeOf(fs.readFileSync(fixture, 'utf8').replaceAll('"version": 1', '"version": 2')) },
    });
    expect(await send('third')).toEqual(failure('format version 2'));
  });
});

describe.each(['', '<transacted/>'])('a kill, with [%s]', (transacted) => {
  const APPEND = '<to uri="file:out?fileName=all&amp;fileExist=Append"/>';
  const DIE = '<to uri="bean:die"/>';
  /** Kills the process once, when the inputs have been archived. */
  const die = `import fs from 'node:fs';
    export default async () => {
      if (fs.existsSync('died')) return;
      while (fs.readdirSync('in').some((name) => name !== '.camel')) await new Promise((resolve) => setTimeout(resolve, 10));
      fs.writeFileSync('died', '');
      process.kill(process.pid, 'SIGKILL');
    };`;

  test.each([
    ['before the output is written', DIE + APPEND],
    ['after it is written', APPEND + DIE],
  ])('%s neither loses nor doubles a completed group, nor an open one', async (_, steps) => {
    const routes = route(
      'file:in?quietTime=0&amp;sortBy=file:name',
      transacted + aggregate(`${JOIN} completionSize="2"`, steps),
    );
    const folder = scratch({
      'routes/main.xml': `<camelContext>${routes}</camelContext>`,
      'beans/die.mjs': die,
      'in/1': 'a',
      'in/2': 'b',
      'in/3': 'c',
    });
    expect((await runCli(folder, ['run', '--once'])).signal).toBe('SIGKILL');
    fs.writeFileSync(path.join(folder, 'in/4'), 'd');
    expect((await runCli(folder, ['run', '--once'])).code).toBe(0);
    expect([readFiles(folder, 'out'), listFiles(folder, 'in').length]).toEqual([{ all: 'abcd' }, 4]);
  });
});
