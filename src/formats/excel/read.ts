import { suggest } from '../../base/suggest';
import type { Input } from '../input';
import type { RecordReader } from '../records';
import { hasHeaderRow, usesMaps } from '../table/options';
import { tableRecords } from '../table/read';
import { filledCells, type Row } from '../table/row';
import type { ExcelOptions } from './options';
import { sheetRows } from './sheet';
import { openWorkbook, type Sheet, type Workbook } from './workbook';

const MOST_NOTES = 20;

/** Notes, such as a "Read me" sheet holds, are a few rows with one cell each. */
async function kindOf(sheet: Sheet, workbook: Workbook, input: Input): Promise<'empty' | 'notes' | 'table'> {
  let lines = 0;
  for await (const rows of sheetRows(sheet, workbook, input)) {
    for (const { length } of rows.map(filledCells)) if (length > 1 || (lines += length) > MOST_NOTES) return 'table';
  }
  return lines === 0 ? 'empty' : 'notes';
}

function namedSheet(wanted: string, { sheets }: Workbook, input: Input): Sheet {
  const loosely = (name: string): string => name.trim().normalize().toLowerCase();
  const sheet =
    sheets.find(({ name }) => name === wanted) ?? sheets.find(({ name }) => loosely(name) === loosely(wanted));
  if (sheet) return sheet;
  throw input.error(
    `the workbook has no sheet "${wanted}"${suggest(
      wanted,
      sheets.map(({ name }) => name),
    )}`,
  );
}

/** To read only the first of several would lose the others without a word. */
async function onlySheet(workbook: Workbook, input: Input): Promise<Sheet> {
  const visible = workbook.sheets.filter(({ isHidden }) => !isHidden);
  if (visible.length === 1) return visible[0];
  const found: Record<'empty' | 'notes' | 'table', Sheet[]> = { empty: [], notes: [], table: [] };
  for (const sheet of visible) found[await kindOf(sheet, workbook, input)].push(sheet);
  const names = (sheets: readonly Sheet[]): string => sheets.map(({ name }) => `"${name}"`).join(', ');
  const used = found.table.length > 0 ? found.table : found.notes;
  if (used.length > 1) throw input.error(`the workbook has the sheets ${names(used)}; set sheet to the one to read`);
  if (used !== found.notes && found.notes.length > 0) {
    const message = `${input.file ?? 'the workbook'}: reading the sheet ${names(used)}, and not the notes in ${names(found.notes)}`;
    input.engine.logger.warn({ exchangeId: input.exchange.id }, message);
  }
  return used[0] ?? workbook.sheets[0];
}

async function* trimmed(batches: AsyncIterable<Row[]>): AsyncGenerator<Row[]> {
  for await (const rows of batches) {
    for (const { cells } of rows)
      cells.forEach((cell, index) => typeof cell === 'string' && (cells[index] = cell.trim()));
    yield rows;
  }
}

export async function readExcel(input: Input, options: ExcelOptions, read: RecordReader): Promise<unknown> {
  const workbook = await openWorkbook(input, options.maxDecompressedSize);
  const sheet =
    options.sheet === undefined ? await onlySheet(workbook, input) : namedSheet(options.sheet, workbook, input);
  const trims = options.trim ?? (usesMaps(options) || hasHeaderRow(options));
  const records = (): AsyncGenerator<unknown[]> => {
    const rows = sheetRows(sheet, workbook, input);
    return tableRecords(trims ? trimmed(rows) : rows, { ...options, allowShortRows: true }, input);
  };
  return read(input, records, sheet.part.size);
}
