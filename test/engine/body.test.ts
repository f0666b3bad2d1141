import { Readable } from 'node:stream';
import { startEngine } from '../support/engine';

async function through(steps: string, beans: object, body: unknown, properties = {}) {
  const { engine } = await startEngine(`<route><from uri="direct:in"/>${steps}</route>`, {
    beans: { ...beans },
    properties,
  });
  return engine.request('direct:in', body);
}

const latin1 = '<?xml version="1.0" encoding="ISO-8859-1"?><a>Größe</a>';

test('bytes become text by their mark or declaration, and text becomes bytes that match its declaration', async () => {
  const beans = { read: (text) => text, write: (bytes) => bytes };
  expect(await through('<bean ref="read"/>', beans, Buffer.from(latin1, 'latin1'))).toBe(latin1);
  expect(await through('<bean ref="read"/>', beans, Buffer.from('\ufeffGröße', 'utf16le'))).toBe('Größe');
  expect(await through('<bean ref="write"/>', beans, latin1)).toEqual(Buffer.from(latin1, 'latin1'));
});

test('bytes that are no text, and an object that is no bytes, are refused and not garbled', async () => {
  const beans = { read: (text) => text, write: (bytes) => bytes };
  await expect(through('<bean ref="read"/>', beans, Buffer.from('Größe', 'latin1'))).rejects.toThrow(
    'offset 2 is not valid UTF-8',
  );
  await expect(through('<bean ref="write"/>', beans, { id: 1 })).rejects.toThrow('marshal it first');
});

describe("a bean's stream", () => {
  const produce = () =>
    Readable.from(
      Array.from({ length: 48 }, (_, n) => Buffer.alloc(65_536, n)),
      { objectMode: false },
    );
  const count = async (stream, headers) => {
    let size = 0;
    for await (const chunk of stream) size += chunk.length;
    headers.sizes = [...(headers.sizes ?? []), size];
  };

  test('can be read again and again', async () => {
    const report = (bytes, headers) => [...headers.sizes, bytes.length, bytes.at(-1)];
    const steps = '<bean ref="produce"/><bean ref="count"/><bean ref="count"/><bean ref="report"/>';
    expect(await through(steps, { produce, count, report }, null)).toEqual([3 << 20, 3 << 20, 3 << 20, 47]);
  });

  test.each([
    ['plain text', 'Größe'],
    ['XML that declares its encoding', latin1],
  ])('of %s stays that text, whatever charset the source had', async (_, text) => {
    const decode = (exchange) => {
      exchange.properties.set('CamelCharsetName', text === latin1 ? undefined : 'ISO-8859-1');
      return exchange.stream().setEncoding('latin1');
    };
    const beans = { decode, read: (text) => text };
    expect(await through('<bean ref="decode"/><bean ref="read"/>', beans, Buffer.from(text, 'latin1'))).toBe(text);
  });

  test('past the limit can be streamed but not read whole', async () => {
    const steps = '<bean ref="produce"/><bean ref="count"/><bean ref="read"/>';
    const outcome = through(steps, { produce, count, read: (text) => text }, null, { 'guanaco.body.maxSize': '2MB' });
    await expect(outcome).rejects.toThrow('split it with streaming="true", or raise guanaco.body.maxSize');
  });
});

test('headers ignore case and keep their first spelling; a copy changes only itself', async () => {
  const work = (exchange) => {
    exchange.headers.set('OrderId', 1).set('ORDERID', 2).set('amount', 3);
    exchange.copy().headers.set('orderid', 9).delete('AMOUNT');
    exchange.body = [...exchange.headers];
  };
  expect(await through('<process ref="work"/>', { work }, null)).toEqual([
    ['amount', 3],
    ['OrderId', 2],
  ]);
});

test('log: shows the parts that are asked for, without secrets', async () => {
  const { engine, logs } = await startEngine(
    '<route><from uri="direct:in"/><to uri="log:a?showHeaders=true&amp;maxChars=40"/></route>',
  );
  await engine.send('direct:in', `one\ntwo${'x'.repeat(50)}`, { Authorization: 'Bearer abc', kind: 'rush' });
  await engine.send('direct:in', Buffer.from([0xff, 0xd8, 0xff]));
  expect(logs.map(({ message }) => message)).toEqual([
    `Exchange[Headers: {Authorization=***, kind=rush}, BodyType: String, Body: onetwo${'x'.repeat(34)}...]`,
    'Exchange[Headers: {}, BodyType: Buffer, Body: [3 bytes that are not text]]',
  ]);
});

test('log: with groupSize counts', async () => {
  const { engine, logs } = await startEngine('<route><from uri="direct:in"/><to uri="log:a?groupSize=2"/></route>');
  for (let n = 0; n < 5; n++) await engine.send('direct:in');
  expect(logs.map(({ message }) => /Received: \d+/.exec(message)?.[0])).toEqual(['Received: 2', 'Received: 4']);
});

test('a list of files prints their texts', async () => {
  const { engine, bodies } = await startEngine(
    `<route><from uri="file:in?quietTime=0"/>
       <setBody><simple>\${list(\${body},x)}</simple></setBody><convertBodyTo type="String"/><to uri="bean:seen"/>
     </route>`,
    { files: { 'in/a.txt': 'Größe' } },
  );
  await engine.idle();
  expect(bodies).toEqual(['[Größe, x]']);
});

test('an exception prints with its whole Java name', async () => {
  const steps = `<doTry><throwException exceptionType="java.io.IOException" message="full"/>
    <doCatch><exception>java.lang.Exception</exception>
      <setBody><simple>\${exception} / \${exception.toString()}</simple></setBody>
    </doCatch></doTry>`;
  expect(await through(steps, {}, '')).toBe('java.io.IOException: full / java.io.IOException: full');
});
