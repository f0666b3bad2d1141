import fc from 'fast-check';
import iconv from 'iconv-lite';
import { originOf } from '../../src/base/record-origin';
import { loadError } from '../support/engine';
import { read, stepsOn } from './support';

const MAPS = '<csv useMaps="true"/>';
const CLEAN = 'no,firm,postcode\n1,"Müller, Söhne",01001\n2,Café Nord,20095\n';
const FIRMS = [
  { no: '1', firm: 'Müller, Söhne', postcode: '01001' },
  { no: '2', firm: 'Café Nord', postcode: '20095' },
];
const separatedBy = (mark: string) => CLEAN.replace(/,(?! )/g, mark);

test.each<[string, string | Buffer]>([
  ['a clean file', CLEAN],
  ['a byte-order mark', `\ufeff${CLEAN}`],
  ['UTF-16 with tabs', iconv.encode(separatedBy('\t'), 'utf16le', { addBOM: true })],
  ['UTF-16 with no mark', iconv.encode(CLEAN, 'utf16be')],
  ['windows-1252', iconv.encode(CLEAN, 'windows-1252')],
  ['CR LF', CLEAN.replaceAll('\n', '\r\n')],
  ['CR', CLEAN.replaceAll('\n', '\r')],
  ['mixed line ends and none at the end', CLEAN.replace('\n', '\r\n').trimEnd()],
  ['semicolons', separatedBy(';')],
  ['semicolons and a bare comma', separatedBy(';').replaceAll('"', '')],
  ['bars', separatedBy('|')],
  ['a sep= line', `sep=~\r\n${separatedBy('~')}`],
  ['a space after each separator', separatedBy(', ')],
  ['spaces around everything', separatedBy(' , ').replaceAll('\n', ' \n')],
  ['tabs and padding', separatedBy(' \t ')],
  ['a separator at the end of each line', CLEAN.replaceAll('\n', ',\n')],
  ['blank rows', `\n\n${CLEAN.replace('01\n', '01\n\n  \n')},,\n,,\n\n`],
  ['a title', `Firms of March\n${CLEAN}`],
  ['a padded title over semicolons', `Firms, March;;\n;;\n${separatedBy(';')}`],
  ['export details', `Exported:,2026-03-04\nBy,shop\n\n${CLEAN}`],
  ['a repeated header', CLEAN.replace('2,C', 'no,firm,postcode\n2,C')],
])('%s gives the same objects', async (_, content) => {
  expect(await read(MAPS, content)).toEqual(FIRMS);
});

test('without a header, rows are lists of text, as ragged and padded as they come', async () => {
  expect(await read('<csv/>', 'a,b\n01, 2 ,3\n\n5" nail\n')).toEqual([['a', 'b'], ['01', ' 2 ', '3'], ['5" nail']]);
  expect(await read('<csv/>', '')).toEqual([]);
});

test.each([
  ['Nord;12,50\nSüd;7,25\n', ['Nord', '12,50']],
  ['1,x,a;b\n', ['1', 'x', 'a;b']],
  ['plain\nsome;thing\nmore;things\n', ['plain']],
  ['a, "b, c"\n', ['a', 'b, c']],
])('the separator of %j is evident', async (content, first) => {
  expect((await read('<csv/>', content))[0]).toEqual(first);
});

test('empty cells between tabs stay where they are', async () => {
  expect(await read('<tsv useMaps="true"/>', 'a\tb\tc\n\t\t"x"\n"y"\t\t\n')).toEqual([
    { a: '', b: '', c: 'x' },
    { a: 'y', b: '', c: '' },
  ]);
});

test.each<[string, string | Buffer, RegExp]>([
  ['two separators', 'a,b;c\nd,e;f\n', /^in:1: .*"," or by ";"; set delimiter/],
  ['a header or a title', 'name\nNord,Leeds\n', /^in:1: .*line 1, or on line 2 .*headerLine/],
  ['one column of decimal commas', 'amount\n12,50\n', /headerLine/],
  ['a name twice', 'a,b, a\n1,2,3\n', /^in:1:3: columns 1 and 3 are both called "a"; .*header/],
  ['a row too long', 'a,b\n"1\r\n\r\n",2\n3,4,x\n', /^in:5:3: "x" is in cell 3, but the header has 2/],
  ['a header too short', 'a,b\nx,y,z\nx,y,z\n', /^in:2:3: /],
  ['a file cut off', 'a,b,c\n1,2,3\n4,5', /^in:3:3: c: the row ends after 2 of 3 cells; set allowShortRows/],
  ['group names over the header', 'firm,,order,,x\na,b,c,d,e\n', /^in:2:2: .*allowMissingColumnNames, or headerLine/],
  ['a row of totals', 'firm,amount\nNord,1\nTotal,1\n\n', /^in:3: .*footerRows/],
  ['a quote never closed', 'a,b\n1,2\n3,"x\n4,5\n', /^in:3:2: b: a quote opens here and is never closed/],
  ['a lost quote that swallows a row', 'a,b,c\n1,"x,2\n3,"y",4\n', /^in:2:2: b: text follows a closing quote/],
  ['nothing', '', /^in: the input is empty/],
  ['Cyrillic', iconv.encode('a,b\n1,Москва\n', 'windows-1251'), /not UTF-8.*set the charset option/],
  ['Polish', iconv.encode('a,b\n1,Wrocław\n', 'windows-1250'), /not UTF-8.*set the charset option/],
  ['damaged UTF-8', Buffer.concat([Buffer.from('a,b\näö,'), Buffer.of(0xeb, 10)]), /0xEB at offset 9/],
  ['an old workbook', Buffer.from('d0cf11e0a1b11ae10000', 'hex'), /old Excel workbook \(\.xls\)/],
  ['a zip archive', 'PK\x03\x04....', /unmarshal it with zipFile or excel/],
])('%s is an error that says where and what to do', async (_, content, message) => {
  await expect(read(MAPS, content)).rejects.toThrow(message);
});

test.each<[string, string | Buffer, unknown]>([
  ['useMaps="true" delimiter=";"', 'a,b;c\nd,e;f\n', [{ 'a,b': 'd,e', c: 'f' }]],
  ['useMaps="true" headerLine="2"', 'name\na,b\n1,2\n', [{ a: '1', b: '2' }]],
  ['useMaps="true" header="x,y" skipHeaderRecord="true"', 'a,a\n1,2\n', [{ x: '1', y: '2' }]],
  ['useOrderedMaps="true" header="x,y"', '1,2\n', [{ x: '1', y: '2' }]],
  ['skipHeaderRecord="true"', 'a,b\n1,2\n', [['1', '2']]],
  ['useMaps="true" allowShortRows="true"', 'a,b\n1\n', [{ a: '1', b: null }]],
  ['useMaps="true" allowMissingColumnNames="true"', ',b,c\n0,x,y\n', [{ column1: '0', b: 'x', c: 'y' }]],
  ['useMaps="true" footerRows="2"', 'a,b\nx,1\nTotal,1\n\nEnd\n', [{ a: 'x', b: '1' }]],
  ['useMaps="true" footerRows="0"', 'a,b\nTotal,1\n', [{ a: 'Total', b: '1' }]],
  ['useMaps="true" ignoreSurroundingSpaces="false"', 'a \n x \n', [{ a: ' x ' }]],
  ['useMaps="true"', 'a\n" x "\n', [{ a: ' x ' }]],
  [
    'useMaps="true" commentMarker="#"',
    'a,b,c,d\n# "x"\n" x ", x , "y" ,"""z"\n',
    [{ a: ' x ', b: 'x', c: 'y', d: '"z' }],
  ],
  ['charset="windows-1251"', iconv.encode('Москва', 'windows-1251'), [['Москва']]],
  ['trim="true" nullString="NULL" trailingDelimiter="true"', '" a ",NULL,\n', [['a', null]]],
  [`quote="'" escape="\\" commentMarker="#"`, "# x\n'a\\'b',#\n", [["a'b", '#']]],
  ['quoteDisabled="true"', '"a,b"\n', [['"a', 'b"']]],
  ['ignoreEmptyLines="false"', 'a\n\nb\n', [['a'], [''], ['b']]],
  ['format="TDF"', 'a,b\tc\n', [['a,b', 'c']]],
])('%s', async (options, content, expected) => {
  expect(await read(`<csv ${options}/>`, content)).toEqual(expected);
});

test('a column called __proto__ is data', async () => {
  const [record] = await read(MAPS, '__proto__,constructor\nx,y\n');
  expect(Object.entries(record)).toEqual([
    ['__proto__', 'x'],
    ['constructor', 'y'],
  ]);
  expect(Object.getPrototypeOf(record)).toBe(Object.prototype);
});

test('the header can be captured before a stream is read', async () => {
  const { run } = await stepsOn(`<unmarshal><csv useMaps="true" lazyLoad="true" captureHeaderRecord="true"/></unmarshal>
    <setBody><header>CamelCsvHeaderRecord</header></setBody>`);
  expect(await run(`\ufeff${CLEAN}`)).toEqual(['no', 'firm', 'postcode']);
});

test('cells and lines survive wherever the pieces of a large file are cut', async () => {
  const cell = fc.string({ unit: fc.constantFrom('a', 'ü', '😀', '"', ',', ';', ' ', '\n', '\r\n'), maxLength: 12 });
  const samples = fc.sample(fc.tuple(cell, cell), { seed: 7, numRuns: 9000 });
  const rows = samples.map((cells, index) => [String(index), ...cells]);
  const texts = rows.map((cells) => `${cells.map((text) => `"${text.replaceAll('"', '""')}"`).join()}\r\n`);
  let line = 1;
  const lines = texts.map((text) => (line += text.split('\n').length - 1) - text.split('\n').length + 1);
  const { run } = await stepsOn('<unmarshal><csv/></unmarshal>');
  for (const body of [texts.join(''), Buffer.from(texts.join(''))]) {
    const records: unknown[] = await run(body);
    expect(JSON.stringify(records)).toBe(JSON.stringify(rows));
    expect(records.map((record) => originOf(record)!.line)).toEqual(lines);
  }
});

test.each([
  ['delimiter=""', 'delimiter cannot be empty'],
  ['quote="ab"', 'quote is one character'],
  ['charset="klingon"', 'unknown charset'],
  ['formatRef="x"', 'set delimiter'],
])('%s is refused at load', async (options, message) => {
  expect(await loadError(`<route><from uri="direct:in"/><unmarshal><csv ${options}/></unmarshal></route>`)).toContain(
    message,
  );
});

test('one record without a header does not pass as an empty table', async () => {
  await expect(read(MAPS, 'Café Nord,20095\n\n')).rejects.toThrow('in:1: the only row looks like data');
  await expect(read(MAPS, 'Nord,post@nord.example')).rejects.toThrow('the only row looks like data');
  expect(await read(MAPS, 'firm,postcode\n')).toEqual([]);
  expect(await read(MAPS, 'firm,2026\nNord,3\n')).toEqual([{ firm: 'Nord', 2026: '3' }]);
  expect(await read('<csv useMaps="true" headerLine="1"/>', 'firm,2026\n')).toEqual([]);
});

test.each([
  [1, 'useMaps="true" captureHeaderRecord="true"', 'Nord,Hamburg'],
  [1, 'header="firm,city" skipHeaderRecord="true"', 'Nord,Hamburg'],
  [0, 'header="firm,2026" skipHeaderRecord="true"', 'Firm, 2026'],
  [0, 'useMaps="true" headerLine="1"', 'firm,city'],
])('a lone row gives %d warnings with %s', async (count, options, text) => {
  const { run, logs } = await stepsOn(`<unmarshal><csv ${options}/></unmarshal>`);
  expect(await run(Buffer.from(text), { CamelFileName: 'in' })).toEqual([]);
  const warnings = logs.filter(({ level }) => level === 'warn').map(({ message }) => message);
  expect(warnings).toEqual(Array(count).fill(expect.stringContaining('in: the only row is taken for the header')));
});
