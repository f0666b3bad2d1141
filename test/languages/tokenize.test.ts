import { Readable } from 'node:stream';
import fc from 'fast-check';
import { encodeText } from '../../src/base/charset';
import { Content } from '../../src/engine/message/content';
import { PairCutter } from '../../src/languages/tokenize/pairs';
import { SeparatorCutter, separatorOf } from '../../src/languages/tokenize/separator';
import { loadError, startEngine } from '../support/engine';
import { until } from '../support/wait';

const route = (expression: string, more = '') =>
  `<route xmlns:o="urn:o"><from uri="direct:in"/><split streaming="true" ${more}>${expression}<to uri="bean:seen"/></split></route>`;

async function split(expression: string, body: unknown, headers = {}) {
  const { engine, bodies } = await startEngine(route(expression));
  await engine.send('direct:in', body, headers);
  return bodies;
}

test.each([
  ['token="\\n"', '\na\r\n\n b \n', ['a\r', '', ' b ']],
  ['token="\\r\\n|\\n"', 'a\r\nb\nc', ['a', 'b', 'c']],
  ['token=" "', 'a b', ['a', 'b']],
  ['token="|"', 'ab|c', ['ab', 'c']],
  ['token="\\|"', 'ab|c', ['ab', 'c']],
  ['token="."', 'ab.c', ['ab', 'c']],
  ['token="\\s*;\\s*" regex="true"', 'a ; b;c', ['a', 'b', 'c']],
  ['token="(?m)(?=^H)" regex="true"', 'H1\nxH\nH2', ['H1\nxH\n', 'H2']],
  ['token="(?=😀)" regex="true"', '😀a😀b', ['😀a', '😀b']],
  ['token="${header.by}"', 'a.+b', ['a', 'b']],
  ['token="," skipFirst="true"', 'h,a,b', ['a', 'b']],
  ['token="\\n" group="2" skipFirst="true"', 'h\na\nb\nc', ['a\nb', 'c']],
  ['token="," group="${header.size}" groupDelimiter="+"', 'a,b,c', ['a+b', 'c']],
  ['token="[" endToken="]"', 'x[a]y[][b]', ['a', '', 'b']],
  ['token="&lt;a>" endToken="&lt;/a>" includeTokens="true"', '<r><a>1</a> <a>2</a></r>', ['<a>1</a>', '<a>2</a>']],
  ['token="," headerName="list"', 'body', ['x', 'y']],
  ['token=","', '', []],
  ['token="a" xml="true"', '', []],
  ['token="&lt;a>" xml="true" group="2"', '<r><a>1</a> <a/><a>3</a></r>', ['<a>1</a><a/>', '<a>3</a>']],
  ['token="a" xml="true" inheritNamespaceTagName="r"', '<r xmlns="u"><a/></r>', ['<a xmlns="u"/>']],
  ['token="a" xml="true" inheritNamespaceTagName="*"', '<r><h/><a/><a/></r>', ['<r><h/><a/></r>', '<r><h/><a/></r>']],
])('tokenize %s', async (options, body, parts) => {
  expect(await split(`<tokenize ${options}/>`, body, { by: '.+', size: 2, list: 'x,y' })).toEqual(parts);
});

test.each([
  ['', ['<a xmlns="urn:o">1<b t=">">&amp;</b></a>', '<a xmlns="urn:o"/>', '<a xmlns="urn:o"><![CDATA[<]]></a>']],
  ['mode="u"', ['1<b t=">">&amp;</b>', '', '<![CDATA[<]]>']],
  ['mode="t" group="3"', ['<group>1&amp;&lt;</group>']],
  [
    'mode="w" group="3"',
    ['<r xmlns="urn:o"><g><a>1<b t=">">&amp;</b></a><a/></g></r>', '<r xmlns="urn:o"><g><a><![CDATA[<]]></a></g></r>'],
  ],
])('xtokenize %s', async (options, parts) => {
  const body = '<r xmlns="urn:o"><g><a>1<b t=">">&amp;</b></a><a/></g><g><a><![CDATA[<]]></a><a xmlns=""/></g></r>';
  expect(await split(`<xtokenize ${options}>//o:a</xtokenize>`, body)).toEqual(parts);
});

test.each([
  ['<tokenize token="(" regex="true"/>', 'is not valid'],
  ['<tokenize token="a" endToken="b" xml="true"/>', 'either xml or endToken'],
  ['<tokenize token="a b" xml="true"/>', 'the name of an element'],
  ['<tokenize token="," group="0"/>', 'at least 1'],
  ['<xtokenize>//a[1]</xtokenize>', 'not a path of element names'],
])('%s is refused at load', async (expression, message) => {
  expect(await loadError(route(expression))).toContain(message);
});

test('a text that is cut off fails', async () => {
  await expect(split('<tokenize token="[" endToken="]"/>', '[a][b')).rejects.toThrow('cut off');
  await expect(split('<tokenize token="a" xml="true"/>', '<r><a/><a>')).rejects.toThrow('cut off');
});

test.each([3, 40_000])('a record that fails is reported with its line, after %i others', async (count) => {
  const seen = (body: string) => {
    if (body.includes('bad')) throw new Error('no such article');
  };
  const files = { 'in/a.xml': `<r>\r\n${'<a>1</a>\r\n'.repeat(count)}  <a>bad</a></r>` };
  const routes = route('<tokenize token="a" xml="true"/>').replace('direct:in', 'file:in?quietTime=0');
  const { engine, logs } = await startEngine(routes, { files, beans: { seen } });
  const expected = `no such article (in the record at in/a.xml:${count + 2}:5)`;
  await until(() => logs.some(({ level }) => level === 'error'));
  expect(logs.find(({ level }) => level === 'error')!.message).toContain(expected);
  expect(JSON.stringify(await engine.failed.list())).toContain(expected);
});

test('a large body is decoded by its declaration and cut in pieces', async () => {
  const records = Array.from({ length: 300 }, (_, n) => `<a n="${n}">${'ä'.repeat(1000)}</a>`);
  for (const charset of ['ISO-8859-1', 'UTF-16', 'UTF-8']) {
    const bytes = encodeText(`<?xml version="1.0" encoding="${charset}"?><r>${records.join('\n')}</r>`, charset);
    expect(await split('<tokenize token="a" xml="true"/>', bytes)).toEqual(records);
  }
});

test('an endless body is read only as far as its parts are taken, and closed after a failure', async () => {
  let isClosed = false;
  class Endless extends Content {
    bytes(): Buffer {
      throw new Error('read whole');
    }
    stream() {
      return new Readable({
        read() {
          this.push('a line\n'.repeat(100));
        },
      }).on('close', () => (isClosed = true));
    }
  }
  let count = 0;
  const seen = () => {
    if (++count === 250) throw new Error('enough');
  };
  const { engine } = await startEngine(route('<tokenize token="\\n"/>', 'stopOnException="true"'), { beans: { seen } });
  await expect(engine.send('direct:in', new Endless())).rejects.toThrow('enough');
  await new Promise(setImmediate);
  expect([count, isClosed]).toEqual([250, true]);
});

test('the parts do not depend on where the pieces end', () => {
  const cutters = [
    ...[',', ',;', ',+', ';|;,', '(?=;)', '(?<=,)'].map(
      (token) => () => new SeparatorCutter(separatorOf(token, true, false), 1e6, undefined),
    ),
    () => new PairCutter({ start: ',,', end: ';a', includeTokens: false }, 1e6, undefined),
  ];
  const texts = fc
    .array(fc.constantFrom(',', ';', 'a', 'x'.repeat(400)), { maxLength: 40, size: 'max' })
    .map((all) => all.join(''));
  fc.assert(
    fc.property(fc.constantFrom(...cutters), texts, fc.constantFrom(1, 3, 700), (newCutter, start, size) => {
      const text = `${start};a`;
      const [whole, pieces] = [text.length, size].map((step) => {
        const cutter = newCutter();
        const parts = [];
        for (let at = 0; at < text.length; at += step) parts.push(...cutter.write(text.slice(at, at + step)));
        return [...parts, ...cutter.end()];
      });
      expect(pieces).toEqual(whole);
    }),
    { seed: 7, numRuns: 200 },
  );
});
