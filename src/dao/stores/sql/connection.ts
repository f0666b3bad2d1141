import type { Diagnosis } from './dialects/dialect';

/** SQL with a `?` for each value. On PostgreSQL, `??` is the operator `?`. */
export interface Statement {
  readonly text: string;
  readonly values?: readonly unknown[];
  /** In place of `values`: runs the statement once for each set. Rows are joined, and counts summed. */
  readonly each?: readonly (readonly unknown[])[];
  /** PostgreSQL only: the data of a `COPY ... FROM STDIN`. */
  readonly copy?: Iterable<string>;
  /** True if it changes and locks nothing. */
  readonly reads?: boolean;
  /** True if it will run again with the same result columns, so that it is worth keeping prepared. */
  readonly repeats?: boolean;
  /** Asks for `Result.keys`. */
  readonly wantsKeys?: boolean;
  /** Says which record the database refused. `set` counts the sets of `each`. */
  readonly blame?: (diagnosis: Diagnosis, set: number) => Blame;
}

export interface Blame {
  /** Such as `Order record 3, price "x"`. */
  readonly subject: string;
  readonly rowIndex?: number;
}

/**
 * Values are alike on every database: a whole number is a number, or a bigint where that would not be exact; a decimal,
 * a date, a time and JSON are text; a timestamp is a Date, and one without a zone is read as UTC.
 * SQLite has only numbers, text and bytes.
 */
export interface Result {
  /** Empty unless the statement gives rows. */
  readonly columns: readonly string[];
  readonly rows: unknown[][];
  /** The rows that were written, or matched by an update. */
  readonly count: number;
  /** On MySQL and SQLite, the key that each run generated. */
  readonly keys?: readonly (number | bigint)[];
}

export type Run = (statement: Statement) => Promise<Result>;

/** One connection of a driver. It takes one call at a time, and throws the driver's own errors. */
export interface Connection {
  /** The object that sequelize made, for its schema statements. */
  readonly raw: object;
  /** Once true, the connection's state is unknown, and it must not be used again. */
  broken: boolean;
  /** Which set of `Statement.each` was the last to be tried. */
  readonly lastSet: number;
  /** `prelude` holds statements without values, such as BEGIN. They run first, in the same round trip where that is possible. */
  run(statement: Statement, prelude?: readonly string[]): Promise<Result>;
  /** The rows of a query, `size` at a time. The caller reads to the end, or gives the connection up. */
  batches(statement: Statement, size: number): AsyncIterable<Result>;
  /** Ends the connection at once, also in the middle of a statement. */
  abort(): void;
}

export const NO_RESULT: Result = { columns: [], rows: [], count: 0 };

/** A whole number in the form that `Result` promises. */
export function wholeNumber(value: string | number | bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : BigInt(value);
}

/** `YYYY-MM-DD HH:mm:ss.SSS` in UTC, which every database reads and which sorts as text. */
export function timestampText(moment: Date): string {
  return moment.toISOString().slice(0, -1).replace('T', ' ');
}

/** Reads a timestamp as databases write it. What no Date can hold, such as `infinity`, stays text. */
export function readTimestamp(text: string): Date | string {
  const match = /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(?:Z| ?([+-]\d\d)(?::?(\d\d))?)?)?$/.exec(
    text,
  );
  if (!match) return text;
  const [, day, time = '00:00', hours = '+00', minutes = '00'] = match;
  const moment = new Date(`${day}T${time}${hours}:${minutes}`);
  return Number.isNaN(moment.getTime()) ? text : moment;
}

/** The rows as objects by column name. */
export function rowObjects({ columns, rows }: Result): Record<string, unknown>[] {
  return rows.map((row) => Object.fromEntries(columns.map((column, index) => [column, row[index]])));
}

/** `Connection.run` for a driver that can only run one statement at a time. */
export async function runInTurn(
  connection: { broken: boolean; lastSet: number },
  statement: Statement,
  prelude: readonly string[],
  runOne: (text: string, values?: readonly unknown[]) => Result | Promise<Result>,
): Promise<Result> {
  try {
    for (const text of prelude) await runOne(text);
  } catch (error) {
    connection.broken = true;
    throw error;
  }
  if (!statement.each) return runOne(statement.text, statement.values);
  const total = { columns: NO_RESULT.columns, rows: [] as unknown[][], count: 0, keys: [] as (number | bigint)[] };
  for (const [index, values] of statement.each.entries()) {
    connection.lastSet = index;
    const { columns, rows, count, keys = [] } = await runOne(statement.text, values);
    total.columns = columns;
    total.count += count;
    for (const row of rows) total.rows.push(row);
    for (const key of keys) total.keys.push(key);
  }
  return total;
}
