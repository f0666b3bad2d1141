import { Readable } from 'node:stream';
import { Content } from '../../src/engine/message/content';
import { read, row, stepsOn, workbookOf } from './support';

const files = {
  'dao-config.yaml': `entities:
  Order: { orderNo: { type: int, unique: true }, postcode: string, amount: "decimal(12,2)", ordered: date }`,
};
const STORED = [{ orderNo: 1, postcode: '01001', amount: '-1234.50', ordered: '2026-03-04' }];
const HEADER = 'Order No; POSTCODE ;amount;ordered\n';
const MAPS = '<csv useMaps="true"/>';

async function load(format: string, content: string | Buffer, rest = '<to uri="dao:Order"/>') {
  const { run, engine, seen } = await stepsOn(`<unmarshal>${format}</unmarshal>${rest}`, { files });
  const error = await run(Buffer.from(content), { CamelFileName: 'in' }).then(() => undefined, String);
  const orders = await (await engine.getDaoFactory()).getDao('Order').findAll();
  const rejected = seen.map(({ body, properties }) => [body, (properties.CamelExceptionCaught as Error).message]);
  return { error, orders: orders.map((order) => order.toJSON()), rejected };
}

test.each<[string, () => string | Promise<Buffer>]>([
  [MAPS, () => `${HEADER}1;01001;-1.234,5;4.3.2026\n`],
  ['<csv/>', () => `${HEADER}１;01001;(1234.50);4 Mar 2026\n`],
  ['<json/>', () => JSON.stringify(STORED)],
  ['<jsonLines lazyLoad="true"/>', () => JSON.stringify(STORED[0])],
  ['<yaml/>', () => '- { orderNo: 1, postcode: 01001, amount: -1234.5, ordered: 2026-03-04 }'],
  [
    '<jacksonXml useList="true"/>',
    () => '<all><o orderNo="1" postcode="01001" amount="-1234.5" ordered="2026-03-04"/></all>',
  ],
  [
    '<excel useMaps="true" lazyLoad="true"/>',
    () =>
      workbookOf({
        sheets: {
          A: row(...HEADER.split(';')) + row(1, '<c s="1"><v>1001</v></c>', -1234.5, '<c s="2"><v>46085</v></c>'),
        },
        formats: ['00000', 14],
      }),
  ],
])('%s reaches the database through a split', async (format, content) => {
  const rest =
    format === '<csv/>' ? undefined : '<split streaming="true"><simple>${body}</simple><to uri="dao:Order"/></split>';
  expect(await load(format, await content(), rest)).toMatchObject({ error: undefined, orders: STORED });
});

test.each([
  ['1;01001;-1234.50;04/03/2026', 'dateOrder=dmy'],
  ['1;01001;-1234.50;46085', 'dateEpoch=1900'],
  ['1;01001;-1234.50;44623', 'dateEpoch=1904'],
  ['1,000;01001;-1234,50;2026-03-04', 'decimalSeparator=,'],
])('%s is refused until %s settles it', async (line, option) => {
  const refused = await load(MAPS, HEADER + line);
  expect(refused.error).toMatch(new RegExp(`in:2: .*set ${option.split('=')[0]}`));
  expect((await load(MAPS, HEADER + line, `<to uri="dao:Order?${option}"/>`)).orders).toMatchObject(STORED);
});

test('a column that the entity lacks is refused until it is ignored', async () => {
  const content = 'orderNo,Remarks\n1,x\n';
  expect((await load(MAPS, content)).error).toMatch(/in:2: .*Remarks: matches no property.*option ignore/);
  expect((await load(MAPS, content, '<to uri="dao:Order?ignore=Remarks"/>')).orders).toHaveLength(1);
});

describe.each([false, true])('bad records, with lazyLoad=%s', (lazyLoad) => {
  const content = 'orderNo,amount\r\n1,1\r\n2,2,2\r\n3,x\r\n1,4\r\n5,"5"5\r\n6,6\r\n';
  const format = (more = '') => `<csv useMaps="true" lazyLoad="${lazyLoad}" ${more}/>`;

  test('fail the file, and nothing is stored', async () => {
    const late = `orderNo\n${Array.from({ length: 12_000 }, (_, n) => `${n}\n`).join('')}1,2\n`;
    expect(await load(format(), late)).toMatchObject({ error: expect.stringContaining('in:12002:2: '), orders: [] });
  });

  test('go elsewhere, whether the format, a type or the database refuses them', async () => {
    const { error, orders, rejected } = await load(
      format('rejects="direct:rejects"'),
      content,
      '<to uri="dao:Order?rejects=direct:rejects"/>',
    );
    expect({ error, orders }).toMatchObject({ error: undefined, orders: [{ orderNo: 1 }, { orderNo: 6 }] });
    expect(rejected).toEqual([
      ['2,2,2\r\n', expect.stringMatching(/^in:3:3: /)],
      ['5,"5"5\r\n', expect.stringMatching(/^in:6:2: amount: /)],
      [{ orderNo: '3', amount: 'x' }, expect.stringMatching(/^in:4: .*amount/)],
      [{ orderNo: '1', amount: '4' }, expect.stringMatching(/^in:5: /)],
    ]);
  });

  test('leave once, though the records are read twice', async () => {
    const twice = '<split><simple>${body}</simple><log message="x"/></split>'.repeat(2);
    const { run, bodies } =
      await stepsOn(`<unmarshal><jsonLines lazyLoad="${lazyLoad}" rejects="direct:rejects"/></unmarshal>
      ${twice}<setBody><header>CamelUnmarshalRejected</header></setBody>`);
    expect(await run('{}\n{oops\n{}\n')).toBe(1);
    expect(bodies).toEqual(['{oops\n']);
  });
});

test('stored objects write back out as rows', async () => {
  const { run } = await stepsOn(
    '<to uri="dao:Order"/><to uri="dao:Order?operation=iterateAll"/><marshal><csv header="orderNo,postcode,amount,ordered"/></marshal>',
    { files },
  );
  expect(String(await run(STORED))).toBe('orderNo,postcode,amount,ordered\r\n1,01001,-1234.50,2026-03-04\r\n');
});

class Endless extends Content {
  pieces = 0;
  closed = false;

  constructor(private readonly line: string) {
    super();
  }

  bytes(): Buffer {
    throw new Error('read whole');
  }

  override stream() {
    return Readable.from(this.chunks(), { objectMode: false }).on('close', () => (this.closed = true));
  }

  private *chunks() {
    for (; ; this.pieces++) yield Buffer.from(this.line.repeat(4096));
  }
}

test.each(['csv', 'jsonLines'])(
  '%s reads no further than the steps have got, and closes its input when they fail',
  async (name) => {
    const body = new Endless('[1234567]\n');
    const { run } = await stepsOn(`<unmarshal><${name} lazyLoad="true"/></unmarshal>
    <split streaming="true" stopOnException="true"><simple>\${body}</simple><validate><simple>\${exchangeProperty.CamelSplitIndex} &lt; 5000</simple></validate></split>`);
    await expect(run(body)).rejects.toThrow('CamelSplitIndex');
    await new Promise(setImmediate);
    expect(body.pieces).toBeLessThan(8);
    expect(body.closed).toBe(true);
  },
);

test.each([
  ['<csv/>', 'body.maxSize', /lazyLoad="true".*guanaco.body.maxSize/],
  ['<json/>', 'body.maxSize', /JSON Lines.*guanaco.body.maxSize/],
  ['<jacksonXml/>', 'body.maxSize', /streaming="true".*guanaco.body.maxSize/],
  ['<jsonLines/>', 'formats.maxRecords', /lazyLoad="true".*guanaco.formats.maxRecords/],
])('%s past %s is refused with a pointer to streaming', async (format, limit, message) => {
  await expect(read(format, '1\n2\n3\n', { properties: { [`guanaco.${limit}`]: 2 } })).rejects.toThrow(message);
});

test.each(['<csv/>', '<jsonLines/>'])('%s refuses a record that never ends', async (format) => {
  const { run } = await stepsOn(`<unmarshal>${format}</unmarshal>`, {
    properties: { 'guanaco.formats.maxRecordSize': '100KB' },
  });
  await expect(run(new Endless('xxxxxxxx'))).rejects.toThrow('guanaco.formats.maxRecordSize');
});
