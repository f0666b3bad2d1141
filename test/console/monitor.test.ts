import fs from 'node:fs';
import { contentView } from '../../src/console/monitor/content-view';
import { metering, meters } from '../../src/console/monitor/meters';
import { loadProject } from '../../src/project/load';
import { listFiles, scratch, writeFiles } from '../support/folders';
import { until } from '../support/wait';
import { listening, served } from './served';

const ORDERS = {
  'routes/main.xml': `<routes>
    <route id='a/"b"'>
      <from uri="file:in?quietTime=0"/>
      <onException><exception>java.lang.Exception</exception><log id="complain" message="x"/></onException>
      <choice id="sort">
        <when id="bad"><simple>\${body} == 'bad'</simple><throwException id="refuse" exceptionType="java.lang.IllegalStateException" message="no good"/></when>
        <otherwise id="good"><to id="deliver" uri="file:out"/></otherwise>
      </choice>
    </route>
  </routes>`,
  'in/1': 'good',
  'in/2': 'good',
  'in/3': 'bad',
};
const ROUTE = `/console/api/routes/${encodeURIComponent('a/"b"')}`;
const POST = { method: 'POST' };

async function orders() {
  const server = await served(ORDERS);
  await until(async () => {
    const [{ completed, failed }] = (await server.json('/console/api/status')).routes;
    return completed + failed === 3;
  });
  return server;
}

test('/metrics and the diagram count messages, steps, branches and clauses', async () => {
  const { ask, json } = await orders();
  const { text, headers } = await ask('/metrics');
  expect(headers['content-type']).toMatch(/^text\/plain; version=0.0.4/);
  const route = String.raw`route="a/\"b\""`;
  const lines = [
    `guanaco_messages_total{${route},outcome="completed"} 2`,
    `guanaco_messages_total{${route},outcome="failed"} 1`,
    `guanaco_message_duration_seconds_count{${route}} 3`,
    `guanaco_step_duration_seconds_count{${route},step="deliver"} 2`,
    `guanaco_step_failures_total{${route},step="refuse"} 1`,
    `guanaco_messages_under_way{${route}} 0`,
    `guanaco_route_running{${route}} 1`,
    `guanaco_route_backlog{${route}} 0`,
    'guanaco_failed_messages 1',
    'guanaco_outages 0',
  ];
  expect(text.split('\n')).toEqual(expect.arrayContaining(lines));
  expect((await ask('/metrics')).text).toBe(text);

  const { steps } = await json(ROUTE);
  const figures = Object.fromEntries(steps.map(({ id, calls, failures }) => [id, [calls, failures]]));
  expect(figures).toMatchObject({
    sort: [3, 1],
    bad: [1, 0],
    refuse: [1, 1],
    good: [2, 0],
    deliver: [2, 0],
    complain: [1, 0],
  });
  expect(steps.find(({ id }) => id === 'deliver').milliseconds).toBeGreaterThan(0);
  await until(async () => (await json(ROUTE)).throughput.completed.some((rate) => rate > 0));
});

test('routes are paused and resumed, and failed messages retried and discarded', async () => {
  const { ask, json, cwd, output } = await orders();
  expect((await ask(`${ROUTE}/pause`, POST)).status).toBe(204);
  const [{ id, input }] = (await json('/console/api/failed')).messages;
  expect(input).toBe('in/3');
  expect(await json(`/console/api/failed/${id}/content`)).toEqual({ text: 'bad', isBinary: false, isWhole: true });

  writeFiles(cwd, { 'in/3': 'another' });
  const clash = await ask(`/console/api/failed/${id}/retry`, POST);
  expect([clash.status, JSON.parse(clash.text).detail]).toEqual([409, expect.stringContaining('in/3 exists')]);
  fs.rmSync(`${cwd}/in/3`);
  expect((await ask(`/console/api/failed/${id}/retry`, POST)).status).toBe(204);
  expect((await ask(`/console/api/failed/${id}/retry`, POST)).status).toBe(404);
  expect((await json('/console/api/status')).routes[0].waiting).toEqual([
    { name: 'in/3', reason: 'ready, but the route is paused' },
  ]);

  await ask(`${ROUTE}/resume`, POST);
  const again = await until(
    async () => listFiles(cwd, 'in/.error')[0] && (await json('/console/api/failed')).messages[0],
  );
  expect((await ask(`/console/api/failed/${again.id}`, { method: 'DELETE' })).status).toBe(204);
  expect(await json('/console/api/failed')).toEqual({ total: 0, messages: [] });
  expect(listFiles(cwd, 'in/.error')).toEqual(['3']);
  await until(() => output.stderr.includes('in/3 was discarded through the console'));
  for (const path of ['routes/other', 'failed/..%2Fx/content'])
    expect((await ask(`/console/api/${path}`)).status).toBe(404);
});

test('it is ready only between start and stop, and while its folders are there', async () => {
  const { ask, json, cwd, child, output } = await listening({
    'application.properties': 'guanaco.project.plugins=./gate.js',
    'gate.js': `
      const opened = async (file) => { while (!require('fs').existsSync(file)) await new Promise((go) => setTimeout(go, 10)); };
      exports.gate = { kind: 'step', name: 'gate', doc: '', options: {}, create(_, context) {
        context.onStart(() => opened('may-start'));
        context.onDrain(() => opened('may-stop'));
        return () => {};
      } };`,
    'routes/main.xml': '<routes><route><from uri="file:in?delay=20"/><gate/></route></routes>',
  });
  const readiness = async (status: number) =>
    JSON.parse(
      (await until(async () => {
        const answer = await ask('/health/ready');
        return answer.status === status && answer.text;
      })) as string,
    );
  expect(await readiness(503)).toEqual({ status: 'DOWN', problems: [{ resource: 'engine', reason: 'starting' }] });
  expect(await json('/health/live')).toEqual({ status: 'UP' });
  expect((await ask('/console/api/routes/route1/resume', POST)).status).toBe(503);
  writeFiles(cwd, { 'may-start': '' });
  expect(await readiness(200)).toEqual({ status: 'UP', problems: [] });

  fs.rmdirSync(`${cwd}/in`);
  expect((await readiness(503)).problems).toEqual([{ resource: 'file:in', reason: 'the folder in is missing' }]);
  fs.mkdirSync(`${cwd}/in`);
  await readiness(200);

  fs.writeFileSync(Buffer.concat([Buffer.from(`${cwd}/in/`), Buffer.from([0xff])]), 'a name that is not UTF-8');
  await until(() => output.stderr.includes('not valid UTF-8'));
  expect((await ask('/health/ready')).status).toBe(200);

  child.kill('SIGTERM');
  expect((await readiness(503)).problems).toEqual([{ resource: 'engine', reason: 'stopping' }]);
});

test('only the empty page is served without the token, under a strict policy', async () => {
  const { ask } = await served(ORDERS, { GUANACO_TOKEN: 'sesame' });
  const headers = { authorization: 'Bearer sesame' };
  for (const path of [
    '/health/live',
    '/health/ready',
    '/metrics',
    '/console/api/status',
    '/console/api/failed',
    ROUTE,
  ]) {
    expect([path, (await ask(path)).status, (await ask(path, { headers })).status]).toEqual([path, 401, 200]);
  }
  expect((await ask(`${ROUTE}/pause`, POST)).status).toBe(401);
  expect((await ask(`${ROUTE}/pause`, { ...POST, headers: { ...headers, origin: 'http://other.test' } })).status).toBe(
    403,
  );
  expect((await ask('/')).headers.location).toBe('console/');
  const page = await ask('/console/');
  expect(page.headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self';/);
  for (const [, file] of page.text.matchAll(/(?:src|href)="([^"]+)"/g))
    expect([file, (await ask(`/console/${file}`)).status]).toEqual([file, 200]);
});

test('measured steps that need no promise are given none', async () => {
  const folder = scratch({
    'routes/main.xml':
      '<routes><route><from uri="direct:a"/><setBody id="set"><constant>x</constant></setBody></route></routes>',
  });
  const { context, supervisor } = await loadProject({ folder, instrumentation: [metering] });
  expect(supervisor.routes[0].steps(context.createExchange())).toBeUndefined();
  expect(context.service(meters).get('set')).toMatchObject({ calls: 1, failures: 0 });
  await supervisor.stop(0);
});

describe('the content of a failed message', () => {
  const view = (bytes: Buffer) =>
    contentView(
      (async function* () {
        yield bytes;
      })(),
      bytes.length,
    );
  const declared = '<?xml version="1.0" encoding="ISO-8859-15"?><a>';

  test.each([
    ['UTF-8', Buffer.from('Köln'), 'Köln'],
    ['UTF-16', Buffer.from('\ufeffKöln', 'utf16le'), 'Köln'],
    ['XML in UTF-16 without a mark', Buffer.from('<Köln/>', 'utf16le'), '<Köln/>'],
    ['unlabelled Latin-1', Buffer.from('Köln', 'latin1'), 'Köln'],
    ['a declared encoding', Buffer.from(`${declared}\xa4`, 'latin1'), `${declared}€`],
    ['nothing', Buffer.alloc(0), ''],
    ['bytes that are no text', Buffer.from([0x50, 0x4b, 3, 4, 0, 0xff]), '50 4b 03 04 00 ff'],
  ])('reads %s', async (_, bytes, text) => expect(await view(bytes)).toMatchObject({ text, isWhole: true }));

  test('ends after 64 KB, at a whole character', async () => {
    expect(await view(Buffer.from('€'.repeat(30_000)))).toEqual({
      text: '€'.repeat(21_845),
      isBinary: false,
      isWhole: false,
    });
  });
});
