import { type Recording, recordings } from '../../src/components/mock/recordings';
import { defineStep } from '../../src/engine/plugin/definitions';
import { startEngine } from '../support/engine';
import { until } from '../support/wait';

async function started(from: string, steps: string, files = {}) {
  let recording!: (endpoint: string) => Recording;
  const probe = defineStep({
    name: 'probe',
    doc: 'Finds the recordings.',
    options: {},
    create: (_, context) => ((recording = context.service(recordings)), () => undefined),
  });
  const loaded = await startEngine(`<route><from uri="${from}"/><probe/>${steps}</route>`, { plugins: [probe], files });
  return { ...loaded, recording };
}

test('a mock counts all messages and keeps copies of the first and the last', async () => {
  const { engine, recording } = await started(
    'direct:in',
    '<to uri="mock:out?retainFirst=1&amp;retainLast=2"/><setBody><constant>later</constant></setBody>',
  );
  for (const body of [1, 2, 3, 4, 5]) await engine.send('direct:in', body);
  const { count, received } = recording('mock:out');
  expect([count, received.map(({ body }) => body)]).toEqual([5, [1, 4, 5]]);
});

test('large bodies are let go of, and a listener can fail a message', async () => {
  const { engine, recording } = await started('direct:in', '<to uri="mock:out"/>');
  for (let sent = 0; sent < 4; sent++) await engine.send('direct:in', Buffer.alloc(6 << 20));
  expect(recording('mock:out').received).toHaveLength(2);
  recording('mock:out').listeners.add(() => Promise.reject(new Error('simulated')));
  await expect(engine.send('direct:in', 'x')).rejects.toThrow('simulated');
});

test('a recorded file stays readable after it is deleted', async () => {
  const { engine, recording } = await started('file:in?delete=true', '<to uri="mock:out"/>', { 'in/a.txt': 'kept' });
  await until(() => recording('mock:out').count === 1);
  await engine.stop();
  expect(recording('mock:out').received[0].text()).toBe('kept');
});

test('a stub takes any options and reaches the route of the same URI', async () => {
  const { engine, recording } = await started(
    'stub:kafka:orders?brokers=none',
    '<setBody><simple>re: ${body}</simple></setBody>',
  );
  expect(await engine.request('stub:kafka:orders?acks=all', 'x')).toBe('re: x');
  expect(recording('stub:kafka:orders').count).toBe(1);
});
