import { isDate } from 'node:util/types';
import { dateSerial } from '../../base/date-serial';
import { describeValue } from '../../engine/message/convert';
import type { Exchange } from '../../engine/message/exchange';
import { PrintedNumber } from '../../engine/message/printed-number';
import { encoded } from '../output';
import { unwritable } from '../plain-data';
import { type Cell, outputRows } from '../table/write';
import { escapeXml, NOT_XML } from '../xml/escape';
import { pack } from '../zip/pack';
import type { ExcelOptions } from './options';
import { columnLetters, MOST_COLUMNS, MOST_ROWS } from './references';
import { DECLARATION, MAIN, SHEET_PART, skeleton, STYLE } from './skeleton';

const LONGEST_TEXT = 32_767;
const MOST_DIGITS = 15;
const DECIMAL = /^-?\d+(?:\.\d+)?$/;
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?Z?$/;

/** Text is never a formula here, whatever it starts with. */
function textCell(reference: string, text: string, style = ''): string {
  if (text.length > LONGEST_TEXT)
    throw unwritable(`the cell ${reference} would have ${text.length} characters; Excel allows ${LONGEST_TEXT}`);
  const coded = text
    .replace(/_(?=x[\da-f]{4}_)/gi, '_x005F_')
    .replace(NOT_XML, (character) => `_x${character.charCodeAt(0).toString(16).padStart(4, '0')}_`);
  return `<c r="${reference}"${style} t="inlineStr"><is><t xml:space="preserve">${escapeXml(coded)}</t></is></c>`;
}

/** What Excel would round or shift is written as text. */
function valueCell(reference: string, cell: Cell): string {
  if (cell === null) return '';
  if (typeof cell === 'string') return textCell(reference, cell);
  if (typeof cell === 'boolean') return `<c r="${reference}" t="b"><v>${Number(cell)}</v></c>`;
  if (isDate(cell)) {
    const serial = dateSerial(cell);
    if (serial === undefined) return textCell(reference, cell.toISOString());
    return `<c r="${reference}" s="${Number.isInteger(serial) ? STYLE.date : STYLE.timestamp}"><v>${serial}</v></c>`;
  }
  const text = cell.toString();
  const digits = text.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '');
  const isFraction = typeof cell === 'number' && !Number.isInteger(cell);
  return isFraction || digits.length <= MOST_DIGITS
    ? `<c r="${reference}"><v>${text}</v></c>`
    : textCell(reference, text);
}

function declared(cell: Cell, column: string, { numberColumns, dateColumns }: ExcelOptions): Cell {
  const isNumber = numberColumns.includes(column);
  if (typeof cell !== 'string' || !(isNumber || dateColumns.includes(column))) return cell;
  if (cell === '') return null;
  if (isNumber && DECIMAL.test(cell)) return new PrintedNumber(cell);
  const [, day, time = 'T00:00'] = (isNumber ? undefined : ISO_DATE.exec(cell)) ?? [];
  const date = new Date(`${day}${time}Z`);
  if (day && date.toJSON()?.startsWith(day)) return date;
  throw unwritable(
    `the column ${column} holds ${describeValue(cell)}, which is not ${isNumber ? 'a plain number' : 'an ISO date'}`,
  );
}

async function* sheetTexts(exchange: Exchange, options: ExcelOptions): AsyncGenerator<string> {
  yield `${DECLARATION}<worksheet xmlns="${MAIN}"><sheetFormatPr defaultColWidth="20" defaultRowHeight="15"/><sheetData>`;
  let line = 0;
  for await (const { cells, names, isHeader } of outputRows(exchange, options)) {
    if (++line > MOST_ROWS || cells.length > MOST_COLUMNS)
      throw unwritable(`a sheet holds ${MOST_ROWS} rows of ${MOST_COLUMNS} cells at most; write CSV instead`);
    const written = cells.map((cell, index) => {
      const reference = columnLetters(index) + line;
      if (isHeader) return textCell(reference, names[index], ` s="${STYLE.header}"`);
      return valueCell(reference, declared(cell, names[index], options));
    });
    yield `<row r="${line}">${written.join('')}</row>`;
  }
  yield '</sheetData></worksheet>';
}

export function workbookBytes(exchange: Exchange, options: ExcelOptions): AsyncIterable<Buffer> {
  const fixed = Object.entries(skeleton(options.sheet ?? 'Sheet1'));
  return pack([
    ...fixed.map(([name, xml]) => [name, encoded([DECLARATION, xml])] as const),
    [SHEET_PART, encoded(sheetTexts(exchange, options))],
  ]);
}
