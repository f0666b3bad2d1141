import type { EventEmitter } from 'node:events';
import { PassThrough } from 'node:stream';
import { isDate } from 'node:util/types';
import { runInTurn, timestampText, wholeNumber, type Connection, type Result, type Statement } from '../connection';
import { numberMarks } from '../sql-text';

/** The part of tedious that is used here. */
interface Request extends EventEmitter {
  addParameter(name: string, type: unknown, value: unknown): void;
  pause(): void;
  resume(): void;
}

export interface Tedious {
  Request: new (sql: string, done: (error: Error | null | undefined, count?: number) => void) => Request;
  TYPES: Record<'NVarChar' | 'VarBinary' | 'Bit' | 'Int' | 'Float', unknown>;
}

export interface TediousConnection extends EventEmitter {
  readonly lib: Tedious;
  execSql(request: Request): void;
  execSqlBatch(request: Request): void;
  close(): void;
}

type TediousRow = { value: unknown; metadata: { type: { name: string }; dataLength?: number } }[];

function parameter({ TYPES }: Tedious, value: unknown): [type: unknown, value: unknown] {
  if (typeof value === 'boolean') return [TYPES.Bit, value];
  if (typeof value === 'number') return [value === (value | 0) ? TYPES.Int : TYPES.Float, value];
  if (Buffer.isBuffer(value)) return [TYPES.VarBinary, value];
  if (isDate(value)) return [TYPES.NVarChar, timestampText(value).replace(' ', 'T')];
  return [TYPES.NVarChar, typeof value === 'bigint' ? value.toString() : (value ?? null)];
}

function cell({ value, metadata: { type, dataLength } }: TediousRow[number]): unknown {
  if (value === null) return null;
  if (type.name === 'BigInt' || (type.name === 'IntN' && dataLength === 8)) return wholeNumber(value as string);
  if (type.name === 'Date') return timestampText(value as Date).slice(0, 10);
  return type.name === 'Time' ? timestampText(value as Date).slice(11) : value;
}

export class MssqlConnection implements Connection {
  broken = false;
  lastSet = 0;

  constructor(readonly raw: TediousConnection) {
    raw.on('error', () => (this.broken = true));
  }

  run(statement: Statement, prelude: readonly string[] = []): Promise<Result> {
    return runInTurn(this, statement, prelude, async (text, values = []) => {
      const rows: unknown[][] = [];
      const sent = this.#send(text, values, (row) => rows.push(row));
      return { count: await sent.ended, columns: sent.columns, rows };
    });
  }

  async *batches({ text, values = [] }: Statement, size: number): AsyncGenerator<Result> {
    const stream = new PassThrough({ objectMode: true });
    const { request, columns, ended } = this.#send(text, values, (row) => stream.write(row) || request.pause());
    stream.on('drain', () => request.resume());
    ended.then(
      () => stream.end(),
      (error: Error) => stream.destroy(error),
    );
    let rows: unknown[][] = [];
    for await (const row of stream) {
      if (rows.push(row as unknown[]) < size) continue;
      yield { columns, rows, count: size };
      rows = [];
    }
    if (rows.length > 0) yield { columns, rows, count: rows.length };
  }

  abort(): void {
    this.broken = true;
    this.raw.close();
  }

  #send(
    text: string,
    values: readonly unknown[],
    onRow: (row: unknown[]) => unknown,
  ): { request: Request; columns: string[]; ended: Promise<number> } {
    const { lib } = this.raw;
    const columns: string[] = [];
    let request!: Request;
    const ended = new Promise<number>((resolve, reject) => {
      request = new lib.Request(numberMarks(text, 'mssql', '@p'), (error, count = 0) =>
        error ? reject(error) : resolve(count),
      );
    });
    values.forEach((value, index) => request.addParameter(`p${index + 1}`, ...parameter(lib, value)));
    request.once('columnMetadata', (described: { colName: string }[]) =>
      columns.push(...described.map((column) => column.colName)),
    );
    request.on('row', (row: TediousRow) => onRow(row.map(cell)));
    // A statement with values runs as a procedure, and a procedure may not begin or end a transaction.
    if (values.length > 0) this.raw.execSql(request);
    else this.raw.execSqlBatch(request);
    return { request, columns, ended };
  }
}
