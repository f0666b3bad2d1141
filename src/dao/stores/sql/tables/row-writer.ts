import type { Run, Statement } from '../connection';
import type { Dialect } from '../dialects/dialect';
import { copyText } from '../dialects/postgres-text';
import { blame } from './blame';
import type { Column } from './column';

export interface WriteTarget {
  readonly dialect: Dialect;
  readonly entityName: string;
  /** Quoted. */
  readonly table: string;
  readonly uniqueKeys: readonly (readonly string[])[];
  /** Whether PostgreSQL's COPY does the same as INSERT here. It does not for a view, or under rules or row security. */
  readonly canCopy: boolean;
  readonly batchSize: number | undefined;
}

type Sets = readonly (readonly unknown[])[];

/** From here on, COPY wins back its extra round trip. */
export const BULK_ROWS = 64;
const MOST_ROWS = 1000;
/** Well under MySQL's max_allowed_packet, even at three bytes a character. */
const MOST_CHARACTERS = 1_000_000;

/** Inserts into some columns of a table, by the database's fastest way. */
export class RowWriter {
  readonly #into: string;
  readonly #marks: string;
  readonly #insertOne: string;

  /** `opening` is SQL that must come first in the same statement. */
  constructor(
    private readonly target: WriteTarget,
    readonly columns: readonly Column[],
    private readonly opening = '',
  ) {
    this.#into = `${target.table} (${columns.map((column) => column.quoted).join(', ')})`;
    this.#marks = `(${columns.map(() => '?').join(', ')})`;
    this.#insertOne = this.#insertText('');
  }

  async write(sets: Sets, run: Run): Promise<void> {
    const { dialect, canCopy } = this.target;
    if (sets.length === 0) return;
    if (this.columns.length > 0 && canCopy && sets.length >= BULK_ROWS) {
      await run({ text: `COPY ${this.#into} FROM STDIN`, copy: copyText(sets), blame: this.#blameInOne(sets, 0) });
    } else if (this.columns.length > 0 && (dialect.kind === 'mysql' || dialect.kind === 'mssql')) {
      await this.#writeInChunks(sets, run);
    } else {
      // PostgreSQL gets them all in one round trip, and SQLite has none.
      await run(this.#forEach(this.#insertOne, sets));
    }
  }

  /** Gives the key that the database made for each row. */
  async writeForKeys(sets: Sets, id: Column, run: Run): Promise<unknown[]> {
    const { kind } = this.target.dialect;
    const text =
      kind === 'mssql'
        ? this.#insertText(` OUTPUT INSERTED.${id.quoted}`)
        : this.#insertOne + (kind === 'postgres' ? ` RETURNING ${id.quoted}` : '');
    const { rows, keys = [] } = await run({ ...this.#forEach(text, sets), wantsKeys: true });
    return (rows.length > 0 ? rows.map(([key]) => key) : keys).map((key) => id.read(key));
  }

  #insertText(output: string): string {
    if (this.columns.length === 0 && this.target.dialect.kind !== 'mysql')
      return `INSERT INTO ${this.target.table}${output} DEFAULT VALUES`;
    return `${this.opening}INSERT INTO ${this.#into}${output} VALUES ${this.#marks}`;
  }

  #forEach(text: string, sets: Sets): Statement {
    return {
      text,
      each: sets,
      repeats: true,
      blame: (diagnosis, set) => blame({ ...this.target, columns: this.columns, sets }, diagnosis, set),
    };
  }

  async #writeInChunks(sets: Sets, run: Run): Promise<void> {
    const { dialect, batchSize = MOST_ROWS } = this.target;
    const most = Math.min(batchSize, MOST_ROWS, Math.floor(dialect.mostValues / this.columns.length));
    for (let start = 0, end = 0; start < sets.length; start = end) {
      for (let size = 0; end < sets.length && end - start < most && size < MOST_CHARACTERS; end++)
        size += sizeOf(sets[end]);
      const chunk = sets.slice(start, end);
      const text = this.#insertOne + `, ${this.#marks}`.repeat(chunk.length - 1);
      await run({ text, values: chunk.flat(), repeats: true, blame: this.#blameInOne(chunk, start) });
    }
  }

  #blameInOne(sets: Sets, start: number): Statement['blame'] {
    return (diagnosis) => {
      const { subject, rowIndex } = blame({ ...this.target, columns: this.columns, sets }, diagnosis, diagnosis.row);
      return { subject, rowIndex: rowIndex === undefined ? undefined : start + rowIndex };
    };
  }
}

function sizeOf(values: readonly unknown[]): number {
  return values.reduce<number>(
    (size, value) => size + (typeof value === 'string' || Buffer.isBuffer(value) ? value.length : 8),
    0,
  );
}
