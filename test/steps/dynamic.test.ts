import fs from 'node:fs';
import path from 'node:path';
import { defineComponent, type Exchange, option } from '../../src';
import { joinPath } from '../../src/steps/dynamic/path-values';
import { loadError } from '../support/engine';
import { listFiles, readFiles } from '../support/folders';
import { BODY, CHECK, delay, failure, HALTED, JOIN, route, SEEN, setBody, settle, start, startRoutes } from './support';

/** Answers with the options that it was given. */
const echo = defineComponent({
  name: 'echo',
  doc: '',
  path: 'path',
  options: { path: option.text(''), note: option.text(''), admin: option.text('') },
  producer: { create: (options) => (exchange) => void (exchange.body = options) },
});
const plugins = [echo];
const others =
  ['a', 'b'].map((name) => route(`direct:${name}`, `${SEEN}${setBody(`\${body}>${name}`)}`)).join('') +
  route('direct:check', CHECK);

describe('values in a URI', () => {
  test.each([
    '<toD uri="echo:in/${body}?note=${body}"/>',
    '<enrich><simple>echo:in/${body}?note=${body}</simple></enrich>',
    '<recipientList><simple>log:first, echo:in/${body}?note=${body}</simple></recipientList>',
    '<routingSlip><simple>echo:in/${body}?note=${body}</simple></routingSlip>',
  ])('stay text in %s', async (step) => {
    const { ask } = await start(step, { plugins });
    for (const value of ['x?admin=1&admin=2', '${exchangeId} {{secret}}', 'a+b%20,direct:c', 'RAW(x)']) {
      expect(await ask(value)).toEqual({ path: `in/${value}`, note: value });
    }
    expect(await ask('../x')).toEqual(failure('lead out of the written path'));
  });

  test('a message may give the whole URI, or its start', async () => {
    expect(await (await start('<toD uri="${body}"/>', { plugins })).ask('echo:p?note=${id}')).toEqual({
      path: 'p',
      note: '${id}',
    });
    const { ask } = await start('<toD uri="${header.to}/${body}?note=n"/>', { plugins });
    expect(await ask('q?admin=1', { to: 'echo:p' })).toEqual({ path: 'p/q?admin=1', note: 'n' });
    expect(await ask('q')).toEqual(failure('is not an endpoint URI'));
  });

  test('scheme and option names are checked at load', async () => {
    const message = await loadError(
      route(
        'direct:a',
        '<toD uri="ecko:${body}"/><wireTap uri="echo:${body}?nose=1"/><toD uri="echo:x?${body}"/><to uri="${body}"/>',
      ),
      { plugins },
    );
    for (const part of ['did you mean echo', 'did you mean note', "an option's name cannot", 'use toD'])
      expect(message).toContain(part);
  });

  const url = (template: string, value: string) =>
    joinPath(
      'http',
      template
        .split(/(@@)/)
        .filter(Boolean)
        .map((text) => (text === '@@' ? { text: value, isValue: true } : { text, isValue: false })),
    );

  test.each([
    ['shop.example/orders/@@', '7?all=1#x', 'shop.example/orders/7%3Fall=1%23x'],
    ['shop.example@@', '/orders/7', 'shop.example/orders/7'],
    ['@@/orders', 'shop.example:8080', 'shop.example:8080/orders'],
    ['@@.shop.example/', 'eu', 'eu.shop.example/'],
    ['shop.example:@@/x', '81', 'shop.example:81/x'],
    ['https://shop.example/@@', '100%', 'https://shop.example/100%25'],
  ])('the URL %s takes %s', (template, value, expected) => {
    expect(url(template, value)).toBe(expected);
  });

  test.each([
    ['shop.example@@', '.other.example/'],
    ['shop.example@@', '@other.example'],
    ['shop.example@@/x', 's'],
    ['shop.example:@@/x', '1@other.example'],
    ['@@.shop.example/', 'other.example/'],
    ['@@.shop.example/', '/other.example/'],
    ['api.@@.shop.example/', '/'],
    ['@@/orders', 'user@other.example'],
    ['shop.example/orders/@@', '%2e%2E/admin'],
    ['shop.example/orders/.@@', './admin'],
  ])('the URL %s refuses %s', (template, value) => {
    expect(() => url(template, value)).toThrow('cannot stand in this endpoint');
  });

  test("ignoreInvalidEndpoint hides only the endpoint's own absence", async () => {
    const { ask } = await start('<toD uri="direct:${header.to}" ignoreInvalidEndpoint="true"/>', { others });
    expect([await ask('bad', { to: 'nowhere' }), await ask('bad', { to: 'check' })]).toEqual([
      'bad',
      failure('refused'),
    ]);
  });
});

describe('lists of endpoints', () => {
  test('a recipient list sends to none if one cannot be made, and fails without its header', async () => {
    const { ask, bodies } = await start(`<recipientList ${JOIN}><header>to</header></recipientList>`, { others });
    expect([await ask('x', { to: 'direct:a,nosuch:b' }), await ask('x'), bodies]).toEqual([
      failure('nosuch'),
      failure('names no endpoint'),
      [],
    ]);
    expect(await ask('x', { to: ['direct:a', 'direct:b'] })).toBe('x>ax>b');
  });

  test.each(['recipientList', 'routingSlip'])('a retry in %s repeats only the send that failed', async (step) => {
    let calls = 0;
    const flaky = () => void expect(++calls).toBe(2);
    const retry =
      '<onException><exception>Exception</exception><redeliveryPolicy maximumRedeliveries="1" redeliveryDelay="5"/></onException>';
    const { send, advance, bodies } = await start(`<${step}><constant>bean:seen,bean:flaky</constant></${step}>`, {
      others: retry,
      beans: { flaky },
    });
    const sent = send('x');
    await advance(5);
    expect([await sent, bodies, calls]).toEqual([undefined, ['x'], 2]);
  });

  test('a routing slip ends at a failure', async () => {
    const { ask, bodies } = await start('<routingSlip><header>to</header></routingSlip>', { others });
    expect([await ask('bad', { to: 'direct:a,direct:check,direct:b' }), bodies]).toEqual([
      failure('bad>a is refused'),
      ['bad'],
    ]);
  });

  test('a dynamic router asks until it gets nothing', async () => {
    const next = (exchange: Exchange) =>
      ({ none: 'direct:a', 'direct://a': 'direct:check,direct:b' })[
        (exchange.properties.get('CamelSlipEndpoint') as string) ?? 'none'
      ] ?? null;
    const { ask } = await start('<dynamicRouter><method ref="next"/></dynamicRouter>', { others, beans: { next } });
    expect([await ask('x'), await ask('bad')]).toEqual(['x>a>b', failure('refused')]);
  });
});

describe('wireTap', () => {
  const tap = route('direct:tap', delay(10) + SEEN + CHECK);

  test('the route goes on at once; the input waits for the copy, and does not fail with it', async () => {
    const { send, advance, bodies, events } = await start(`<wireTap uri="direct:tap"/>${setBody('changed')}${SEEN}`, {
      others: tap,
    });
    const ended = jest.fn();
    void send('bad').then(ended);
    await advance(9);
    expect([bodies, ended.mock.calls]).toEqual([['changed'], []]);
    await advance(1);
    expect([bodies, ended.mock.calls]).toEqual([['changed', 'bad'], [[undefined]]]);
    expect(events.filter(({ type }) => type === 'message.failed')).toHaveLength(1);
  });

  test('a copy that a stop cuts short keeps the input', async () => {
    const { send, engine } = await start('<wireTap uri="direct:tap"/>', { others: tap });
    const sent = send('x');
    await settle();
    await engine.stop({ timeout: 0 });
    expect(await sent).toEqual(HALTED);
  });
});

describe('enrich and pollEnrich', () => {
  test('enrich gives the reply, or what a strategy makes of it', async () => {
    expect(await (await start('<enrich uri="direct:a"/>', { others })).ask('x')).toBe('x>a');
    expect(await (await start(`<enrich ${JOIN}><constant>direct:a</constant></enrich>`, { others })).ask('x')).toBe(
      'xx>a',
    );
  });

  test('an error passes the strategy by, unless it asks for errors', async () => {
    const note = (old: Exchange, next: Exchange) => Object.assign(old, { body: next.exception?.message });
    const step = (asks: boolean) =>
      `<enrich aggregationStrategy="note" aggregateOnException="${asks}"><constant>direct:check</constant></enrich>`;
    expect(await (await start(step(false), { others, beans: { note } })).ask('bad')).toEqual(failure('refused'));
    expect(await (await start(step(true), { others, beans: { note } })).ask('bad')).toBe('bad is refused');
  });

  test('a polled file replaces the headers, and is archived only if the message succeeds', async () => {
    const steps = `<pollEnrich timeout="0"><simple>file:in?fileName=\${body}&amp;quietTime=0</simple></pollEnrich>${SEEN}${CHECK}`;
    const { engine, folder, seen } = await startRoutes(route('direct:in', steps), {
      files: { 'in/a': 'good', 'in/b': 'bad', 'in/c': 'other' },
    });
    expect(String(await engine.request('direct:in', 'a', { old: 1 }))).toBe('good');
    expect(seen[0].headers).not.toHaveProperty('old');
    await expect(engine.request('direct:in', 'b')).rejects.toThrow('refused');
    expect(await engine.request('direct:in', 'a&delete=true')).toBeNull();
    expect([listFiles(folder, 'in/.camel'), fs.existsSync(path.join(folder, 'in/c'))]).toEqual([['a'], true]);
  });

  test('a timeout empties the body, and a stop ends an endless wait', async () => {
    const timed = await start('<poll uri="seda:none" timeout="50"/>');
    const reply = timed.ask('x');
    await timed.advance(50);
    expect(await reply).toBeNull();
    const { send, engine } = await start('<pollEnrich uri="seda:none"/>');
    const sent = send('x');
    await settle();
    await engine.stop({ timeout: 0 });
    expect(await sent).toEqual(HALTED);
  });

  test('a message may poll for the answer to its own question', async () => {
    const { ask } = await start('<to uri="seda:question" pattern="InOnly"/><pollEnrich uri="seda:answer"/>', {
      others: route('seda:question', `${setBody('${body}!')}<to uri="seda:answer"/>`),
    });
    expect(await ask('x')).toBe('x!');
  });
});

describe('clauses', () => {
  test('intercept runs before each step, but not inside itself', async () => {
    const clause = '<intercept><when><simple>${body} != "quiet"</simple></when><to uri="direct:watch"/></intercept>';
    const { send, bodies } = await start(setBody('quiet') + setBody('bad') + setBody('never'), {
      others: clause + route('direct:watch', SEEN + CHECK),
    });
    expect([await send('x'), bodies]).toEqual([failure('refused'), ['x', 'bad']]);
  });

  test("an error in interceptFrom goes to the route's handler", async () => {
    const handler = `<onException><exception>Exception</exception><handled><constant>true</constant></handled>${setBody('handled')}</onException>`;
    const { ask } = await start(setBody('done'), {
      others: `${handler}<interceptFrom uri="direct://i*">${CHECK}</interceptFrom>`,
    });
    expect([await ask('x'), await ask('bad')]).toEqual(['done', 'handled']);
  });

  test('interceptSendToEndpoint sees late endpoints too, and a failure in it keeps the message from being sent', async () => {
    const clause = `<interceptSendToEndpoint uri="direct:(a|b)" afterUri="bean:seen">${setBody('${body} ${header.CamelInterceptedEndpoint}')}${CHECK}</interceptSendToEndpoint>`;
    const { send, bodies } = await start('<toD uri="direct:${header.to}"/>', { others: clause + others });
    expect(await send('bad', { to: 'a' })).toEqual(failure('refused'));
    await send('x', { to: 'b' });
    expect(bodies).toEqual(['x direct://b', 'x direct://b>b']);
  });

  const completion = (options: string, text: string) =>
    `<onCompletion ${options}>${setBody(text)}${SEEN}</onCompletion>`;

  test('a global onCompletion runs once, however many routes are called, and knows the failure', async () => {
    const clause = completion('onFailureOnly="true"', '${exception.message}');
    const { send, bodies } = await start('<to uri="direct:next"/>', { others: clause + route('direct:next', CHECK) });
    await send('good');
    expect([await send('bad'), bodies]).toEqual([failure('refused'), ['bad is refused']]);
  });

  test("a route's own replaces the global one, and runs for each part that calls the route", async () => {
    const called = route('direct:part', completion('useOriginalMessage="true"', '${body} done') + setBody('changed'));
    const { send, bodies } = await start(
      `${completion('', 'own')}<split>${BODY}${SEEN}<to uri="direct:part"/></split>`,
      { others: completion('', 'global') + called },
    );
    await send('a,b');
    expect(bodies).toEqual(['a', 'a done', 'b', 'b done', 'own']);
  });

  test("onCompletion runs before the route's next input, but after a queue's copy", async () => {
    const append = '<to uri="file:out?fileName=all&amp;fileExist=Append"/>';
    const routes = route('file:in?sortBy=file:name', `<onCompletion>${setBody('!')}${append}</onCompletion>${append}`);
    const { engine, folder } = await startRoutes(routes, { files: { 'in/1': 'a', 'in/2': 'b' } });
    await engine.idle();
    expect(readFiles(folder, 'out').all).toBe('a!b!');
    const { send, bodies } = await start(`${completion('', '${exception.message}')}<to uri="seda:later"/>`, {
      others: route('seda:later', CHECK),
    });
    expect([await send('bad'), bodies]).toEqual([failure('refused'), ['bad is refused']]);
  });

  test('only BeforeConsumer changes the reply, and an error in it is logged', async () => {
    const { ask, logs } = await start(
      completion('mode="BeforeConsumer"', '${body}!') +
        `<onCompletion>${setBody('bad')}${CHECK}</onCompletion>${setBody('x')}`,
    );
    expect(await ask()).toBe('x!');
    expect(logs).toContainEqual(
      expect.objectContaining({ level: 'error', message: expect.stringContaining('onCompletion failed') }),
    );
  });
});
