// Most files hold nothing but bare and well-quoted cells, which are cut several times faster than the library parses them.
import type { Row } from '../table/row';
import { LINE_BREAK, RowParser, type Syntax } from './row-parser';

const [LINE_FEED, RETURN] = [0x0a, 0x0d];
/** A row in progress is scanned again with each piece, so a long one is left to the library. */
const LONGEST_ROW = 1 << 16;

class PlainRow implements Row {
  readonly fault = undefined;

  constructor(
    readonly cells: string[],
    readonly line: number,
    private readonly text: string,
    private readonly start: number,
    private readonly end: number,
  ) {}

  content(): string {
    return this.text.slice(this.start, this.end);
  }
}

/** Gives the same rows as a `RowParser`. At the first row that is not plain it hands all the rest over to one. */
export class ShortcutParser {
  #full: RowParser | undefined;
  #rest = '';

  constructor(
    private readonly syntax: Syntax,
    private nextLine: number,
  ) {
    const { delimiter, quote, escape, comment } = syntax;
    if (delimiter.length > 1 || delimiter === ' ' || quote === undefined || escape !== quote || comment !== undefined)
      this.#full = new RowParser(syntax, nextLine);
  }

  get line(): number {
    return this.#full?.line ?? this.nextLine;
  }

  get pending(): number {
    return this.#full?.pending ?? this.#rest.length;
  }

  write(piece: string): Row[] {
    if (this.#full) return this.#full.write(piece);
    const text = this.#rest + piece;
    const rows: Row[] = [];
    let start = 0;
    let end = this.#scanRow(text, start, rows);
    for (; typeof end === 'number'; end = this.#scanRow(text, start, rows)) start = end;
    this.#rest = text.slice(start);
    return end === 'unfinished' && this.#rest.length <= LONGEST_ROW ? rows : rows.concat(this.#handOver());
  }

  end(): Row[] {
    if (!this.#full && this.#rest === '') return [];
    return (this.#full ? [] : this.#handOver()).concat(this.#full!.end());
  }

  #handOver(): Row[] {
    this.#full = new RowParser(this.syntax, this.nextLine);
    return this.#full.write(this.#rest);
  }

  /** Adds the row that begins at `start`, and gives where it ends. */
  #scanRow(text: string, start: number, rows: Row[]): number | 'unfinished' | 'unusual' {
    const { trims } = this.syntax;
    const quote = this.syntax.quote!;
    const delimiter = this.syntax.delimiter.charCodeAt(0);
    const cells: string[] = [];
    let breaks = 0;
    for (let at = start; ; at++) {
      const from = at;
      if (text[at] === quote) {
        at = closingQuote(text, at, quote) + 1;
        if (at === 0) return 'unfinished';
        const cell = text.slice(from + 1, at - 1);
        if (cell.includes('\n') || cell.includes('\r')) breaks += cell.match(LINE_BREAK)!.length;
        cells.push(cell.includes(quote) ? cell.replaceAll(quote + quote, quote) : cell);
      } else {
        at = endOfBareCell(text, at, delimiter);
        const cell = text.slice(from, at);
        if (cell.includes(quote)) return 'unusual';
        cells.push(trims ? cell.trim() : cell);
      }
      const code = text.charCodeAt(at);
      if (code === delimiter) continue;
      if (at >= text.length - (code === RETURN ? 1 : 0)) return 'unfinished';
      if (code !== RETURN && code !== LINE_FEED) return 'unusual';
      const end = at + (code === RETURN && text.charCodeAt(at + 1) === LINE_FEED ? 2 : 1);
      rows.push(new PlainRow(cells, this.nextLine, text, start, end));
      this.nextLine += breaks + 1;
      return end;
    }
  }
}

function closingQuote(text: string, opening: number, quote: string): number {
  let at = text.indexOf(quote, opening + 1);
  while (at >= 0 && text[at + 1] === quote) at = text.indexOf(quote, at + 2);
  return at;
}

function endOfBareCell(text: string, start: number, delimiter: number): number {
  let at = start;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === delimiter || code === LINE_FEED || code === RETURN) break;
  }
  return at;
}
