import { originOf } from '../../src/base/record-origin';
import { loadError } from '../support/engine';
import { read, stepsOn, streamOf, written } from './support';

async function through(from: string, to: string, body: string) {
  const { run } = await stepsOn(`<unmarshal>${from}</unmarshal><marshal>${to}</marshal>`);
  return String(await run(body));
}

describe('json', () => {
  test.each(['<json/>', '<jsonLines/>'])('%s keeps long numbers, and __proto__ as data', async (format) => {
    const text = '{"id":9007199254740993,"rate":0.12345678901234567890123,"far":1e400,"__proto__":{"admin":true}}';
    expect((await through(format, format, text)).trim()).toBe(text);
    expect([await read(format, text)].flat()[0].admin).toBeUndefined();
  });

  test("writes in Jackson's layout, and says what it is", async () => {
    const body = { a: [1, { b: null }], c: {}, d: [], at: new Date(0), bytes: Buffer.from('hi') };
    expect(await written('<json prettyPrint="true"/>', body)).toBe(
      '{\n  "a" : [ 1, {\n    "b" : null\n  } ],\n  "c" : { },\n  "d" : [ ],\n  "at" : "1970-01-01T00:00:00.000Z",\n  "bytes" : "aGk="\n}',
    );
    expect(await written('<json include="NON_NULL"/>', streamOf([{ a: null, b: '' }, 2]))).toBe('[{"b":""},2]');
    expect(await written('<json/>', streamOf([]))).toBe('[]');
    const { run } = await stepsOn(
      '<marshal><json library="jackson"/></marshal><setBody><header>Content-Type</header></setBody>',
    );
    expect(await run({})).toBe('application/json');
  });

  test('refuses what JSON cannot hold', async () => {
    const loop: unknown[] = [];
    loop.push(loop);
    await expect(written('<json/>', { a: Infinity })).rejects.toThrow('the number Infinity');
    await expect(written('<json/>', loop)).rejects.toThrow('holds itself');
  });

  test.each([
    ['{\r\n "a": NaN}', 'in:2:7: this is not JSON: found "NaN"'],
    ['[1,]', 'in:1:4: this is not JSON: found "]"; expected a value'],
    ['{"a":1}\n{"a":2}', 'use jsonLines'],
    ['{"a":1', 'found the end'],
    ['['.repeat(100_000), 'not JSON'],
    [' ', 'the input is empty'],
  ])('says where the fault is %#', async (text, message) => {
    await expect(read('<json/>', text)).rejects.toThrow(message);
  });

  test('the items of a list know their place', async () => {
    const items = await read('<json/>', Buffer.from('\ufeff[1, "],\\"{",\r\n {"a":[{}]},\n\n[]]', 'utf16le'));
    expect(items.map((item: unknown) => originOf(item))).toMatchObject([
      undefined,
      undefined,
      { file: 'in', line: 2, column: 2 },
      { line: 4, column: 1 },
    ]);
  });

  test("unmarshalType gives instances of the project's class, or else plain objects", async () => {
    class Order {
      count = 0;
      twice() {
        return this.count * 2;
      }
    }
    const format = '<json useList="true" unmarshalType="com.example.Order"/>';
    const [order] = await read(format, '{"count":2,"__proto__":null}', { classes: { Order } });
    expect(order.twice()).toBe(4);
    expect(await read(format, '{"count":2}')).toEqual([{ count: 2 }]);
  });
});

test('JSON Lines counts its lines across pieces and line ends', async () => {
  const text = `${'{"a":1}\r\n'.repeat(70_000)}\r{"a":}`;
  await expect(read('<jsonLines/>', text)).rejects.toThrow('in:70002:6: this is not JSON');
});

describe('yaml', () => {
  test('keeps digits and leading zeros, and resolves aliases', async () => {
    const text =
      'base: &b {n: 0x10}\rmore: {<<: *b}\rzip: 01001\rid: 9007199254740993\rrate: 0.12345678901234567890\r__proto__: no\r';
    expect(await through('<yaml/>', '<json/>', text)).toBe(
      '{"base":{"n":16},"more":{"n":16},"zip":"01001","id":9007199254740993,"rate":0.12345678901234567890,"__proto__":"no"}',
    );
    expect(await read('<yaml/>', 'a: 1\n---\na: 2\n')).toEqual([{ a: 1 }, { a: 2 }]);
  });

  test('writes what every reader takes alike', async () => {
    const json = '{"country":"no","zip":"01001","id":9007199254740993,"rate":0.12345678901234567890,"n":1.5}';
    expect(await through('<json/>', '<yaml/>', json)).toBe(
      'country: "no"\nzip: "01001"\nid: 9007199254740993\nrate: 0.12345678901234567890\n"n": 1.5\n',
    );
    expect(await written('<yaml/>', streamOf([{ a: 1 }, { a: 2 }]))).toBe('- a: 1\n- a: 2\n');
  });

  test('refuses faults, a flood of aliases and a huge file', async () => {
    const flood = `a: &a [1]\nb: &b [${'*a,'.repeat(9)}]\nc: &c [${'*b,'.repeat(9)}]\nd: [${'*c,'.repeat(9)}]`;
    await expect(read('<yaml/>', 'a: 1\na: 2\n')).rejects.toThrow('in:2:1: this is not YAML');
    await expect(read('<yaml/>', flood)).rejects.toThrow('maxAliasesForCollections');
    await expect(read('<yaml/>', 'a: 12345', { properties: { 'guanaco.formats.maxYamlSize': 5 } })).rejects.toThrow(
      'maxYamlSize',
    );
  });
});

describe('jacksonXml', () => {
  test('reads attributes and children as text', async () => {
    const xml = `<o no="01" xmlns:i="http://www.w3.org/2001/XMLSchema-instance"><line>a</line><price unit="EUR">1.50</price>
      <line>b</line><note i:nil="true"/><__proto__>x</__proto__></o>`;
    expect(await through('<jacksonXml/>', '<json/>', xml)).toBe(
      '{"no":"01","line":["a","b"],"price":{"unit":"EUR","":"1.50"},"note":null,"__proto__":"x"}',
    );
    expect(await read('<jacksonXml useList="true"/>', '<all><o no="1"/></all>')).toEqual([{ no: '1' }]);
  });

  test('writes objects and lists', async () => {
    expect(await written('<jacksonXml/>', { a: '<&\r', line: [1, { b: null }] })).toBe(
      '<root><a>&lt;&amp;&#13;</a><line>1</line><line><b/></line></root>',
    );
    expect(
      await written('<jacksonXml rootName="firms" itemName="firm" prettyPrint="true"/>', streamOf([{ no: 1 }])),
    ).toBe('<firms>\n  <firm>\n    <no>1</no>\n  </firm>\n</firms>\n');
    await expect(written('<jacksonXml/>', { 'a><b': 1 })).rejects.toThrow('cannot be the name of an XML element');
    await expect(written('<jacksonXml/>', { a: '\x01' })).rejects.toThrow('control character');
  });
});

describe('the steps', () => {
  const NAMED = '<dataFormats><csv id="bars" delimiter="|"/></dataFormats>';

  test.each([
    '<marshal ref="bars"/>',
    '<marshal><custom ref="bars"/></marshal>',
    '<to uri="dataformat:bars:marshal"/>',
    '<to uri="dataformat:csv:marshal?delimiter=|"/>',
    '<marshal ref="own"/>',
  ])('%s', async (step) => {
    const own = { marshal: ({ body }: { body: number[] }) => `${body.join('|')}\r\n`, unmarshal() {} };
    const { run } = await stepsOn(step, { beans: { own } }, NAMED);
    expect(String(await run([1, 2]))).toBe('1|2\r\n');
  });

  test.each([
    ['<marshal/>', 'needs a data format'],
    ['<marshal ref="seen"/>', 'is no data format'],
    ['<marshal><bindy/></marshal>', 'use csv'],
    ['<to uri="dataformat:csv:marshal?useMap=true"/>', 'did you mean useMaps?'],
  ])('%s is refused at load', async (step, message) => {
    expect(await loadError(`<route><from uri="direct:in"/>${step}</route>`)).toContain(message);
  });

  test('a missing body is an error unless it is allowed', async () => {
    await expect((await stepsOn('<unmarshal><json/></unmarshal>')).run(null)).rejects.toThrow('allowNullBody');
    expect(await (await stepsOn('<unmarshal allowNullBody="true"><json/></unmarshal>')).run(null)).toBeNull();
  });

  test('the result can go to a variable', async () => {
    const { run } = await stepsOn(
      '<unmarshal variableReceive="v"><json/></unmarshal><setBody><simple>${body} ${variable.v}</simple></setBody>',
    );
    expect(await run('{"a":1}')).toBe('{"a":1} {a=1}');
  });
});
