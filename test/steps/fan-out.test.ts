import { type Exchange } from '../../src';
import { loadError } from '../support/engine';
import { BODY, CHECK, delay, failure, HALTED, HANDLED, JOIN, LIST, route, SEEN, setBody, start } from './support';

/** Numbers from 0 that say how far they were read, and whether they were closed. */
function numbers(count: number, failAt = -1) {
  const state = { read: 0, closed: false };
  async function* stream() {
    try {
      for (; state.read < count; state.read++) {
        if (state.read === failAt) throw new Error('torn stream');
        yield state.read;
      }
    } finally {
      state.closed = true;
    }
  }
  return { state, stream: stream() };
}

describe('split', () => {
  test.each([
    ['a list', [1, 2], '', [1, 2]],
    ['a set', new Set(['a']), '', ['a']],
    ['a text', 'a;;b;', 'delimiter=";"', ['a', '', 'b']],
    ['a text left whole', 'a,b', 'delimiter="false"', ['a,b']],
    ['a single list', [1, 2], 'delimiter="single"', [[1, 2]]],
    ['a map', { a: 1 }, '', [{ key: 'a', value: 1 }]],
    ['a number', 7, '', [7]],
    ['nothing', null, '', []],
  ])('of %s', async (_, body, options, parts) => {
    const { ask, bodies } = await start(`<split ${options}>${BODY}${SEEN}</split>`);
    expect([await ask(body), bodies]).toEqual([body, parts]);
  });

  test('reads a stream only one part ahead, and closes it when a part fails', async () => {
    const { state, stream } = numbers(1000);
    const third = (body: number) => void expect(body).toBeLessThan(2);
    const { send } = await start(
      `<split streaming="true" stopOnException="true">${BODY}<to uri="bean:third"/></split>`,
      { beans: { third } },
    );
    expect(await send(stream)).toEqual(failure('toBeLessThan'));
    expect(state).toEqual({ read: 3, closed: true });
  });

  test('counts a stream up to a limit when it is not streaming', async () => {
    const { send, seen } = await start(`<split>${BODY}${SEEN}</split>`, {
      properties: { 'guanaco.split.maxCounted': 2 },
    });
    await send(numbers(2).stream);
    await send(numbers(4).stream);
    expect(seen.map(({ body, properties }) => [body, properties.CamelSplitSize])).toEqual([
      [0, 2],
      [1, 2],
      [0, undefined],
      [1, undefined],
      [2, undefined],
      [3, 4],
    ]);
  });

  test.each(['', 'parallelProcessing="true"'])('fails when its stream does (%s)', async (options) => {
    const { send } = await start(`<split streaming="true" ${options}>${BODY}${SEEN}</split>`);
    expect(await send(numbers(9, 4).stream)).toEqual(failure('torn stream'));
  });

  test('gives way to a stop in the middle of parts that never wait', async () => {
    function* endless() {
      for (;;) yield 1;
    }
    const { send, engine } = await start(`<split streaming="true">${BODY}${setBody('x')}</split>`);
    const sent = send(endless());
    await new Promise((resolve) => setTimeout(resolve, 1));
    await engine.stop({ timeout: 0 });
    expect(await sent).toEqual(HALTED);
  });

  test('in parallel, merges in order, or as they come when streaming', async () => {
    for (const [streaming, expected] of [
      [false, [30, 10, 20]],
      [true, [10, 20, 30]],
    ] as const) {
      const { ask, advance } = await start(
        `<split parallelProcessing="true" streaming="${streaming}" ${LIST}>${BODY}${delay('${body}')}</split>`,
      );
      const reply = ask([30, 10, 20]);
      await advance(30);
      expect(await reply).toEqual(expected);
    }
  });

  test('in parallel, runs only so many, and begins none after a failure with stopOnException', async () => {
    const { send, advance, bodies } = await start(
      `<split parallelProcessing="true" stopOnException="true">${BODY}${SEEN}${CHECK}${delay(10)}</split>`,
      { properties: { 'guanaco.parallel.branches': 2 } },
    );
    const sent = send('a,b,c,bad,e,f');
    await advance(5);
    expect(bodies).toEqual(['a', 'b']);
    await advance(50);
    expect([await sent, bodies]).toEqual([failure('refused'), ['a', 'b', 'c', 'bad']]);
  });

  test('a timeout leaves late results out, and the input still waits for them', async () => {
    const { ask, advance, bodies } = await start(
      `<split parallelProcessing="true" timeout="25" ${LIST}>${BODY}${delay('${body}')}${SEEN}</split>${SEEN}`,
    );
    const reply = ask([90, 10]);
    await advance(25);
    expect(bodies).toEqual([10, [10]]);
    await advance(65);
    expect([await reply, bodies]).toEqual([[10], [10, [10], 90]]);
  });

  test('a timeout fails the message if parts have not begun', async () => {
    const { send, advance } = await start(`<split parallelProcessing="true" timeout="5">${BODY}${delay(10)}</split>`, {
      properties: { 'guanaco.parallel.branches': 1 },
    });
    const sent = send('a,b');
    await advance(10);
    expect(await sent).toEqual(failure('only 1 branches had begun'));
  });

  test.each([
    ['', ['a', 'c', 'a,bad,c']],
    ['stopOnException="true"', ['a']],
    ['shareUnitOfWork="true"', ['a', 'c']],
  ])('a handled error in a part, with [%s]', async (options, expected) => {
    const { send, bodies } = await start(`<split ${options}>${BODY}${CHECK}${SEEN}</split>${SEEN}`, {
      others: HANDLED,
    });
    expect([await send('a,bad,c'), bodies]).toEqual([undefined, expected]);
  });
});

describe('strategies', () => {
  const merging = (strategy: unknown, options = '') =>
    start(`<split aggregationStrategy="merge" ${options}>${BODY}${CHECK}</split>`, { beans: { merge: strategy } });

  test.each([
    [
      'exchanges',
      (old: Exchange, next: Exchange) => (old ? Object.assign(old, { body: `${old.text()}+${next.text()}` }) : next),
      '',
    ],
    ['bodies', async (oldBody: string, newBody: string) => `${oldBody}+${newBody}`, ''],
    ['the only method', { append: (a: string, b: string) => `${a}+${b}` }, ''],
    [
      'bodies and headers',
      { other() {}, add: (a: string, _: object, b: string, headers: { sign: string }) => a + headers.sign + b },
      'strategyMethodName="add"',
    ],
  ])('one that takes %s', async (_, strategy, options) => {
    expect(await (await merging(strategy, options)).ask('a,b,c', { sign: '+' })).toBe('a+b+c');
  });

  test('one that answers a body for exchanges is told how to get bodies', async () => {
    expect(await (await merging((a: unknown) => `${a}`)).ask('a')).toEqual(failure('oldBody and newBody'));
  });

  test("a part's error stands unless the strategy takes it on", async () => {
    expect(await (await merging((oldBody: string, newBody: string) => oldBody + newBody)).ask('a,bad,c')).toEqual(
      failure('refused'),
    );
    const forgiving = (old: Exchange, next: Exchange) => (next.properties.delete('CamelExceptionCaught') ? old : next);
    expect(await (await merging(forgiving)).ask('a,bad')).toBe('a');
  });

  test('a missing method is refused at load', async () => {
    const steps = `<split aggregationStrategy="merge" strategyMethodName="apend">${BODY}${SEEN}</split>`;
    expect(await loadError(route('direct:a', steps), { beans: { merge: { append() {} } } })).toContain(
      'did you mean append',
    );
  });
});

describe('multicast', () => {
  const branches = `${setBody('${body}1')}<pipeline>${CHECK}${setBody('${body}2')}</pipeline><pipeline>${setBody('${body}3')}${SEEN}</pipeline>`;

  test('gives each branch the same message, and goes on with the last or the merged', async () => {
    expect(await (await start(`<multicast>${branches}</multicast>`)).ask('x')).toBe('x3');
    expect(await (await start(`<multicast ${JOIN}>${branches}</multicast>`)).ask('x')).toBe('x1x2x3');
  });

  test('runs the other branches after one fails, and then fails', async () => {
    const { ask, bodies } = await start(`<multicast>${branches}</multicast>${SEEN}`);
    expect([await ask('bad'), bodies]).toEqual([failure('refused'), ['bad3']]);
  });

  test('ends with a branch whose error was handled', async () => {
    const { ask, bodies } = await start(`<multicast>${branches}</multicast>${SEEN}`, { others: HANDLED });
    expect([await ask('bad'), bodies]).toEqual(['bad', ['bad3']]);
  });
});

describe('loadBalance', () => {
  const lanes = setBody('a') + setBody('b') + setBody('c');
  async function answers(kind: string, bodies: unknown[], beans = {}) {
    const { ask } = await start(`<loadBalance>${kind}${lanes}</loadBalance>`, { beans });
    const all = [];
    for (const body of bodies) all.push(await ask(body));
    return all;
  }

  test.each([
    ['<roundRobin/>', 'abcabc'],
    [`<sticky><correlationExpression>${BODY}</correlationExpression></sticky>`, 'abacba'],
    ['<weighted roundRobin="true" distributionRatio="3,1,2"/>', 'abcaca'],
    ['<custom ref="last"/>', 'cccccc'],
    ['<topic/>', 'xyxzyx'],
  ])('%s', async (kind, expected) => {
    expect((await answers(kind, [...'xyxzyx'], { last: (_: Exchange, count: number) => count - 1 })).join('')).toBe(
      expected,
    );
  });

  test('at random, all steps are used, and shares are exact in each cycle', async () => {
    expect(new Set(await answers('<random/>', Array(90).fill(0))).size).toBe(3);
    expect((await answers('<weighted distributionRatio="3,0,2"/>', Array(5).fill(0))).sort().join('')).toBe('aaacc');
  });

  test('wrong shares and wrong answers are refused', async () => {
    expect(
      await loadError(route('direct:a', `<loadBalance><weighted distributionRatio="1,2"/>${lanes}</loadBalance>`)),
    ).toContain('needs 3 whole numbers');
    expect(await answers('<custom ref="far"/>', [1], { far: () => 3 })).toEqual([failure('no index from 0 to 2')]);
  });

  const failing = (name: string) => `<pipeline>${setBody(`\${body} ${name}`)}${SEEN}${CHECK}</pipeline>`;

  test('failover goes round until its attempts are used', async () => {
    const { send, bodies } = await start(
      `<loadBalance><failover roundRobin="true" maximumFailoverAttempts="2"/>${failing('a')}${failing('b')}</loadBalance>`,
    );
    expect([await send('bad'), bodies]).toEqual([failure('refused'), ['bad a', 'bad b', 'bad a']]);
  });

  test('a sticky failover stays with what worked, and without the error handler it sees errors first', async () => {
    const { send, bodies } = await start(
      `<loadBalance inheritErrorHandler="false"><failover sticky="true"/>${failing('bad')}${failing('b')}</loadBalance>`,
      { others: HANDLED },
    );
    await send('1');
    await send('2');
    expect(bodies).toEqual(['1 bad', '1 b', '2 b']);
  });

  test("Camel 2's circuit breaker refuses for a while", async () => {
    const { send, advance } = await start(
      `<loadBalance><circuitBreaker threshold="1" halfOpenAfter="50"/>${CHECK}</loadBalance>`,
    );
    expect([await send('bad'), await send('good')]).toEqual([failure('refused'), failure('circuit is open')]);
    await advance(50);
    expect(await send('good')).toBeUndefined();
  });
});
