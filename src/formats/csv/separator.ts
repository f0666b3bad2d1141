// Works out what separates the cells of a file, from its first rows.
import type { Input } from '../input';
import { isBlankRow, type Row } from '../table/row';
import type { Dialect } from './options';
import { RowParser } from './row-parser';

const CANDIDATES = [',', ';', '\t', '|'];
const ROWS_JUDGED = 50;

/** The start of a file. */
export interface Sample {
  readonly text: string;
  readonly isWhole: boolean;
  readonly firstLine: number;
  /** The line on which the table starts, if the route says so. */
  readonly headerLine: number | undefined;
  readonly hasHeader: boolean;
}

interface Fit {
  readonly delimiter: string;
  readonly width: number;
  /** How many rows have that width. */
  readonly rows: number;
}

function sampleRows(sample: Sample, dialect: Dialect, delimiter: string, trims: boolean): Row[] {
  const parser = new RowParser({ ...dialect, delimiter, trims }, sample.firstLine);
  const rows = [...parser.write(sample.text), ...(sample.isWhole ? parser.end() : [])];
  return rows.filter((row) => row.line >= (sample.headerLine ?? 1) && !isBlankRow(row)).slice(0, ROWS_JUDGED);
}

/** The table that a separator makes of the sample, if it makes one. Only a header may have narrower rows above it. */
function fitOf(sample: Sample, dialect: Dialect, delimiter: string): Fit | undefined {
  const widths = sampleRows(sample, dialect, delimiter, true).map(({ cells, fault }) => (fault ? 0 : cells.length));
  const start = widths.findIndex((width) => width > 1);
  const table = widths.slice(start);
  if (start < 0 || (start > 0 && (!sample.hasHeader || table.length < 2))) return undefined;
  const wide = table.filter((width) => width > 1);
  if (start > 0 && wide.length * 2 <= table.length) return undefined;
  const fits = wide.map((width) => ({ delimiter, width, rows: wide.filter((other) => other === width).length }));
  return fits.reduce((best, fit) => (fit.rows > best.rows ? fit : best));
}

/** Of two separators that fit equally many rows, the evident one. */
function evident(first: Fit, second: Fit, { text, hasHeader }: Sample): Fit | undefined {
  const hasOnlyDecimalCommas = !/(?<!\d),|,(?!\d)/.test(text);
  if (first.delimiter === ',' && hasOnlyDecimalCommas) return second;
  if (first.width > second.width) return first;
  return hasHeader && second.width > first.width ? second : undefined;
}

export function findSeparator(sample: Sample, dialect: Dialect, input: Input): string {
  const present = CANDIDATES.filter((candidate) => sample.text.includes(candidate));
  if (present.every((candidate) => candidate === ',')) return ',';
  const fits = present.flatMap((candidate) => fitOf(sample, dialect, candidate) ?? []);
  const most = Math.max(...fits.map(({ rows }) => rows));
  const [first, ...others] = fits.filter(({ rows }) => rows === most);
  if (first === undefined) return ',';
  return others.reduce((best, other) => {
    const chosen = evident(best, other, sample);
    if (chosen) return chosen;
    const both = [best, other].map(({ delimiter }) => JSON.stringify(delimiter)).join(' or by ');
    throw input.error(`the cells may be separated by ${both}; set delimiter`, { line: sample.firstLine });
  }, first).delimiter;
}

/** Whether the file is written as `a, b, c`. */
export function hasSpaceAfterSeparators(sample: Sample, dialect: Dialect, delimiter: string): boolean {
  if (!sample.text.includes(`${delimiter} `)) return false;
  const cells = sampleRows(sample, dialect, delimiter, false)[0]?.cells.slice(1) ?? [];
  return cells.length > 0 && cells.every((cell) => (cell as string).startsWith(' '));
}
