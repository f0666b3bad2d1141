import { describeValue } from '../../engine/message/convert';
import type { Input } from '../input';
import { formatSettings } from '../settings';
import type { Fault, Row } from '../table/row';
import { numberValue } from './numbers';
import { feed, PartHandler, unescapeText } from './part';
import { columnIndex, columnLetters, MOST_COLUMNS } from './references';
import type { Sheet, Workbook } from './workbook';

const LONGEST_GAP = 100;
const GENERAL = { kind: 'number' } as const;

class SheetRow implements Row {
  readonly cells: unknown[] = [];
  fault: Fault | undefined = undefined;

  constructor(readonly line: number) {}

  content(): unknown[] {
    return this.cells;
  }
}

class SheetHandler extends PartHandler {
  rows: Row[] = [];
  row = new SheetRow(0);
  #column = -1;
  #type = 'n';
  #style = 0;
  #text: string | undefined;
  #hasFormula = false;

  constructor(
    private readonly workbook: Workbook,
    private readonly input: Input,
  ) {
    super();
  }

  protected open(name: string, parent: string | undefined): void {
    if (parent === 'row' && name === 'c') {
      const reference = this.attribute('r');
      const column = reference === undefined ? this.#column + 1 : columnIndex(reference);
      if (column < 0 || column >= MOST_COLUMNS)
        throw this.input.error(`the workbook is damaged: there is no cell ${reference}`, { line: this.row.line });
      this.#column = column;
      this.#type = this.attribute('t') ?? 'n';
      this.#style = Number(this.attribute('s') ?? 0);
      this.#text = undefined;
      this.#hasFormula = false;
    } else if (parent === 'c') {
      this.#hasFormula ||= name === 'f';
      if (name === 'is' || (name === 'v' && this.#type === 'str')) this.#text = '';
    } else if (parent === 'sheetData') {
      const line = Number(this.attribute('r')) || this.row.line + 1;
      // Empty rows are not stored. A long gap is cut short, so that a row number cannot fill the memory.
      for (let empty = this.row.line + 1; empty < Math.min(line, this.row.line + LONGEST_GAP); empty++)
        this.rows.push(new SheetRow(empty));
      this.row = new SheetRow(line);
      this.#column = -1;
    }
  }

  protected override content(text: string, element: string): void {
    if (element === 'v' || this.isInText) this.#text = (this.#text ?? '') + text;
  }

  protected override close(name: string): void {
    if (name === 'row') this.rows.push(this.row);
    if (name !== 'c') return;
    const value = this.#value();
    const { cells } = this.row;
    if (value === null) return;
    while (cells.length < this.#column) cells.push(null);
    cells[this.#column] = value;
  }

  #value(): unknown {
    const { strings, styles, epoch } = this.workbook;
    const text = this.#text;
    if (text === undefined)
      return this.#hasFormula
        ? this.#bad('has a formula with no saved result; open and save the workbook in a spreadsheet')
        : null;
    switch (this.#type) {
      case 's':
        return strings[Number(text)] ?? this.#bad('refers to a text that the workbook lacks');
      case 'str':
      case 'inlineStr':
        return unescapeText(text);
      case 'b':
        return text === '1' || text === 'true';
      case 'd':
        return text.replace(/T00:00:00(?:\.0+)?Z?$/, '');
      case 'e':
        return this.#bad(`holds the error ${text}`);
      default:
        return (
          numberValue(text, styles[this.#style] ?? GENERAL, epoch) ??
          this.#bad(`holds ${describeValue(text)}, which is not the date or number that its format says`)
        );
    }
  }

  #bad(reason: string): string | null {
    const cell = columnLetters(this.#column) + this.row.line;
    this.row.fault ??= { reason: `the cell ${cell} ${reason}`, column: this.#column + 1 };
    return this.#text ?? null;
  }
}

export async function* sheetRows(sheet: Sheet, workbook: Workbook, input: Input): AsyncGenerator<Row[]> {
  const { maxRecordSize } = input.engine.settings(formatSettings);
  const handler = new SheetHandler(workbook, input);
  let sinceRow = 0;
  for await (const length of feed(sheet.part, handler)) {
    sinceRow = handler.rows.length > 0 ? 0 : sinceRow + length;
    if (sinceRow > maxRecordSize) {
      throw input.error(
        `the row has more than ${maxRecordSize} characters; if that is right, raise guanaco.formats.maxRecordSize`,
        { line: handler.row.line },
      );
    }
    yield handler.rows.splice(0);
  }
}
