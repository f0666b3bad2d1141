import type { DatabaseKind } from './settings';

/** A stretch of SQL. `text` is a string literal with its quotes, and `name` a quoted identifier. */
export interface Piece {
  readonly kind: 'code' | 'text' | 'name' | 'comment';
  readonly source: string;
}

const STRING = String.raw`'[^']*(?:''[^']*)*'?`;
const ESCAPING_STRING = String.raw`'[^'\\]*(?:(?:''|\\[^])[^'\\]*)*'?`;
const DOLLAR_STRING = String.raw`(?<![\w$])\$(?<tag>[A-Za-z_]\w*|)\$[^]*?\$\k<tag>\$`;
const QUOTED = String.raw`"(?:[^"]|"")*"?`;
const BACKTICKED = '`[^`]*`?';
const BRACKETED = String.raw`\[[^\]]*\]?`;

const scanner = (text: string, name: string, dashes = '--'): RegExp =>
  new RegExp(String.raw`(?<text>${text})|(?<name>${name})|${dashes}.*|/\*[^]*?(?:\*/|$)`, 'g');

const SCANNERS: Record<DatabaseKind, RegExp> = {
  postgres: scanner(String.raw`(?<!\w)[Ee]${ESCAPING_STRING}|${STRING}|${DOLLAR_STRING}`, QUOTED),
  mysql: scanner(String.raw`${ESCAPING_STRING}|"(?:[^"\\]|""|\\[^])*"?`, BACKTICKED, String.raw`--(?=\s|$)`),
  sqlite: scanner(STRING, `${QUOTED}|${BACKTICKED}|${BRACKETED}`),
  mssql: scanner(STRING, `${QUOTED}|${BRACKETED}`),
};

/** Tells code from what is quoted or commented out, as this kind of database does. */
export function scanSql(sql: string, kind: DatabaseKind): Piece[] {
  const pieces: Piece[] = [];
  let end = 0;
  for (const { 0: source, index, groups } of sql.matchAll(SCANNERS[kind])) {
    if (index > end) pieces.push({ kind: 'code', source: sql.slice(end, index) });
    pieces.push({ kind: groups!.text ? 'text' : groups!.name ? 'name' : 'comment', source });
    end = index + source.length;
  }
  if (end < sql.length) pieces.push({ kind: 'code', source: sql.slice(end) });
  return pieces;
}

/** The SQL without its comments, and with nothing inside its quotes. */
export function codeOf(sql: string, kind: DatabaseKind): string {
  const blanks = { text: "''", name: '""', comment: ' ' };
  return scanSql(sql, kind)
    .map((piece) => (piece.kind === 'code' ? piece.source : blanks[piece.kind]))
    .join('');
}

/** Turns each `?` into `$1`, `$2`, ..., or the like with another prefix. */
export function numberMarks(sql: string, kind: DatabaseKind, prefix: string): string {
  let count = 0;
  const replace = (mark: string): string => (mark === '??' ? '?' : `${prefix}${++count}`);
  return scanSql(sql, kind)
    .map((piece) => (piece.kind === 'code' ? piece.source.replace(/\?\??/g, replace) : piece.source))
    .join('');
}

/** Words that may stand before a bracket without calling a function that could write. */
const HARMLESS_CALLS = new Set(
  `select from join where and or not on in as by any all exists values using over filter having when then else union
   count sum min max avg abs round floor ceil coalesce nullif ifnull greatest least cast extract lower upper trim length
   concat substr substring replace now date date_trunc to_char row_number rank varchar char numeric decimal`.split(
    /\s+/,
  ),
);

/** Whether it is certain from its words that a statement changes and locks nothing. */
export function onlyReads(sql: string, kind: DatabaseKind): boolean {
  const code = codeOf(sql, kind).toLowerCase();
  if (!/^[\s(]*(?:select|with|values)\b/.test(code) || /\b(?:insert|update|delete|merge|into|share)\b/.test(code)) {
    return false;
  }
  return kind === 'sqlite' || [...code.matchAll(/(\w+|"")\s*\(/g)].every(([, word]) => HARMLESS_CALLS.has(word));
}

/** A map that forgets its oldest entry when it is full, for what is derived from the text of a statement. */
export class TextCache<Value> {
  readonly #entries = new Map<string, Value>();

  constructor(
    private readonly derive: (text: string) => Value,
    private readonly capacity = 500,
  ) {}

  get(text: string): Value {
    let value = this.#entries.get(text);
    if (value !== undefined) return value;
    value = this.derive(text);
    if (this.#entries.size >= this.capacity) this.#entries.delete(this.#entries.keys().next().value!);
    this.#entries.set(text, value);
    return value;
  }

  clear(): void {
    this.#entries.clear();
  }
}
