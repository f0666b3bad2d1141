import type { Input } from '../input';
import { formatSettings } from '../settings';
import { hasHeaderRow, usesMaps } from '../table/options';
import { tableRecords } from '../table/read';
import type { Row } from '../table/row';
import type { CsvOptions, Dialect } from './options';
import { findSeparator, hasSpaceAfterSeparators, type Sample } from './separator';
import { ShortcutParser } from './shortcut';

const SAMPLE_SIZE = 1 << 15;
/** Excel's way to name the separator. */
const SEPARATOR_LINE = /^"?sep=([^\r\n])"?\1*(?:\r\n?|\n)/i;

/** Sets up a parser for what the start of a file shows, and gives the text that it is to begin with. */
function begin(
  head: string,
  isWhole: boolean,
  options: CsvOptions,
  dialect: Dialect,
  input: Input,
): [ShortcutParser, string] {
  const [separatorLine = '', named] = SEPARATOR_LINE.exec(head) ?? [];
  const text = head.slice(separatorLine.length);
  const firstLine = named === undefined ? 1 : 2;
  const hasHeader = hasHeaderRow(options);
  const sample: Sample = { text, isWhole, firstLine, headerLine: options.headerLine, hasHeader };
  const delimiter = named ?? dialect.delimiter ?? findSeparator(sample, dialect, input);
  const trims =
    options.ignoreSurroundingSpaces ??
    (options.trim || hasHeader || usesMaps(options) || hasSpaceAfterSeparators(sample, dialect, delimiter));
  return [new ShortcutParser({ ...dialect, delimiter, trims }, firstLine), text];
}

async function* rowsOf(input: Input, options: CsvOptions, dialect: Dialect): AsyncGenerator<Row[]> {
  const { maxRecordSize } = input.engine.settings(formatSettings);
  let parser: ShortcutParser | undefined;
  let head = '';
  for await (let text of input.texts()) {
    if (!parser) {
      head += text;
      if (head.length < SAMPLE_SIZE) continue;
      [parser, text] = begin(head, false, options, dialect, input);
    }
    yield parser.write(text);
    if (parser.pending <= maxRecordSize) continue;
    throw input.error(
      `the row has more than ${maxRecordSize} bytes; look for a quote that is never closed, or raise guanaco.formats.maxRecordSize`,
      { line: parser.line },
    );
  }
  if (!parser) {
    [parser, head] = begin(head, true, options, dialect, input);
    yield parser.write(head);
  }
  yield parser.end();
}

async function* withCellOptions(batches: AsyncIterable<Row[]>, options: CsvOptions): AsyncGenerator<Row[]> {
  const { trim, nullString, trailingDelimiter } = options;
  for await (const rows of batches) {
    for (const { cells } of rows) {
      if (trailingDelimiter && cells.at(-1) === '') cells.pop();
      cells.forEach((cell, index) => {
        const text = trim ? (cell as string).trim() : cell;
        cells[index] = text === nullString ? null : text;
      });
    }
    yield rows;
  }
}

export function csvRecords(
  input: Input,
  options: CsvOptions,
  dialect: Dialect,
  onHeader?: (names: readonly string[]) => void,
): AsyncGenerator<unknown[]> {
  const rows = rowsOf(input, options, dialect);
  const changesCells = options.trim || options.trailingDelimiter || options.nullString !== undefined;
  return tableRecords(changesCells ? withCellOptions(rows, options) : rows, { ...options, onHeader }, input);
}
