import { suggest } from '../../base/suggest';
import type { Input } from '../input';
import type { RecordReader } from '../records';
import { hasHeaderRow, usesMaps } from '../table/options';
import { tableRecords } from '../table/read';
import { isBlankRow, type Row } from '../table/row';
import type { ExcelOptions } from './options';
import { sheetRows } from './sheet';
import { openWorkbook, type Sheet, type Workbook } from './workbook';

async function hasData(sheet: Sheet, workbook: Workbook, input: Input): Promise<boolean> {
  for await (const rows of sheetRows(sheet, workbook, input)) if (!rows.every(isBlankRow)) return true;
  return false;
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
  const used: Sheet[] = [];
  for (const sheet of visible) if (await hasData(sheet, workbook, input)) used.push(sheet);
  if (used.length <= 1) return used[0] ?? workbook.sheets[0];
  throw input.error(
    `the workbook has the sheets ${used.map(({ name }) => `"${name}"`).join(', ')}; set sheet to the one to read`,
  );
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
