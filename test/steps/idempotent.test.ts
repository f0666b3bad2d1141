import { readFiles } from '../support/folders';
import { BODY, CHECK, delay, failure, HALTED, HANDLED, route, SEEN, settle, start } from './support';

const MEMORY = 'org.apache.camel.support.processor.idempotent.MemoryIdempotentRepository';
const beansFile = (bean: string) => ({ 'routes/beans.xml': `<beans>${bean}</beans>` });
const inFile = beansFile(
  '<bean id="keys" class="org.apache.camel.support.processor.idempotent.FileIdempotentRepository" factory-method="fileIdempotentRepository"><constructor-arg value="keys.txt"/></bean>',
);
const once = (options: string, steps = SEEN) =>
  `<idempotentConsumer ${options}><header>id</header>${steps}</idempotentConsumer>`;

describe.each([
  ['the default repository', '', {}],
  ['memory', `idempotentRepository="#class:${MEMORY}"`, {}],
  ['a file', 'messageIdRepositoryRef="keys"', inFile],
])('with %s', (_, repository, files) => {
  describe.each(['', '<transacted/>'])('and [%s]', (transacted) => {
    test('a key is kept only when all of the route succeeds', async () => {
      const { send, bodies } = await start(transacted + once(repository) + CHECK, { files });
      for (const body of ['bad', 'first', 'second']) await send(body, { id: 'a\nb' });
      expect(bodies).toEqual(['bad', 'first']);
      expect(await send('x')).toEqual(failure('has no key'));
    });

    test('a handled error gives the key back', async () => {
      const { send, bodies } = await start(transacted + once(repository) + CHECK, { files, others: HANDLED });
      for (const body of ['bad', 'first', 'second']) await send(body, { id: 1 });
      expect(bodies).toEqual(['bad', 'first']);
    });

    test('of messages that come at once, one passes', async () => {
      const { send, bodies } = await start(transacted + once(repository), { files });
      const outcomes = await Promise.all([1, 1, 2, 1, 2].map((id) => send(id, { id })));
      expect([outcomes.filter(Boolean), bodies.sort()]).toEqual([[], [1, 2]]);
    });
  });
});

test('the parts that succeeded keep their keys, unless a transaction undoes them', async () => {
  const steps = `<split>${BODY}<idempotentConsumer>${BODY}${SEEN}${CHECK}</idempotentConsumer></split>`;
  for (const [transacted, again] of [
    ['', []],
    ['<transacted/>', ['a']],
  ] as const) {
    const { send, bodies } = await start(transacted + steps);
    await send('a,a,bad');
    await send('a');
    expect(bodies).toEqual(['a', 'bad', ...again]);
  }
});

test('a key is not kept if a queued copy fails', async () => {
  const { send, bodies } = await start(`<split>${BODY}${once('', `${SEEN}<to uri="seda:later"/>`)}</split>`, {
    others: route('seda:later', CHECK),
  });
  for (const body of ['bad', 'good']) await send(body, { id: 1 });
  expect(bodies).toEqual(['bad', 'good']);
});

test('keys survive a restart, but not that of a message that was cut short', async () => {
  const steps = once('removeOnFailure="false"', SEEN + CHECK + delay('${header.wait}'));
  const first = await start(steps);
  await first.send('a', { id: 1 });
  await first.send('bad', { id: 2 });
  const sent = first.send('c', { id: 3, wait: 10 });
  await settle();
  await first.engine.stop({ timeout: 0 });
  expect(await sent).toEqual(HALTED);
  const { send, bodies } = await start(steps, { folder: first.folder });
  for (const id of [1, 2, 3]) await send(id, { id });
  expect(bodies).toEqual([3]);
});

test('duplicates can be let through, marked', async () => {
  const { send, seen } = await start(once('skipDuplicate="false" completionEager="true"') + CHECK);
  for (const body of ['bad', 'b']) await send(body, { id: 1 });
  expect(seen.map(({ properties }) => properties.CamelDuplicateMessage)).toEqual([undefined, true]);
});

test("Camel's file of keys is read and added to", async () => {
  const { send, bodies, folder } = await start(once('idempotentRepository="keys"'), {
    files: { ...inFile, 'keys.txt': 'a\r\nb' },
  });
  for (const id of ['a', 'b', 'c']) await send(id, { id });
  expect([bodies, readFiles(folder)['keys.txt']]).toEqual([['c'], 'a\r\nb\nc\n']);
});

test('memory forgets the key that was seen longest ago', async () => {
  const files = beansFile(`<bean id="keys" class="${MEMORY}"><property name="cacheSize" value="2"/></bean>`);
  const { send, bodies } = await start(once('idempotentRepository="keys"'), { files });
  for (const id of 'abacab') await send(id, { id });
  expect(bodies.join('')).toBe('abcb');
});
