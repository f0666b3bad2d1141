import { type Exchange, OutageError } from '../../src';
import { loadError, startEngine } from '../support/engine';
import { listFiles, readFiles } from '../support/folders';
import { until } from '../support/wait';
import { BODY, CHECK, failure, JOIN, LIST, route, SEEN, setBody, start, startRoutes } from './support';

const BY_INITIAL = '<correlationExpression><simple>${body.substring(0, 1)}</simple></correlationExpression>';
const REPORT = setBody('${body} by ${exchangeProperty.CamelAggregatedCompletedBy}') + SEEN;
const aggregate = (options: string, inside = '', steps = REPORT) =>
  `<aggregate ${options}>${BY_INITIAL}${inside}${steps}</aggregate>`;

async function aggregating(...parameters: Parameters<typeof start>) {
  const started = await start(...parameters);
  /** Sends messages one after the other, and waits for the groups that they complete. */
  async function feed(bodies: string, headers?: Record<string, unknown>) {
    const outcomes = [];
    for (const body of bodies.split(' ')) outcomes.push(await started.send(body, headers));
    await started.engine.idle();
    return outcomes.filter(Boolean);
  }
  const pass = (milliseconds: number) => started.advance(milliseconds).then(() => started.engine.idle());
  return { ...started, feed, pass };
}

describe.each(['', '<transacted/>'])('completion with [%s]', (transacted) => {
  const joining = (options: string, inside = '') => aggregating(transacted + aggregate(`${JOIN} ${options}`, inside));

  test('by size, which a message may give', async () => {
    const { feed, bodies } = await joining(
      'completionSize="2"',
      '<completionSize><header>size</header></completionSize>',
    );
    await feed('a1 b1 a2 a3');
    await feed('c1', { size: 1 });
    expect(bodies).toEqual(['a1a2 by size', 'c1 by size']);
  });

  test.each([
    ['false', "${body} == 'a1a2'"],
    ['true', "${body} == 'a2'"],
  ])('by a predicate, eager: %s', async (eager, condition) => {
    const { feed, bodies } = await joining(
      `eagerCheckCompletion="${eager}"`,
      `<completionPredicate><simple>${condition}</simple></completionPredicate>`,
    );
    await feed('a1 a2 a3');
    expect(bodies).toEqual(['a1a2 by predicate']);
  });

  test('by a timeout, counted for each key from its latest message', async () => {
    const { feed, pass, bodies } = await joining('completionTimeout="100"');
    await feed('a1 b1');
    await pass(60);
    await feed('a2');
    await pass(99);
    expect(bodies).toEqual(['b1 by timeout']);
    await pass(1);
    expect(bodies).toEqual(['b1 by timeout', 'a1a2 by timeout']);
  });

  test('by an interval', async () => {
    const { feed, pass, bodies } = await joining('completionInterval="100"');
    await pass(130);
    await feed('a1');
    await pass(69);
    await feed('a2 b1');
    await pass(1);
    expect(bodies).toEqual(['a1a2 by interval', 'b1 by interval']);
  });

  test('by a new key, and by signals', async () => {
    const { feed, bodies } = await joining('completionOnNewCorrelationGroup="true"');
    await feed('a1 a2 b1');
    await feed('b2', { CamelAggregationCompleteAllGroups: true });
    await feed('c1', { CamelAggregationCompleteAllGroupsInclusive: true });
    expect(bodies).toEqual(['a1a2 by strategy', 'b1 by force', 'c1 by force']);
  });

  test('by a stop', async () => {
    const { feed, engine, bodies } = await joining('completionSize="9" forceCompletionOnStop="true"');
    await feed('a1 a2');
    await engine.stop();
    expect(bodies).toEqual(['a1a2 by force']);
  });

  test('a strategy that fails halfway leaves the group as it was', async () => {
    function merge(old: Exchange | null, next: Exchange) {
      if (old) old.body += next.text();
      if (next.text().includes('bad')) throw new Error('cannot merge');
      return old ?? next;
    }
    const { feed, bodies } = await aggregating(
      transacted + aggregate('aggregationStrategy="merge" completionSize="3"'),
      { beans: { merge } },
    );
    expect([await feed('a1 a2 abad a3'), bodies]).toEqual([[failure('cannot merge')], ['a1a2a3 by size']]);
  });

  test('messages that come at once are all merged', async () => {
    const { send, engine, bodies } = await aggregating(transacted + aggregate(`${LIST} completionSize="10"`, '', SEEN));
    const sent = Array.from({ length: 40 }, (_, index) => `${'ab'[index % 2]}${index}`);
    await Promise.all(sent.map((body) => send(body)));
    await engine.idle();
    expect([bodies.length, bodies.flat().sort()]).toEqual([4, sent.sort()]);
  });
});

test('a strategy can end a group before or after a message', async () => {
  const merge = {
    preComplete: (_: Exchange, next: Exchange) => next.text().endsWith('<'),
    aggregate(old: Exchange | null, next: Exchange) {
      if (old) old.body += next.text();
      (old ?? next).properties.set('CamelAggregationCompleteCurrentGroup', next.text().endsWith('>'));
      return old ?? next;
    },
  };
  const { feed, bodies } = await aggregating(aggregate('aggregationStrategy="merge"'), { beans: { merge } });
  await feed('a< a1 a< a> a2');
  expect(bodies).toEqual(['a<a1 by strategy', 'a<a> by strategy']);
});

test('a stop can wait for timeouts, and a timeout can discard', async () => {
  const waiting = await aggregating(aggregate(`${JOIN} completionTimeout="100" completeAllOnStop="true"`));
  await waiting.feed('a1');
  const stopped = waiting.engine.stop();
  await waiting.advance(100);
  await stopped;
  expect(waiting.bodies).toEqual(['a1 by timeout']);

  const { feed, pass, bodies, warnings } = await aggregating(
    aggregate(`${JOIN} completionTimeout="100" discardOnCompletionTimeout="true"`),
  );
  await feed('a1');
  await pass(100);
  expect([bodies, warnings()]).toEqual([[], expect.stringContaining('is discarded')]);
});

test('an empty key and a closed one fail the message', async () => {
  const steps = `<aggregate ${JOIN} completionSize="1" closeCorrelationKeyOnCompletion="1"><correlationExpression>${BODY}</correlationExpression>${SEEN}</aggregate>`;
  const { feed, bodies } = await aggregating(steps);
  expect([await feed(' a a b a'), bodies]).toEqual([
    [failure('is empty'), failure('is closed')],
    ['a', 'b', 'a'],
  ]);
});

test('it needs a strategy and a rule', async () => {
  const message = await loadError(
    route(
      'direct:a',
      aggregate('completionSize="2"') +
        aggregate(JOIN) +
        aggregate(`${JOIN} completionTimeout="1" completionInterval="1"`),
    ),
    { beans: { seen: () => 0 } },
  );
  for (const part of ['needs an aggregationStrategy', 'needs completionSize', 'exclude each other'])
    expect(message).toContain(part);
});

test('a message whose transaction is rolled back is in no group', async () => {
  const { feed, bodies } = await aggregating(`<transacted/>${aggregate(`${JOIN} completionSize="2"`)}${CHECK}`);
  await feed('abad a1 abad a2');
  expect(bodies).toEqual(['a1a2 by size']);
});

test('grouped exchanges split back into messages with their headers', async () => {
  const { feed, seen } = await aggregating(
    aggregate('groupExchanges="true" completionSize="2"', '', `<split>${BODY}${SEEN}</split>`),
  );
  await feed('a1', { n: 1 });
  await feed('a2', { n: 2 });
  expect(seen).toMatchObject([
    { body: 'a1', headers: { n: 1 } },
    { body: 'a2', headers: { n: 2 } },
  ]);
});

test('a group outlives the files that it was made of', async () => {
  const files = { 'in/a': 'a'.repeat(300_000), 'in/b': 'ab' };
  const steps = aggregate(
    `${LIST} completionSize="3"`,
    '',
    `<split>${BODY}<to uri="file:out?fileName=all&amp;fileExist=Append"/></split>`,
  );
  const first = await startRoutes(route('file:in?delete=true&amp;sortBy=file:name', steps), { files });
  await first.engine.idle();
  await first.engine.stop();
  expect(listFiles(first.folder, 'in')).toEqual([]);
  const { engine, folder } = await startRoutes(route('file:in?delete=true', steps), {
    folder: first.folder,
    files: { 'in/c': 'ac' },
  });
  await engine.idle();
  expect([readFiles(folder, 'out').all, listFiles(folder, '.guanaco/groups')]).toEqual([`${files['in/a']}abac`, []]);
});

test('a group that its strategy cannot finish stays stored, and the next goes on', async () => {
  const merge = {
    aggregate: (_: Exchange, next: Exchange) => next,
    onCompletion: (exchange: Exchange) => void expect(exchange.body).not.toBe('a1'),
  };
  const steps = aggregate('aggregationStrategy="merge" completionSize="1"', '', SEEN);
  const first = await aggregating(steps, { beans: { merge } });
  await first.feed('a1 b1');
  await first.engine.stop();
  const { engine, bodies } = await start(steps, { folder: first.folder, beans: { merge: merge.aggregate } });
  await engine.idle();
  expect([first.bodies, bodies]).toEqual([['b1'], ['a1']]);
});

describe('a group whose steps fail', () => {
  test('for bad data becomes a failed message, whose retry goes on after the aggregation', async () => {
    let mended = false;
    const { feed, engine, bodies } = await aggregating(
      aggregate(`${JOIN} completionSize="2"`, '', `<to uri="bean:gate"/>${SEEN}`),
      { beans: { gate: () => void expect(mended).toBe(true) } },
    );
    expect(await feed('a1 a2')).toEqual([]);
    const [letter] = await engine.failed.list();
    mended = true;
    await engine.failed.retry(letter.id);
    await until(() => bodies.length > 0);
    expect([letter.input, bodies]).toEqual(['the group a of aggregate1', ['a1a2']]);
  });

  test('comes back from a retry exactly as it was, also after a second failure', async () => {
    let refusals = 2;
    const gate = () => {
      if (refusals-- > 0) throw new Error('refused');
    };
    const { engine, seen } = await startEngine(
      `<beans><bean id="list" class="GroupedBodyAggregationStrategy"/><camelContext><route><from uri="direct:in"/>
        <aggregate aggregationStrategy="list" completionSize="2"><correlationExpression><constant>a</constant></correlationExpression>
          <to uri="bean:gate"/>${SEEN}</aggregate></route></camelContext></beans>`,
      { beans: { gate } },
    );
    const rows = [{ id: 9007199254740993n, due: new Date(0), tags: new Set(['x']) }, Buffer.from([0xff, 0])];
    for (const row of rows) await engine.send('direct:in', row, { batch: 7n, password: 'hunter2' });
    for (const left of [1, 0]) {
      await until(async () => refusals === left && (await engine.failed.list())[0]?.retrying === false);
      const [letter] = await engine.failed.list();
      expect(JSON.stringify(letter)).not.toContain('hunter2');
      await engine.failed.retry(letter.id);
    }
    await until(() => seen.length > 0);
    expect(seen).toMatchObject([
      {
        body: rows,
        headers: { batch: 7n },
        properties: { CamelAggregatedSize: 2, CamelAggregatedCorrelationKey: 'a' },
      },
    ]);
  });

  test('for an outage is tried again, whole and in its turn, and written once', async () => {
    let down = 2;
    const gate = () => (down-- > 0 ? Promise.reject(new OutageError('down')) : undefined);
    const steps = `${setBody('${body};')}<to uri="file:out?fileName=all&amp;fileExist=Append"/><to uri="bean:gate"/>`;
    const { send, advance, folder } = await aggregating(aggregate(`${JOIN} completionSize="2"`, '', steps), {
      beans: { gate },
    });
    for (const body of ['a1', 'a2', 'b1', 'b2']) await send(body);
    await until(() => advance(1000).then(() => readFiles(folder, 'out').all?.includes('b')));
    expect(readFiles(folder, 'out').all).toBe('a1a2;b1b2;');
  });
});
