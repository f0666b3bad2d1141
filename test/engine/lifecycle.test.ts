import { defineComponent, option, OutageError } from '../../src';
import { loadEngine, startEngine } from '../support/engine';
import { until } from '../support/wait';

function gate() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}

/** A source with `total` inputs that records what the engine does with them. */
function numbers(total: number, { concurrency = 1, failures = 0 } = {}) {
  const record = { taken: 0, done: [] as number[], failed: [] as string[], stopped: false };
  const plugin = defineComponent({
    name: 'numbers',
    doc: 'Counts.',
    path: 'name',
    options: { name: option.text('Unused.') },
    consumer: {
      create: (_, context) => ({
        concurrency,
        async take() {
          if (failures-- > 0) throw new OutageError('the counter is down');
          if (record.taken === total) return undefined;
          const number = ++record.taken;
          return {
            exchange: context.createExchange(number),
            name: `number ${number}`,
            done: () => void record.done.push(number),
            failed: (error) => void record.failed.push(`${number}: ${error.message}`),
          };
        },
        drained: () => record.taken === total,
        stop: () => void (record.stopped = true),
      }),
    },
  });
  return { record, plugins: [plugin] };
}

const routes = '<route id="count"><from uri="numbers:x"/><process ref="work"/><to uri="bean:seen"/></route>';

test('takes an input only when there is room, and keeps the order', async () => {
  const { record, plugins } = numbers(50);
  const { open, opened } = gate();
  const { engine, bodies } = await startEngine(routes, { plugins, beans: { work: () => opened } });
  await until(() => record.taken > 0);
  expect(record.taken).toBe(1);
  open();
  await engine.idle();
  expect(bodies).toEqual(Array.from({ length: 50 }, (_, index) => index + 1));
  expect(record.done).toEqual(bodies);
});

test('handles as many at once as the source asks for, and no more', async () => {
  const { record, plugins } = numbers(20, { concurrency: 3 });
  const { open, opened } = gate();
  const { engine } = await startEngine(routes, { plugins, beans: { work: () => opened } });
  await until(() => record.taken >= 3);
  expect(record.taken).toBe(3);
  open();
  await engine.idle();
  expect(record.done).toHaveLength(20);
});

test('a held input is not acknowledged, and the route runs only so far ahead', async () => {
  const { record, plugins } = numbers(3000);
  const { open, opened } = gate();
  const work = (exchange) => exchange.unit.holdUntil(opened);
  const { engine } = await startEngine(routes, { plugins, beans: { work } });
  await until(() => record.taken >= 1024);
  expect([record.taken, record.done.length]).toEqual([1024, 0]);
  open();
  await engine.idle();
  expect(record.done).toHaveLength(3000);
});

test('a failure is told to the source and in the events, and the next input goes through', async () => {
  const { record, plugins } = numbers(2);
  const work = ({ body }) => (body === 1 ? Promise.reject(new Error('odd')) : undefined);
  const { engine, events, logs } = await startEngine(routes, { plugins, beans: { work } });
  await engine.idle();
  expect(record).toMatchObject({ failed: ['1: odd'], done: [2] });
  expect(events.find(({ type }) => type === 'message.failed')).toMatchObject({
    routeId: 'count',
    input: 'number 1',
    stepId: 'process1',
  });
  expect(logs.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^number 1 failed at process \(routes.main.xml:1:\d+\): odd$/),
  ]);
});

test('a source that is down is tried again, with one line when that begins and one when it ends', async () => {
  const { record, plugins } = numbers(1, { failures: 2 });
  const { logs } = await startEngine(routes, { plugins, beans: { work() {} } });
  await until(() => record.done.length > 0);
  expect(logs.map(({ level }) => level)).toEqual(['warn', 'info']);
});

test('a stop ends intake and lets the message under way finish', async () => {
  const { record, plugins } = numbers(5);
  const { open, opened } = gate();
  const { engine, events } = await startEngine(routes, { plugins, beans: { work: () => opened } });
  await until(() => record.taken > 0);
  const stopped = engine.stop();
  await until(() => events.some(({ type }) => type === 'engine.stopping'));
  open();
  await stopped;
  expect(record).toEqual({ taken: 1, done: [1], failed: [], stopped: true });
  expect(events.at(-1)).toEqual({ type: 'engine.stopped' });
});

test('past its deadline, a stop lets no further step begin, even behind a doCatch', async () => {
  const { record, plugins } = numbers(5);
  const { open, opened } = gate();
  const guarded = routes.replace(
    /<process.*seen"\/>/,
    '<doTry>$&<doCatch><exception>java.lang.Exception</exception></doCatch></doTry>',
  );
  const { engine, bodies, logs } = await startEngine(guarded, { plugins, beans: { work: () => opened } });
  await until(() => record.taken > 0);
  const stopped = engine.stop({ timeout: 1 });
  await until(() => logs.some(({ message }) => message.includes('1 unfinished')));
  open();
  await stopped;
  expect(bodies).toEqual([]);
  expect(record).toMatchObject({ done: [], failed: ['1: the engine stopped before this message was done'] });
});

test('a paused route takes nothing until it is resumed', async () => {
  const { record, plugins } = numbers(4);
  const work = ({ body }) => void (body === 2 && engine.pauseRoute('count'));
  const { engine } = await loadEngine(routes, { plugins, beans: { work } });
  await engine.start();
  await until(() => record.done.length === 2);
  await engine.idle();
  expect([record.taken, engine.routes]).toEqual([2, [{ id: 'count', state: 'paused' }]]);
  await engine.resumeRoute('count');
  await engine.idle();
  expect(record.done).toEqual([1, 2, 3, 4]);
});

test('a route with autoStartup off waits to be started', async () => {
  const { record, plugins } = numbers(1);
  const { engine } = await startEngine(routes.replace('id=', 'autoStartup="false" id='), {
    plugins,
    beans: { work() {} },
  });
  await engine.idle();
  expect(record.taken).toBe(0);
  await engine.resumeRoute('count');
  await engine.idle();
  expect(record.done).toEqual([1]);
});

test('a start that fails undoes what had started', async () => {
  const calls: string[] = [];
  const classes = {
    Good: { open: () => calls.push('open'), close: () => calls.push('close') },
    Bad: { open: () => Promise.reject(new Error('no')) },
  };
  const beans =
    '<beans><bean class="Good" init-method="open" destroy-method="close"/><bean class="Bad" init-method="open"/></beans>';
  const { engine } = await loadEngine(beans, { classes });
  await expect(engine.start()).rejects.toThrow('no');
  expect(calls).toEqual(['open', 'close']);
});

test('says what to do when it is sent to before its start, after its stop, or at an unknown endpoint', async () => {
  const { engine } = await loadEngine('<route><from uri="direct:in"/></route>');
  await expect(engine.send('direct:in')).rejects.toThrow('call start() first');
  await engine.start();
  await expect(engine.send('direct:ni')).rejects.toThrow('did you mean in?');
  await engine.stop();
  await expect(engine.send('direct:in')).rejects.toThrow('the engine is stopped');
});

test.each([
  [{ name: 'plain', options: {} }, 'a plug-in must be made by defineStep'],
  [{ kind: 'component', name: 'pathless', options: {} }, 'the component plug-in pathless lacks path'],
  [{ kind: 'step', name: 'bare' }, 'the step plug-in bare lacks options and create'],
])('a plug-in from JavaScript that is incomplete is refused: %j', async (plugin, message) => {
  await expect(
    loadEngine('<route><from uri="direct:a"/><stop/></route>', { plugins: [plugin as never] }),
  ).rejects.toThrow(message);
});
