import fc from 'fast-check';
import { stepsOn, streamOf, write, written } from './support';

const FIRMS = [
  { no: 1, firm: 'Nord, "Ltd"' },
  { firm: 'Süd', no: 2n ** 60n, since: new Date(0) },
];

test.each<[string, unknown, string]>([
  [
    'useMaps="true"',
    FIRMS,
    'no,firm,since\r\n1,"Nord, ""Ltd""",\r\n1152921504606846976,Süd,1970-01-01T00:00:00.000Z\r\n',
  ],
  ['header="firm" recordSeparator="\\n"', FIRMS, 'firm\n"Nord, ""Ltd"""\nSüd\n'],
  ['header="b,a" skipHeaderRecord="true" delimiter=";"', new Map([['a', 1]]), ';1\r\n'],
  ['header="a"', [], 'a\r\n'],
  ['', { a: 1, b: 2 }, '1,2\r\n'],
  ['', ['one', 'row'], 'one,row\r\n'],
  ['', [[' a', 'b\nc'], [true]], '" a","b\nc"\r\ntrue\r\n'],
  ['quoteMode="ALL"', [1, '', null], '"1","",""\r\n'],
  ['quoteMode="NON_NUMERIC" nullString="NULL"', [1, 'a', null], '1,"a",NULL\r\n'],
  ['quoteMode="NONE" trailingDelimiter="true" recordSeparatorDisabled="true"', ['5"', 'b'], '5",b,'],
  ['byteOrderMark="true"', ['ü'], '\ufeffü\r\n'],
  ['escapeFormulas="false"', ['=A1'], '=A1\r\n'],
])('writes with %j', async (options, body, expected) => {
  expect(await written(`<csv ${options}/>`, body)).toBe(expected);
});

test('a formula is written as text; numbers and phone numbers stay as they are', async () => {
  const formulas = ['=1+1', '+SUM(A1)', '-A1', '@A1', '-1+cmd|x', '＝A1', '\t=A1'];
  const harmless = ['-7.25', '-1e-5', '+49 (30) 1234-56', '+1 555 0100 x12', '-', '-5 %', 'a=b'];
  const text = await written('<csv delimiter="~" quoteMode="NONE"/>', [...formulas, ...harmless, -3]);
  expect(text.trimEnd().split('~')).toEqual([...formulas.map((cell) => `'${cell}`), ...harmless, '-3']);
  expect(await written('<csv useMaps="true"/>', { '=A1': 1 })).toBe("'=A1\r\n1\r\n");
});

test('writes in the charset, and refuses a character that it lacks', async () => {
  expect(await write('<tsv charset="windows-1252"/>', ['€', 'a'])).toEqual(Buffer.of(0x80, 9, 0x61, 13, 10));
  await expect(write('<csv charset="ISO-8859-1"/>', ['€'])).rejects.toThrow('has no character "€"');
});

test.each<[string, unknown, string]>([
  ['', streamOf([{ a: 1 }, { a: 1, b: 2 }]), 'a record has b, which the first one lacked'],
  ['header="A"', [{ a: 1 }], 'none of the columns in header'],
  ['', [{ lines: [1] }], 'the column lines holds a list'],
  ['', 'a,b', 'unmarshal it first'],
  ['', [NaN], 'the number NaN'],
  ['quoteDisabled="true"', ['a,b'], 'needs quotes'],
])('refuses what would lose data: %j %#', async (options, body, message) => {
  await expect(write(`<csv ${options}/>`, body)).rejects.toThrow(message);
});

test('what is written reads back the same', async () => {
  const cell = fc.string({
    unit: fc.constantFrom('a', 'ü', '"', ',', ';', '|', '\t', ' ', '\n', '\r', '\\'),
    maxLength: 6,
  });
  const records = fc.sample(fc.record({ no: fc.nat().map(String), a: cell, b: cell }), { seed: 3, numRuns: 1200 });
  for (const options of ['', 'delimiter=";"', 'delimiter="\\t"', 'escape="\\"']) {
    const { run } = await stepsOn(
      `<marshal><csv useMaps="true" ${options}/></marshal><unmarshal><csv useMaps="true" ${options}/></unmarshal>`,
    );
    expect(JSON.stringify(await run(records))).toBe(JSON.stringify(records));
  }
});
