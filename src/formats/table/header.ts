// Finds the header of a table among the rows that people put around it.
import { describeValue } from '../../engine/message/convert';
import type { Input } from '../input';
import { filledCells, isBlank, isBlankRow, type Row } from './row';

/** How many rows `headerIndex` wants to see, if the table has them. */
export const ROWS_SAMPLED = 30;

/** A title, or a detail such as `Exported:, 4 March`, fills fewer cells than this. */
const TABLE_WIDTH = 3;
const NUMBER_OR_DATE = /^[\d\s.,:/+-]+$/;
const ADDRESS = /^(?:[^\s@]+@[^\s@.]+\.[^\s@]+|https?:\/\/\S+)$/i;
const TOTAL = /^(?:(?:grand )?totals?|sum|summe|gesamt(?:summe)?|totale|totaal|suma|合計|合计):?$/i;

function isDetail(row: Row): boolean {
  const filled = filledCells(row);
  return filled.length === 1 || (filled.length < TABLE_WIDTH && String(filled[0]).trimEnd().endsWith(':'));
}

function isName(cell: unknown): boolean {
  return typeof cell === 'string' && !NUMBER_OR_DATE.test(cell);
}

/**
 * Which of the first rows is the header, or -1 if all are blank. Rows above it are passed over only if they are
 * evidently not part of the table: too narrow, and either single cells or set off by a blank line.
 */
export function headerIndex(rows: readonly Row[], input: Input): number {
  const first = rows.findIndex((row) => !isBlankRow(row));
  const width = Math.min(TABLE_WIDTH, Math.max(...rows.map((row) => filledCells(row).length)));
  const index = rows.findIndex((row) => filledCells(row).length >= width && !isDetail(row));
  if (index <= first || first < 0) return first;
  const above = rows.slice(0, index).filter((row) => !isBlankRow(row));
  const isSetOff = isBlankRow(rows[index - 1]);
  if (!isSetOff && !above.every(isDetail)) return first;
  if ((isSetOff || width === TABLE_WIDTH) && filledCells(rows[index]).every(isName)) return index;
  const [title, header] = [rows[first].line, rows[index].line];
  throw input.error(`the header may be on line ${title}, or on line ${header} under a title; set headerLine`, {
    line: title,
  });
}

/** The names in a header, without padding. A column that has none gets empty text. */
export function namesIn(header: Row, input: Input): string[] {
  const { cells, line, fault } = header;
  if (fault) throw input.error(`in the header, ${fault.reason}`, { line, column: fault.column });
  const names = cells.map((cell) => (isBlank(cell) ? '' : String(cell).trim()));
  const columns = new Map<string, number>();
  names.forEach((name, index) => {
    const earlier = columns.get(name);
    if (name === '' || earlier === undefined) return void columns.set(name, index + 1);
    throw input.error(
      `columns ${earlier} and ${index + 1} are both called ${describeValue(name)}; ` +
        'name the columns with header and skipHeaderRecord, or set headerLine if this is not the header',
      { line, column: index + 1 },
    );
  });
  return names;
}

/** Whether a row holds a number, a date, or a mail or web address, as few headers do. */
export function looksLikeData(row: Row): boolean {
  return filledCells(row).some((cell) => !isName(cell) || ADDRESS.test(String(cell).trim()));
}

/** Whether a row spells these names, in any letter case. */
export function spells(row: Row, names: readonly string[]): boolean {
  const plain = (cells: readonly unknown[]): string =>
    JSON.stringify(cells.map((cell) => String(cell).trim().toLowerCase()));
  return plain(filledCells(row)) === plain(names);
}

/** Whether a row starts with a word such as "Total" and has only numbers after it. */
export function isTotals(row: Row): boolean {
  const [label, ...rest] = filledCells(row);
  return typeof label === 'string' && TOTAL.test(label.trim()) && rest.length > 0 && !rest.some(isName);
}
