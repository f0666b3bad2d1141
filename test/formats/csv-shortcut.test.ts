import fc from 'fast-check';
import { RowParser } from '../../src/formats/csv/row-parser';
import { ShortcutParser } from '../../src/formats/csv/shortcut';

function rowsOf(parser: RowParser | ShortcutParser, pieces: string[]) {
  const rows = [...pieces.flatMap((piece) => parser.write(piece)), ...parser.end()];
  return rows.map((row) => ({ cells: row.cells, line: row.line, fault: row.fault, content: row.content() }));
}

test('the shortcut gives the rows, lines and faults that the library gives', () => {
  const token = fc.constantFrom(
    'a',
    'ü',
    ',',
    ',',
    '\t',
    ' ',
    '\u00a0',
    '\n',
    '\r\n',
    '\r',
    '"',
    ',"x",',
    ',"""y\r\n"\n',
    ',"",',
  );
  const pieces = fc.array(fc.string({ unit: token, maxLength: 6 }), { maxLength: 5 });
  fc.assert(
    fc.property(pieces, fc.constantFrom(',', '\t'), fc.boolean(), (texts, delimiter, trims) => {
      const syntax = { delimiter, trims, quote: '"', escape: '"', comment: undefined, lineEnd: '\n' };
      expect(rowsOf(new ShortcutParser(syntax, 1), texts)).toEqual(rowsOf(new RowParser(syntax, 1), [texts.join('')]));
    }),
    { seed: 11, numRuns: 3000 },
  );
});
