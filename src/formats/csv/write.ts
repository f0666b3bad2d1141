import { isDate } from 'node:util/types';
import { stringify } from 'csv-stringify/sync';
import { describeValue } from '../../engine/message/convert';
import type { Exchange } from '../../engine/message/exchange';
import { unwritable } from '../plain-data';
import { type Cell, outputRows } from '../table/write';
import type { CsvOptions, Dialect } from './options';

const ROWS_AT_ONCE = 500;
const STARTS_FORMULA = /^\s*[=+\-@＝＋－＠]/;
/** Numbers and phone numbers: with no name in them, they can call nothing and refer to nothing. */
const HARMLESS = /^\s*[+-][\d\s.,'()/%€$£-]*(?:(?<=\d)[eE][+-]?\d+|(?<=\d )(?:x|ext\.? ?)\d+)?$/;

/** How a cell is written, as the library takes it from a cast. */
type Written = { readonly value: string; readonly quoted: boolean };

function textOf(cell: Cell, { nullString = '', trim, escapeFormulas }: CsvOptions): string {
  if (cell === null) return nullString;
  if (typeof cell !== 'string') return isDate(cell) ? cell.toISOString() : cell.toString();
  const text = trim ? cell.trim() : cell;
  return escapeFormulas && STARTS_FORMULA.test(text) && !HARMLESS.test(text) ? `'${text}` : text;
}

function cellWriter(
  options: CsvOptions,
  { delimiter = ',', quote, escape, comment }: Dialect,
): (cell: Cell) => Written {
  const mode = quote === undefined ? 'NONE' : options.quoteMode;
  return (cell) => {
    const value = textOf(cell, options);
    const breaksRow = value.includes(delimiter) || /[\r\n]/.test(value);
    if (mode === 'NONE') {
      if (breaksRow) throw unwritable(`${describeValue(value)} has a separator or line break in it, and needs quotes`);
      return { value, quoted: false };
    }
    const isNumber = typeof cell === 'number' || typeof cell === 'bigint' || cell instanceof Number;
    const isAsked =
      mode === 'ALL' || (cell !== null && (mode === 'ALL_NON_NULL' || (mode === 'NON_NUMERIC' && !isNumber)));
    // A reader may drop padding, or take another separator for the file's.
    const isFragile = /^\s|\s$|[;\t]/.test(value) || value.includes(escape!) || value[0] === (comment ?? quote);
    return { value, quoted: breaksRow || isAsked || isFragile };
  };
}

export async function* csvTexts(exchange: Exchange, options: CsvOptions, dialect: Dialect): AsyncGenerator<string> {
  const { delimiter = ',', quote, escape, lineEnd } = dialect;
  const write = cellWriter(options, dialect);
  const textFor = (rows: Written[][]): string =>
    stringify(rows, {
      delimiter,
      quote: options.quoteMode === 'NONE' ? false : (quote ?? false),
      escape,
      record_delimiter: lineEnd || '\r\n',
      eof: lineEnd !== '',
      cast: { object: (cell) => ({ ...(cell as Written), quoted_empty: (cell as Written).quoted || undefined }) },
    });
  let rows: Written[][] = [];
  for await (const { cells } of outputRows(exchange, options)) {
    if (rows.length === ROWS_AT_ONCE) {
      yield textFor(rows) + (lineEnd ? '' : '\r\n');
      rows = [];
    }
    rows.push([...cells.map(write), ...(options.trailingDelimiter ? [{ value: '', quoted: false }] : [])]);
  }
  yield textFor(rows);
}
