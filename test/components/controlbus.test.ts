import { loadError, startEngine } from '../support/engine';
import { listFiles } from '../support/folders';
import { until } from '../support/wait';
import { route, SEEN, setBody } from '../steps/support';

const bus = (query: string) => `<to uri="controlbus:route?${query.replaceAll('&', '&amp;')}"/>`;

async function withInbox(attributes: string, steps = '') {
  const started = await startEngine(
    `<route id="inbox" ${attributes}><from uri="file:in?sortBy=file:name"/>${SEEN}${steps}</route>` +
      route('direct:tell', '<toD uri="controlbus:route?routeId=inbox&amp;action=${body}"/>'),
    { files: { 'in/a': 'a', 'in/b': 'b' }, properties: { 'guanaco.file.quietTime': 0 } },
  );
  return { ...started, tell: (action: string) => started.engine.request('direct:tell', action) };
}

test('starts, suspends and stops a route, and tells which it is', async () => {
  const { engine, tell, bodies } = await withInbox('autoStartup="false"');
  expect([await tell('status'), bodies]).toEqual(['Stopped', []]);
  expect(await tell('start')).toBe('start');
  await engine.idle();
  expect(bodies).toEqual(['a', 'b']);
  const states = [];
  for (const action of ['stop', 'resume', 'suspend']) states.push(await tell(action).then(() => tell('status')));
  expect(states).toEqual(['Stopped', 'Started', 'Suspended']);
});

test('a route that stops itself finishes its message, and leaves the next', async () => {
  const { engine, folder, bodies } = await withInbox('', bus('routeId=current&action=stop&async=true') + SEEN);
  await engine.idle();
  await engine.stop();
  expect([bodies, listFiles(folder, 'in')]).toEqual([
    ['a', 'a'],
    ['.camel/a', 'b'],
  ]);
});

test('a route that is started inside a transaction finds the rows of that transaction', async () => {
  const { engine, bodies } = await startEngine(
    `<route id="rows" autoStartup="false"><from uri="dao:Order?consumeDelete=true&amp;delay=10"/>${setBody('${body.name}')}${SEEN}</route>` +
      route('direct:in', `<transacted/><to uri="dao:Order?operation=create"/>${bus('routeId=rows&action=start')}`),
    { files: { 'dao-config.yaml': 'entities: { Order: { name: string } }' } },
  );
  await engine.send('direct:in', { name: 'first' });
  await until(() => bodies.length > 0);
  await engine.idle();
  expect(bodies).toEqual(['first']);
});

test.each([
  ['routeId=inbx&action=start', 'no route has the id inbx'],
  ['routeId=current&action=stats', '"stats" is not allowed'],
])('%s is refused at load', async (query, message) => {
  expect(await loadError(route('direct:in', bus(query)))).toContain(message);
});
