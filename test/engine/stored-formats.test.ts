// What the first release left in a project is taken up by this one.
import fs from 'node:fs';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import type { Exchange } from '../../src';
import { fileIdentity } from '../../src/tx/files/moves';
import { runCli } from '../support/cli';
import { freshSqlite } from '../support/databases';
import { startEngine } from '../support/engine';
import { listFiles, repository, scratch } from '../support/folders';
import { until } from '../support/wait';

const FORMATS = path.join(repository, 'test/fixtures/formats');
const LETTERS = { text: 'd660c4739a3a', json: '6ffafbb6a3eb', values: '2ef82783ba50', bytes: '9bfedb6f874f' };

class Parcel {}

function leftBehind() {
  const folder = scratch();
  fs.cpSync(`${FORMATS}/state-folder-1/project`, folder, { recursive: true });
  fs.cpSync(`${FORMATS}/state-folder-1/guanaco`, `${folder}/.guanaco`, { recursive: true });
  const failed = `${folder}/.guanaco/state/files-failed/1.log`;
  const identity = fileIdentity(fs.statSync(`${folder}/left/bad.txt`));
  fs.writeFileSync(failed, fs.readFileSync(failed, 'utf8').replace('IDENTITY', identity));
  return folder;
}

function takeUp(options: Parameters<typeof startEngine>[1] = {}) {
  const folder = leftBehind();
  return startEngine(fs.readFileSync(`${folder}/routes/main.xml`, 'utf8'), { folder, classes: { Parcel }, ...options });
}

describe('version 1 of the state folder', () => {
  test('keeps idempotent keys, in the state and in a file', async () => {
    const { engine, bodies } = await takeUp();
    for (const key of ['order-1', 'order-2']) await engine.send('direct:once', key);
    for (const key of ['order-1', 'two\nlines', 'two']) await engine.send('direct:once-by-file', key);
    expect(bodies).toEqual(['order-2', 'two']);
  });

  test('keeps an open group, with every kind of value and a page in a file of its own', async () => {
    const asText = '<route><from uri="direct:text"/><convertBodyTo type="String"/></route>';
    const { engine, bodies } = await takeUp({ files: { 'routes/text.xml': asText } });
    await engine.send('direct:collect', 'third');
    await engine.idle();
    const [[first, ...rest]] = bodies as Record<string, unknown>[][];
    expect(rest).toEqual(['second', 'third']);
    const { decimal, content, document, element, ...plain } = first;
    expect(plain).toEqual({
      list: [1, null, undefined],
      set: new Set(['a']),
      map: new Map([[1, 'one']]),
      infinite: -Infinity,
      big: 9007199254740993n,
      date: new Date(7),
      pattern: /a+/i,
      bytes: Buffer.from([0, 255]),
      error: expect.objectContaining({ name: 'DataError', message: 'torn', javaClass: 'java.io.IOException' }),
      parcel: { weight: 2 },
    });
    expect(plain.parcel).toBeInstanceOf(Parcel);
    const texts = [];
    for (const value of [decimal, content, document, element]) texts.push(await engine.request('direct:text', value));
    expect(texts).toEqual(['1.50', 'é', '<order n="1"><line/></order>', '<order n="1"><line/></order>']);
  });

  test('keeps which files were handled, have failed, and were moved first', async () => {
    const { engine, folder, bodies } = await takeUp({
      properties: { files: true, 'guanaco.file.quietTime': 0 },
      files: { 'left/new.txt': 'new' },
    });
    await engine.idle();
    expect(bodies.sort()).toEqual(['new', 'waiting']);
    expect(listFiles(folder, 'moved')).toEqual([expect.stringMatching(/\.camel\/waiting\.txt$/)]);
  });

  test('keeps failed messages of every body type, which go on behind the step that let them go', async () => {
    const retried: Record<string, unknown> = {};
    function seen(exchange: Exchange) {
      const { kind, ...headers } = Object.fromEntries(exchange.headers);
      const body = kind === 'bytes' ? exchange.text() : exchange.body;
      retried[kind as string] = { body, headers, size: exchange.properties.get('CamelAggregatedSize') };
    }
    const { engine } = await takeUp({ beans: { seen: { process: seen } } });
    expect(await buffer(await engine.failed.body(LETTERS.bytes))).toEqual(Buffer.from('café', 'latin1'));
    for (const id of Object.values(LETTERS)) await engine.failed.retry(id);
    await until(async () => (await engine.failed.list()).length === 0);
    const rest = { headers: { due: new Date(7), rounds: '+' }, size: 1 };
    expect(retried).toEqual({
      text: { body: 'café', ...rest },
      json: { body: { n: 1 }, ...rest },
      values: { body: { n: 1n }, ...rest },
      bytes: { body: 'café', ...rest },
    });
  });

  test('shows of a failed message how to read its bytes, but not what only a retry needs', async () => {
    const folder = leftBehind();
    const shown = JSON.parse((await runCli(folder, ['failed', 'show', LETTERS.bytes, '--json'])).stdout);
    const fields = 'bodyType charset errors headers id input retrying routeId size step time';
    expect(Object.keys(shown).sort().join(' ')).toBe(fields);
    expect(JSON.parse((await runCli(folder, ['failed', 'list', '--json'])).stdout)).toContainEqual(shown);
  });
});

test('version 1 of the table of message ids keeps short and long ones', async () => {
  const database = await freshSqlite();
  for (const line of fs.readFileSync(`${FORMATS}/message-ids-1/tables.sql`, 'utf8').trim().split('\n'))
    await database.query(line);
  const { engine, bodies } = await startEngine(
    `<beans>
      <bean id="ids" class="JdbcMessageIdRepository"><property name="processorName" value="orders"/></bean>
      <camelContext><route>
        <from uri="direct:in"/>
        <idempotentConsumer idempotentRepository="ids"><simple>\${body}</simple><to uri="bean:seen"/></idempotentConsumer>
      </route></camelContext>
    </beans>`,
    { properties: { 'spring.datasource.url': database.url } },
  );
  for (const key of ['order-1', 'x'.repeat(101), 'order-2']) await engine.send('direct:in', key);
  expect(bodies).toEqual(['order-2']);
});
