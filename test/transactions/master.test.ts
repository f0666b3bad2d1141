import { loadError, startEngine } from '../support/engine';
import { listFiles, scratch, writeFiles } from '../support/folders';
import { until } from '../support/wait';

const ROUTE =
  '<route><from uri="master:orders:file:in?quietTime=0&amp;delete=true&amp;delay=20"/><to uri="bean:seen"/></route>';

test('one of two engines runs the route, and the other takes over when it stops', async () => {
  const folder = scratch({ 'in/1': 'one' });
  const [first, second] = [await startEngine(ROUTE, { folder }), await startEngine(ROUTE, { folder })];
  writeFiles(folder, { 'in/2': 'two' });
  await Promise.all([first.engine.idle(), second.engine.idle()]);
  expect([first.bodies, second.bodies]).toEqual([['one', 'two'], []]);
  await first.engine.stop();
  writeFiles(folder, { 'in/3': 'three' });
  await until(() => listFiles(folder, 'in').length === 0);
  expect(second.bodies).toEqual(['three']);
});

test('a missing name and a wrong option of the inner endpoint are refused', async () => {
  const from = (uri: string) => loadError(`<route><from uri="${uri}"/><to uri="bean:seen"/></route>`);
  expect(await from('master:file:in')).toContain('write master:NAME:URI');
  expect(await from('master:orders:file:in?delte=true')).toContain('did you mean delete?');
});
