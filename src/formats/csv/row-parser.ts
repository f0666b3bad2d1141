import { CsvError, Parser } from 'csv-parse';
import type { Fault, Row } from '../table/row';
import type { Dialect } from './options';

export interface Syntax extends Dialect {
  readonly delimiter: string;
  /** Whether spaces around a cell, outside its quotes, are dropped. */
  readonly trims: boolean;
}

export const LINE_BREAK = /\r\n?|\n/g;
const AFTER_QUOTE =
  'text follows a closing quote, so a quote is missing or not doubled; if the file escapes quotes or has none, set escape or quoteDisabled';

class TextRow implements Row {
  fault: Fault | undefined = undefined;

  constructor(
    readonly cells: string[],
    readonly line: number,
    private readonly bytes: Buffer,
    private readonly start: number,
    private readonly end: number,
  ) {}

  content(): string {
    return this.bytes.toString('utf8', this.start, this.end);
  }
}

/** Hands each record over at once, while `info` still describes it. */
class ImmediateParser extends Parser {
  onRecord: ((cells: string[]) => void) | undefined;

  override push(cells: string[] | null): boolean {
    if (cells) this.onRecord?.(cells);
    return true;
  }
}

/**
 * Parses text into rows that know their line and their own text. The library is told to be lenient, because its errors
 * end the parse; the faults that it then lets through are found here, and spoil only their own row.
 */
export class RowParser {
  readonly #parser: ImmediateParser;
  #rows: Row[] = [];
  /** The input from the start of the row in progress. */
  #bytes = Buffer.alloc(0);
  /** Where in the input `bytes` and the next row start. */
  #offset = 0;
  #rowStart = 0;
  #parserLine = 0;
  #comments = 0;

  /** @param line The number of the next line. */
  constructor(
    private readonly syntax: Syntax,
    public line: number,
  ) {
    this.#parser = new ImmediateParser({
      delimiter: syntax.delimiter,
      quote: syntax.quote ?? null,
      escape: syntax.escape ?? null,
      comment: syntax.comment,
      comment_no_infix: true,
      record_delimiter: ['\r\n', '\n', '\r'],
      ltrim: syntax.trims,
      relax_quotes: true,
      relax_column_count: true,
    });
    this.#parser.onRecord = (cells) => this.#add(cells);
  }

  /** The size of the row in progress. */
  get pending(): number {
    return this.#offset + this.#bytes.length - this.#rowStart;
  }

  /** Gives the rows that this text completes. */
  write(text: string): Row[] {
    const chunk = Buffer.from(text);
    this.#bytes = Buffer.concat([this.#bytes.subarray(this.#rowStart - this.#offset), chunk]);
    this.#offset = this.#rowStart;
    this.#parser._transform(chunk, 'utf8', (error) => this.#failed(error));
    return this.#take();
  }

  end(): Row[] {
    this.#parser._flush((error) => this.#failed(error));
    return this.#take();
  }

  #take(): Row[] {
    const rows = this.#rows;
    this.#rows = [];
    return rows;
  }

  #failed(error: Error | null | undefined): void {
    if (!error) return;
    if (!(error instanceof CsvError) || error.code !== 'CSV_QUOTE_NOT_CLOSED') throw error;
    const row = new TextRow([], this.line, this.#bytes, this.#rowStart - this.#offset, this.#bytes.length);
    const reason = 'a quote opens here and is never closed; if quotes mean nothing in this file, set quoteDisabled';
    row.fault = { reason, column: Number(error.index) + 1 };
    this.#rows.push(row);
  }

  #add(cells: string[]): void {
    const { info } = this.#parser;
    this.line += info.comment_lines - this.#comments;
    const row = new TextRow(cells, this.line++, this.#bytes, this.#rowStart - this.#offset, info.bytes - this.#offset);
    // The library's own count takes CR LF inside quotes for two lines.
    if (info.lines > this.#parserLine + 1) this.line += cells.join().match(LINE_BREAK)?.length ?? 0;
    this.#parserLine = info.lines;
    this.#comments = info.comment_lines;
    this.#rowStart = info.bytes;
    // Else it builds an error, only to drop it, for each row that is not as wide as the first.
    (info as { records: number }).records = 0;
    if (cells.some((cell) => this.#isDoubtful(cell))) settle(row, this.syntax);
    this.#rows.push(row);
  }

  #isDoubtful(cell: string): boolean {
    const { quote, escape, trims } = this.syntax;
    if (cell === '') return false;
    return cell[0] === quote || (trims && cell !== cell.trimEnd()) || (escape !== quote && cell.includes(escape!));
  }
}

/** Where the first cell of a row starts in its text. */
function afterComments(text: string, { comment }: Syntax): number {
  const line = /.*(?:\r\n?|\n)/y;
  let at = 0;
  while (text[at] === comment && line.test(text)) at = line.lastIndex;
  return at;
}

/**
 * Walks the row's text beside its cells, to see which stood in quotes. One whose closing quote has something after it
 * comes from the library with its quotes still on.
 */
function settle(row: TextRow, syntax: Syntax): void {
  const { delimiter, quote, escape, trims } = syntax;
  const text = row.content();
  let at = afterComments(text, syntax);
  for (const [index, cell] of row.cells.entries()) {
    while (trims && /[^\S\r\n]/.test(text[at] ?? '') && !text.startsWith(delimiter, at)) at++;
    const bare = trims ? cell.trimEnd() : cell;
    let written = cell;
    if (quote === undefined || text[at] !== quote) {
      row.cells[index] = bare;
      if (escape !== quote && cell.includes(escape!))
        row.fault ??= { reason: `the escape character ${escape} is read only inside quotes`, column: index + 1 };
    } else if (!text.startsWith((written = inQuotes(cell, syntax)), at)) {
      row.cells[index] = bare.slice(1, -1);
      written = inQuotes(row.cells[index], syntax) + cell.slice(bare.length);
      if (!text.startsWith(written, at)) row.fault ??= { reason: AFTER_QUOTE, column: index + 1 };
    }
    at += written.length + delimiter.length;
  }
}

function inQuotes(cell: string, { quote = '', escape = quote }: Dialect): string {
  const safe = escape === quote ? cell : cell.split(escape).join(escape + escape);
  return quote + safe.split(quote).join(escape + quote) + quote;
}
