import { startEngine } from '../support/engine';

test('variableSend and variableReceive reach shared variables', async () => {
  const { engine } = await startEngine(
    `<route><from uri="direct:keep"/><to uri="bean:shout" variableReceive="global:last"/></route>
    <route><from uri="direct:read"/><setBody><simple>\${variable.global:last}</simple></setBody></route>
    <route><from uri="direct:send"/><to uri="bean:shout" variableSend="global:last"/></route>`,
    { beans: { shout: (body) => `${body}!` } },
  );
  expect(await engine.request('direct:keep', 'goal')).toBe('goal');
  expect(await engine.request('direct:read')).toBe('goal!');
  expect(await engine.request('direct:send')).toBe('goal!!');
});

test("a source's variableReceive reaches a shared variable", async () => {
  const { engine } = await startEngine(
    `<route><from uri="direct:in" variableReceive="route:last"/><setBody><simple>\${variable.route:last}</simple></setBody></route>`,
  );
  expect(await engine.request('direct:in', 'goal')).toBe('goal');
});
