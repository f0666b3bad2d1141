import type { Socket } from 'node:net';
import { isDate } from 'node:util/types';
import type { Connection as Driver, FieldPacket, QueryError, ResultSetHeader } from 'mysql2';
import {
  NO_RESULT,
  readTimestamp,
  runInTurn,
  timestampText,
  wholeNumber,
  type Connection,
  type Result,
  type Statement,
} from '../connection';

const [TIMESTAMP, LONGLONG, DATETIME, BIT] = [7, 8, 12, 16];

function parameter(value: unknown): unknown {
  if (value === undefined) return null;
  if (typeof value === 'bigint') return value.toString();
  return isDate(value) ? timestampText(value) : value;
}

function cell(value: unknown, { columnType, columnLength }: FieldPacket): unknown {
  if (value === null) return null;
  if (columnType === LONGLONG) return wholeNumber(value as string);
  if (columnType === DATETIME || columnType === TIMESTAMP) return readTimestamp(value as string);
  return columnType === BIT && columnLength === 1 ? (value as Buffer)[0] === 1 : value;
}

function rowsResult(rows: unknown[][], fields: FieldPacket[]): Result {
  return {
    columns: fields.map((field) => field.name),
    rows: rows.map((row) => row.map((value, index) => cell(value, fields[index]))),
    count: rows.length,
  };
}

function toResult(answer: unknown, fields: FieldPacket[] | FieldPacket[][] | undefined): Result {
  if (!fields) {
    const { affectedRows, insertId } = answer as ResultSetHeader;
    return { ...NO_RESULT, count: affectedRows, keys: insertId ? [wholeNumber(insertId)] : [] };
  }
  // A procedure gives a list of results.
  if (Array.isArray(fields[0])) return toResult((answer as unknown[])[0], fields[0]);
  return rowsResult(answer as unknown[][], fields as FieldPacket[]);
}

export class MysqlConnection implements Connection {
  broken = false;
  lastSet = 0;

  constructor(readonly raw: Driver & { stream: Socket }) {
    raw.on('error', () => (this.broken = true));
  }

  run(statement: Statement, prelude: readonly string[] = []): Promise<Result> {
    return runInTurn(this, statement, prelude, (text, values) => this.#runOne(text, values));
  }

  async *batches({ text, values = [] }: Statement, size: number): AsyncGenerator<Result> {
    const stream = this.raw.execute({ sql: text, rowsAsArray: true }, values.map(parameter) as string[]).stream();
    // Without a callback, mysql2 tells only the connection that it was lost.
    const fail = (error: Error): void => void stream.destroy(error);
    let fields: FieldPacket[] = [];
    let rows: unknown[][] = [];
    stream.on('fields', (described: FieldPacket[]) => (fields = described));
    this.raw.on('error', fail);
    try {
      for await (const row of stream) {
        if (rows.push(row as unknown[]) < size) continue;
        yield rowsResult(rows, fields);
        rows = [];
      }
    } finally {
      this.raw.off('error', fail);
    }
    if (rows.length > 0) yield rowsResult(rows, fields);
  }

  abort(): void {
    this.broken = true;
    this.raw.stream.destroy(new Error('the connection was given up'));
  }

  #runOne(sql: string, values: readonly unknown[] = []): Promise<Result> {
    return new Promise((resolve, reject) => {
      const done = (error: QueryError | null, answer: unknown, fields?: FieldPacket[]): void => {
        if (!error) return resolve(toResult(answer, fields));
        if (error.fatal || !('sqlState' in error)) this.broken = true;
        reject(error);
      };
      if (values.length === 0) this.raw.query({ sql, rowsAsArray: true }, done);
      else this.raw.execute({ sql, rowsAsArray: true }, values.map(parameter) as string[], done);
    });
  }
}
