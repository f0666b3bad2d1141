// Turns the rows of a text file or a sheet into records.
import { setOrigin } from '../../base/record-origin';
import { describeValue } from '../../engine/message/convert';
import type { Input } from '../input';
import { BadRecord } from '../records';
import { headerIndex, isTotals, looksLikeData, namesIn, ROWS_SAMPLED, spells } from './header';
import { hasHeaderRow, type TableOptions, usesMaps } from './options';
import { type Fault, isBlank, isBlankRow, type Row } from './row';

export interface TableRules extends TableOptions {
  /** Whether the cells that a row lacks at its end are empty, rather than a sign of damage. */
  readonly allowShortRows: boolean;
  /** Told the names of the columns, before any record is made. */
  readonly onHeader?: (names: readonly string[]) => void;
}

/** Makes the records of one table. */
class RecordMaker {
  /** How many cells a row must have. Unnamed columns at the end come of a separator that ends the header. */
  readonly #width: number;
  readonly #hasProto: boolean;

  constructor(
    private readonly names: readonly string[],
    private readonly rules: TableRules,
    private readonly input: Input,
  ) {
    this.#width = names.findLastIndex((name) => name !== '') + 1;
    this.#hasProto = names.includes('__proto__');
  }

  make(row: Row): unknown {
    const byName = usesMaps(this.rules);
    const fault = row.fault ?? (byName ? this.#misfit(row.cells) : undefined);
    if (fault) return this.#bad(row, fault);
    return setOrigin(byName ? this.#object(row.cells) : this.#list(row.cells), {
      file: this.input.file,
      line: row.line,
    });
  }

  /** Exports that were joined into one file repeat their header. */
  isHeader({ cells }: Row): boolean {
    const { names } = this;
    return cells[0] === names[0] && this.#width > 1 && names.every((name, index) => name === cells[index]);
  }

  #list(cells: unknown[]): unknown[] {
    while (this.rules.allowShortRows && cells.length < this.#width) cells.push(null);
    return cells;
  }

  #object(cells: readonly unknown[]): object {
    const { names } = this;
    // Once it is an own property, `__proto__` is assigned like any other.
    const record: Record<string, unknown> = this.#hasProto ? { ['__proto__']: null } : {};
    const length = Math.max(cells.length, this.#width);
    for (let index = 0; index < length; index++) {
      if (names[index]) record[names[index]] = cells[index] ?? null;
      else if (!isBlank(cells[index] ?? null)) record[`column${index + 1}`] = cells[index];
    }
    return record;
  }

  #misfit(cells: readonly unknown[]): Fault | undefined {
    const { names, rules } = this;
    if (cells.length < this.#width && !rules.allowShortRows) {
      const reason = `the row ends after ${cells.length} of ${this.#width} cells; set allowShortRows if the rest is meant to be empty, or footerRows if it is not data`;
      return { reason, column: cells.length + 1 };
    }
    for (let index = 0; index < cells.length; index++) {
      if (names[index] || isBlank(cells[index])) continue;
      const found = describeValue(cells[index]);
      if (index >= names.length) {
        const reason = `${found} is in cell ${index + 1}, but the header has ${names.length}; look for a separator that lacks quotes, or set headerLine or header`;
        return { reason, column: index + 1 };
      }
      const reason = `${found} is in a column with no name; set allowMissingColumnNames, or headerLine if the header is further down`;
      if (!rules.allowMissingColumnNames || names.includes(`column${index + 1}`)) return { reason, column: index + 1 };
    }
    return undefined;
  }

  #bad(row: Row, { reason, column }: Fault): BadRecord {
    const name = this.names[column - 1];
    const error = this.input.error(name ? `${name}: ${reason}` : reason, { line: row.line, column });
    return new BadRecord(error, row.content());
  }
}

/** An input of one record and no header would otherwise pass as an empty table. With words alone, it may be either. */
function checkLoneHeader(rows: readonly Row[], index: number, rules: TableRules, input: Input): void {
  const row = rows[index];
  if (!rows.slice(index + 1).every(isBlankRow) || spells(row, rules.header)) return;
  const advice = 'name the columns with header, or set headerLine if it is the header';
  if (looksLikeData(row))
    throw input.error(`the only row looks like data, not like a header; ${advice}`, { line: row.line });
  input.warn(`the only row is taken for the header, so there are no records; ${advice}`);
}

/** Takes the header off the first rows. */
function begin(rows: Row[], rules: TableRules, input: Input): RecordMaker {
  let names = rules.header;
  if (hasHeaderRow(rules)) {
    const index = rules.headerLine
      ? rows.findIndex((row) => !isBlankRow(row))
      : headerIndex(rows.slice(0, ROWS_SAMPLED), input);
    if (index < 0) throw input.error('the input is empty: it does not even have a header');
    if (!rules.headerLine) checkLoneHeader(rows, index, rules, input);
    if (names.length === 0) names = namesIn(rows[index], input);
    rows.splice(0, index + 1);
  }
  rules.onHeader?.(names);
  return new RecordMaker(names, rules, input);
}

function checkLastRow(row: Row | undefined, rules: TableRules, input: Input): void {
  if (!row || !hasHeaderRow(rules) || !isTotals(row)) return;
  throw input.error('the last row looks like totals; set footerRows to 1 to leave it out, or to 0 if it is data', {
    line: row.line,
  });
}

export async function* tableRecords(
  batches: AsyncIterable<readonly Row[]>,
  rules: TableRules,
  input: Input,
): AsyncGenerator<unknown[]> {
  const { headerLine = 1, footerRows, ignoreEmptyLines } = rules;
  const skipsHeaders = hasHeaderRow(rules);
  let maker: RecordMaker | undefined;
  let held: Row[] = [];
  /** Makes records of the rows in hand, but for those that may turn out to be the last. */
  const release = (kept: number): unknown[] => {
    const ready = (maker ??= begin(held, rules, input));
    const rows = held.filter((row) => !(ignoreEmptyLines && isBlankRow(row)) && !(skipsHeaders && ready.isHeader(row)));
    held = rows.splice(Math.max(0, rows.length - kept));
    return rows.map((row) => ready.make(row));
  };

  for await (const batch of batches) {
    for (const row of batch) {
      const isAbove = row.line < headerLine || (!maker && held.length === 0 && skipsHeaders && isBlankRow(row));
      if (!isAbove) held.push(row);
    }
    if (maker || held.length >= ROWS_SAMPLED) yield release(footerRows ?? 1);
  }
  const last = release(footerRows ?? 1);
  if (footerRows !== undefined) {
    yield last;
    return;
  }
  checkLastRow(held[0], rules, input);
  yield last.concat(release(0));
}
