import { until } from '../support/wait';
import { BODY, CHECK, delay, failure, HALTED, HANDLED, route, SEEN, setBody, settle, start } from './support';

describe('delay, sample and threads', () => {
  test('delay waits as long as the message says, and a stop cuts it short', async () => {
    const { send, advance, bodies, engine } = await start(delay('${body}') + SEEN);
    const sent = [send('2s'), send(9000), send('soon')];
    await advance(1999);
    expect(bodies).toEqual([]);
    await advance(1);
    await engine.stop({ timeout: 0 });
    expect([bodies, await Promise.all(sent)]).toEqual([['2s'], [undefined, HALTED, failure('not a duration')]]);
  });

  test('sample lets one pass in each period, even if that one fails', async () => {
    const { send, advance, bodies } = await start(`<sample samplePeriod="2" units="SECONDS"/>${SEEN}${CHECK}`);
    for (const body of ['bad', 'b', 'c', 'd']) await send(body).then(() => advance(1000));
    expect(bodies).toEqual(['bad', 'c']);
  });

  test('sample by frequency', async () => {
    const { send, bodies } = await start(`<split>${BODY}<sample messageFrequency="2"/>${SEEN}</split>`);
    await send('a,b,c,d,e');
    expect(bodies).toEqual(['b', 'd']);
  });

  test('threads lets so many be under way, and a failure frees its place', async () => {
    const { send, advance, bodies } = await start(`<split>${BODY}<to uri="seda:work"/></split>`, {
      others: route('seda:work', `<threads poolSize="2"/>${SEEN}${delay(10)}${CHECK}`),
    });
    const sent = send('bad,b,c,d,e');
    await advance(9);
    expect(bodies).toEqual(['bad', 'b']);
    await advance(1);
    expect(bodies).toHaveLength(4);
    await advance(20);
    expect(await sent).toEqual(failure('refused'));
  });
});

describe('throttle', () => {
  const throttle = (options: string, inside = '') =>
    `<throttle timePeriodMillis="100" ${options}>${inside}<constant>2</constant></throttle>`;

  test('lets no more pass in any period, and a stop ends the waiting', async () => {
    const { send, advance, bodies, engine } = await start(throttle('') + SEEN);
    void send(1);
    await advance(60);
    const sent = [2, 3, 4, 5].map((body) => send(body));
    for (const [wait, passed] of [
      [39, 2],
      [1, 3],
      [59, 3],
      [1, 4],
    ]) {
      await advance(wait);
      expect(bodies).toHaveLength(passed);
    }
    await engine.stop({ timeout: 0 });
    expect(await sent[3]).toEqual(HALTED);
  });

  test('rejects for each key apart', async () => {
    const { ask, advance } = await start(
      throttle('rejectExecution="true"', `<correlationExpression>${BODY}</correlationExpression>`),
    );
    expect([await ask('a'), await ask('a'), await ask('b'), await ask('a')]).toEqual([
      'a',
      'a',
      'b',
      failure('limit of 2 messages in 100 ms'),
    ]);
    await advance(100);
    expect(await ask('a')).toBe('a');
  });

  test('counts messages under way, failed ones until they end', async () => {
    const { send, advance, bodies } = await start(throttle('mode="ConcurrentRequests"') + SEEN + delay(10) + CHECK);
    for (const body of ['bad', 'bad too', 'c']) void send(body);
    await advance(9);
    expect(bodies).toHaveLength(2);
    await advance(11);
    expect(bodies).toHaveLength(3);
  });
});

describe('circuitBreaker', () => {
  const FALLBACK = `<onFallback>${setBody('fallback for ${body}')}</onFallback>`;
  const settings = (more = '') =>
    `<resilience4jConfiguration slidingWindowSize="4" waitDurationInOpenState="5" permittedNumberOfCallsInHalfOpenState="1" ${more}/>`;

  test('opens, tries again after its wait, and closes', async () => {
    const { ask, advance, bodies } = await start(
      `<circuitBreaker>${settings()}${SEEN}${CHECK}${setBody('done')}${FALLBACK}</circuitBreaker>`,
      { others: HANDLED },
    );
    for (const body of ['a', 'bad', 'b', 'bad']) await ask(body);
    expect([await ask('c'), bodies.length]).toEqual(['fallback for c', 4]);
    await advance(5000);
    expect([await ask('bad'), await ask('d'), bodies.length]).toEqual(['fallback for bad', 'fallback for d', 5]);
    await advance(5000);
    expect([await ask('e'), await ask('bad'), await ask('f')]).toEqual(['done', 'fallback for bad', 'done']);
  });

  test("without a fallback, the route's handler gets the error, and a refusal is an outage", async () => {
    const steps = `<circuitBreaker>${settings('minimumNumberOfCalls="1"')}${CHECK}</circuitBreaker>${SEEN}`;
    const handled = await start(steps, { others: HANDLED });
    expect([await handled.send('bad'), handled.bodies]).toEqual([undefined, []]);
    const { send } = await start(steps);
    expect([await send('bad'), await send('good')]).toMatchObject([{ name: 'DataError' }, { name: 'OutageError' }]);
  });

  test('takes settings that stand beside the routes, under its own', async () => {
    const others = '<resilience4jConfiguration id="shared" minimumNumberOfCalls="1" waitDurationInOpenState="60"/>';
    const own = '<resilience4jConfiguration waitDurationInOpenState="5"/>';
    const steps = `<circuitBreaker configuration="shared">${own}${CHECK}${FALLBACK}</circuitBreaker>`;
    const { ask, advance } = await start(steps, { others });
    expect([await ask('bad'), await ask('a')]).toEqual(['fallback for bad', 'fallback for a']);
    await advance(5000);
    expect(await ask('b')).toBe('b');
  });

  test("takes Hystrix's from there too, but not mixed with the other's", async () => {
    const others = '<hystrixConfiguration id="shared" circuitBreakerForceOpen="true"/>';
    const steps = (own = '') => `<hystrix hystrixConfigurationRef="shared">${own}${SEEN}${FALLBACK}</hystrix>`;
    expect(await (await start(steps(), { others })).ask('a')).toBe('fallback for a');
    await expect(start(steps(settings()), { others })).rejects.toThrow('not both');
    await expect(start(steps().replace('shared', 'check'))).rejects.toThrow('configuration must name');
  });

  test('slow calls open it', async () => {
    const { ask, advance } = await start(
      `<circuitBreaker>${settings('minimumNumberOfCalls="1" slowCallDurationThreshold="1"')}${delay(1001)}${FALLBACK}</circuitBreaker>`,
    );
    const first = ask('a');
    await advance(1001);
    expect([await first, await ask('b')]).toEqual(['a', 'fallback for b']);
  });

  test('a late call begins no further step', async () => {
    const { ask, advance, bodies } = await start(
      `<hystrix><hystrixConfiguration executionTimeoutInMilliseconds="50"/>${delay(80)}${SEEN}${FALLBACK}</hystrix>${SEEN}`,
    );
    const reply = ask('a');
    await advance(80);
    expect([await reply, bodies]).toEqual(['fallback for a', ['fallback for a']]);
  });

  test('a full bulkhead falls back, and a stop does not', async () => {
    const { ask, engine } = await start(
      `<circuitBreaker>${settings('bulkheadEnabled="true" bulkheadMaxConcurrentCalls="1"')}${delay(80)}${FALLBACK}</circuitBreaker>`,
    );
    const first = ask('a');
    await settle();
    expect(await ask('b')).toBe('fallback for b');
    await engine.stop({ timeout: 0 });
    expect(await first).toEqual(HALTED);
  });
});

describe('resequence', () => {
  const resequence = (config: string) => `<resequence>${config}<header>n</header>${SEEN}${CHECK}</resequence>`;
  async function sending(config: string) {
    const started = await start(resequence(config));
    return { ...started, all: (...keys: unknown[]) => Promise.all(keys.map((n) => started.send(n, { n }))) };
  }

  test('a batch goes when it is full or quiet, numerals as numbers, without repeats', async () => {
    const { all, advance, bodies, warnings } = await sending('<batch-config batchSize="4" batchTimeout="100"/>');
    const sent = all('10', '9', '9', '1', '7', '3');
    await advance(99);
    expect(bodies).toEqual(['1', '9', '10']);
    await advance(1);
    await sent;
    expect([bodies.slice(3), warnings()]).toEqual([['3', '7'], expect.stringContaining('key 9 is dropped')]);
  });

  test('each input waits for its own message, and fails with it', async () => {
    const { all, advance, bodies } = await sending('<batchConfig reverse="true" allowDuplicates="true"/>');
    const sent = all('a', 'bad', 'a', null);
    await advance(1000);
    expect([await sent, bodies]).toEqual([
      [undefined, failure('refused'), undefined, failure('is empty')],
      ['bad', 'a', 'a'],
    ]);
  });

  test('a stream waits only at gaps', async () => {
    const { all, advance, bodies } = await sending('<stream-config timeout="100" rejectOld="true"/>');
    void all(2, 1);
    await advance(100);
    void all(4, 6, 3);
    await advance(99);
    expect(bodies).toEqual([1, 2, 3, 4]);
    await advance(1);
    expect([bodies.at(-1), await all(5, 'x')]).toEqual([6, [failure('comes after 6'), failure('no whole number')]]);
  });

  test('a stop sends what is waiting', async () => {
    const { all, engine, bodies } = await sending('');
    const sent = all(2, 1);
    await settle();
    await engine.stop();
    expect([await sent, bodies]).toEqual([
      [undefined, undefined],
      [1, 2],
    ]);
  });

  test('in a transaction, messages are stored, and one that was cut short goes on after a restart', async () => {
    const steps = (wait: number) =>
      `<transacted/><resequence><batchConfig batchSize="2"/>${BODY}${SEEN}${delay(wait)}</resequence>${CHECK}`;
    const first = await start(steps(10));
    for (const body of ['c', 'bad', 'a']) await first.send(body);
    await until(() => first.bodies.length > 0);
    await first.engine.stop({ timeout: 0 });
    const { engine, bodies } = await start(steps(0), { folder: first.folder });
    await engine.idle();
    expect([first.bodies, bodies]).toEqual([['a'], ['a', 'c']]);
  });
});
