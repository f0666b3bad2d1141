import { read, row, stepsOn, streamOf, workbookOf, write, zipOf } from './support';

const MAPS = '<excel useMaps="true"/>';
const styled = (value: number | string) => `<c s="1"><v>${value}</v></c>`;
const cellOf = async (cell: string, book = {}) =>
  (await read('<excel/>', await workbookOf({ sheets: { A: row('x', cell) }, ...book })))[0][1];

test.each<[number | string, number, unknown]>([
  [14, 46085, '2026-03-04'],
  [22, 46085.5, '2026-03-04T12:00:00'],
  ['dd\\.mm\\.yyyy hh:mm', 46085.427083333336, '2026-03-04T10:15:00'],
  ['[$-407]mmmm', 59, '1900-02-28'],
  [14, 61, '1900-03-01'],
  [20, 0.75, '18:00:00'],
  ['[h]:mm', 1.5, '36:00:00'],
  ['00000', 1001, '01001'],
  ['00000\\-0000', 10011234, '01001-1234'],
  ['0.00" days"', 46085, 46085],
  ['[Red]#,##0.00\\ [$DM-407]', -7.25, -7.25],
  [0, 0.1 + 0.2, 0.3],
  [9, 0.19, 0.19],
])('the format %s makes %s into %j', async (format, value, expected) => {
  expect(await cellOf(styled(value), { formats: [format] })).toBe(expected);
});

test('the epoch of 1904 gives the same day, in a list and in a stream', async () => {
  const book = await workbookOf({
    sheets: { A: row('<c t="s"><v>0</v></c>') + row(styled(44623)) },
    strings: ['<x:t>day</x:t>'],
    formats: [14],
    date1904: true,
  });
  for (const lazyLoad of [false, true]) {
    const { run } = await stepsOn(
      `<unmarshal><excel useMaps="true" lazyLoad="${lazyLoad}"/></unmarshal><marshal><json/></marshal>`,
    );
    expect(String(await run(book))).toBe('[{"day":"2026-03-04"}]');
  }
});

test.each<[string, unknown]>([
  ['<c t="s"><v>0</v></c>', 'bold & plain\r'],
  ['<c><f>A1*2</f><v>42</v></c>', 42],
  ['<c t="str"><f>A1</f><v>01001</v></c>', '01001'],
  ['<c t="str"><f>""</f><v></v></c>', ''],
  ['<c t="b"><v>0</v></c>', false],
  ['<c t="d"><v>2026-03-04T00:00:00</v></c>', '2026-03-04'],
  ['<c><v>9007199254740993</v></c>', 9007199254740993n],
])('%s', async (cell, expected) => {
  const strings = [
    '<x:r><x:t>bold &amp; </x:t></x:r> <x:r><x:t>plain_x000D_</x:t></x:r><x:rPh><x:t>sound</x:t></x:rPh>',
  ];
  expect(await cellOf(cell, { strings })).toBe(expected);
});

test.each([
  ['<c t="e"><f>1/0</f><v>#DIV/0!</v></c>', 'in:1:2: the cell B1 holds the error #DIV/0!'],
  ['<c><f>A1</f><v/></c>', 'in:1:2: the cell B1 has a formula with no saved result'],
  ['<c t="s"><v>7</v></c>', 'a text that the workbook lacks'],
  [styled(60), 'not the date or number that its format says'],
  ['<c r="ZZZZZZ1"><v>1</v></c>', 'there is no cell ZZZZZZ1'],
])('%s is an error', async (cell, message) => {
  await expect(cellOf(cell, { formats: [14] })).rejects.toThrow(message);
});

test('a table under a title, away from the corner, with gaps and padding', async () => {
  const text = (at: string, value: string) => `<c r="${at}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const A = `<row r="1">${text('A1', 'Firms')}</row><row r="3">${text('B3', 'firm ')}${text('C3', 'city')}</row>
    <row r="4">${text('C4', ' Leeds')}</row><row r="5"><c r="B5" s="0"/></row><row r="9">${text('B9', 'Nord')}</row>`;
  expect(await read(MAPS, await workbookOf({ sheets: { A } }))).toEqual([
    { firm: null, city: 'Leeds' },
    { firm: 'Nord', city: null },
  ]);
});

test('of several sheets, the named one or the only table is read', async () => {
  const table = (value: number) => row('a', 'b') + row(value, value);
  const two = await workbookOf({ sheets: { March: table(3), April: table(4) } });
  expect(await read('<excel useMaps="true" sheet="april"/>', two)).toEqual([{ a: 4, b: 4 }]);
  await expect(read(MAPS, two)).rejects.toThrow('the sheets "March", "April"; set sheet');
  await expect(read('<excel sheet="Marhc"/>', two)).rejects.toThrow('did you mean March?');

  const { run, logs } = await stepsOn(`<unmarshal>${MAPS}</unmarshal>`);
  const one = await workbookOf({
    sheets: { 'Read me': row('Prices are net'), '.lists': table(1), Data: table(2), Sheet3: '' },
  });
  expect(await run(one)).toEqual([{ a: 2, b: 2 }]);
  expect(logs.find(({ level }) => level === 'warn')?.message).toContain('not the notes in "Read me"');
});

test('what is no workbook is refused by name', async () => {
  const book = await workbookOf({ sheets: { A: row(1) } });
  await expect(read(MAPS, Buffer.from('d0cf11e0a1b11ae10000', 'hex'))).rejects.toThrow('old Excel workbook (.xls)');
  await expect(read(MAPS, await zipOf({ 'content.xml': '<a/>' }))).rejects.toThrow('(.ods)');
  await expect(read(MAPS, 'a,b\n1,2\n')).rejects.toThrow('not an Excel workbook (.xlsx): it starts with "a,b');
  await expect(read(MAPS, book.subarray(0, 500))).rejects.toThrow('damaged or cut off');
  await expect(read('<excel maxDecompressedSize="100"/>', book)).rejects.toThrow('raise maxDecompressedSize');
});

test('a written workbook keeps text as text and every digit', async () => {
  const record = { text: '=A1 <&> _x0041_\x01\r\n.', code: '01001', count: -3, paid: true, none: null };
  const typed = {
    id: 2n ** 60n,
    at: new Date('2026-03-04T10:15:00Z'),
    price: '19.90',
    exact: '1234567890.1234567',
    day: '2026-03-04',
  };
  const format = '<excel useMaps="true" sheet="A &amp; B" numberColumns="price,exact" dateColumns="day"/>';
  expect(await read(format, await write(format, streamOf([{ ...record, ...typed }])))).toEqual([
    {
      ...record,
      id: '1152921504606846976',
      at: '2026-03-04T10:15:00',
      price: 19.9,
      exact: typed.exact,
      day: typed.day,
    },
  ]);
});

test.each([
  [{ a: 'x'.repeat(40_000) }, 'Excel allows 32767'],
  [{ day: '2026-02-30' }, 'not an ISO date'],
])('what a sheet cannot hold is refused %#', async (record, message) => {
  await expect(write('<excel dateColumns="day"/>', [record])).rejects.toThrow(message);
});

test('cells far to the right count against the limit of a list', async () => {
  const book = await workbookOf({ sheets: { A: row('<c r="XFD1"><v>1</v></c>').repeat(5) } });
  const properties = { 'guanaco.formats.maxRecords': 1000 };
  await expect(read('<excel/>', book, { properties })).rejects.toThrow('lazyLoad');
});
