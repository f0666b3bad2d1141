import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { isDate } from 'node:util/types';
import type Libsql from 'libsql';
import { ConfigError, DataError, errorCode } from '../../../../base/errors';
import {
  NO_RESULT,
  runInTurn,
  timestampText,
  wholeNumber,
  type Connection,
  type Result,
  type Statement,
} from '../connection';
import { codeOf, TextCache } from '../sql-text';
import type { SqliteHandle } from './sqlite-module';

interface Prepared {
  readonly native: Libsql.Statement;
  readonly givesRows: boolean;
  readonly marks: number;
}

/** libsql binds every number as a real, ends the process on a boolean, and reads text only up to a NUL. */
function parameter(value: unknown): unknown {
  switch (typeof value) {
    case 'string':
      if (value.includes('\0')) throw new DataError('text with a NUL character cannot be stored');
      return value;
    case 'number':
      return Number.isSafeInteger(value) ? BigInt(value) : value;
    case 'bigint':
      return BigInt.asIntN(64, value) === value ? value : value.toString();
    case 'boolean':
      return value ? 1n : 0n;
    default:
      if (value === null || value === undefined) return null;
      return isDate(value) ? timestampText(value) : Buffer.isBuffer(value) ? value : JSON.stringify(value);
  }
}

function cell(value: unknown): unknown {
  if (typeof value === 'bigint') return wholeNumber(value);
  return typeof value === 'object' && value !== null && !Buffer.isBuffer(value)
    ? Buffer.from(value as ArrayBuffer)
    : value;
}

function rowsResult({ native }: Prepared, rows: unknown[]): Result {
  const columns = native.columns().map((column) => column.name);
  return { columns, rows: rows.map((row) => Array.from(row as unknown[], cell)), count: rows.length };
}

export class SqliteConnection implements Connection {
  broken = false;
  lastSet = 0;
  readonly #statements = new TextCache((text) => this.#prepare(text), 200);

  constructor(
    readonly raw: SqliteHandle,
    private readonly patienceMs: number,
  ) {}

  run(statement: Statement, prelude: readonly string[] = []): Promise<Result> {
    return runInTurn(this, statement, prelude, (text, values = []) => {
      const attempt = (): Result => this.#runOne(text, values, statement.wantsKeys ?? false);
      try {
        return attempt();
      } catch (error) {
        return this.#whileBusy(error, attempt);
      }
    });
  }

  async *batches({ text, values = [] }: Statement, size: number): AsyncGenerator<Result> {
    const prepared = this.#statements.get(text);
    let rows: unknown[] = [];
    for (const row of prepared.native.iterate(bound(prepared, values))) {
      if (rows.push(row) < size) continue;
      yield rowsResult(prepared, rows);
      rows = [];
      await nextTurn();
    }
    if (rows.length > 0) yield rowsResult(prepared, rows);
  }

  /** libsql keeps a closed handle, and its locks, until its statements are collected. So it is rolled back first. */
  abort(): void {
    this.broken = true;
    if (this.raw.native.open && this.raw.native.inTransaction) this.raw.native.exec('ROLLBACK');
    this.#statements.clear();
    this.raw.close();
  }

  /** Another process has the lock. SQLite's own busy timeout would wait for it with the event loop held. */
  async #whileBusy(first: unknown, attempt: () => Result): Promise<Result> {
    const deadline = Date.now() + this.patienceMs;
    for (let error = first; ;) {
      if (!errorCode(error)?.startsWith('SQLITE_BUSY') || Date.now() > deadline) throw error;
      await sleep(1 + Math.random() * 10);
      try {
        return attempt();
      } catch (again) {
        error = again;
      }
    }
  }

  #runOne(text: string, values: readonly unknown[], wantsKeys: boolean): Result {
    if (!this.raw.native.open) throw new Error('the connection was given up');
    if (values.length === 0 && /^(?:BEGIN IMMEDIATE|COMMIT|ROLLBACK)$/.test(text)) {
      this.raw.native.exec(text);
      return NO_RESULT;
    }
    const prepared = this.#statements.get(text);
    if (prepared.givesRows) return rowsResult(prepared, prepared.native.all(bound(prepared, values)));
    const { changes, lastInsertRowid } = prepared.native.run(bound(prepared, values));
    if (!wantsKeys || changes === 0) return { ...NO_RESULT, count: changes };
    const key = Number.isSafeInteger(lastInsertRowid) ? lastInsertRowid : this.#exactKey();
    return { ...NO_RESULT, count: changes, keys: [key] };
  }

  #exactKey(): bigint {
    return this.#runOne('SELECT last_insert_rowid()', [], false).rows[0][0] as bigint;
  }

  #prepare(text: string): Prepared {
    const code = codeOf(text, 'sqlite');
    // libsql would run the first and drop the others.
    if (/;\s*[^\s;]/.test(code) && !/^\s*create\s+(?:temp\w*\s+)?trigger\b/i.test(code)) {
      throw new ConfigError('the SQL holds several statements; run them one by one');
    }
    const native = this.raw.native.prepare(text).safeIntegers(true);
    const givesRows = native.columns().length > 0;
    return { native: givesRows ? native.raw(true) : native, givesRows, marks: code.split('?').length - 1 };
  }
}

/** libsql would fill a mark that has no value with the value from the run before. */
function bound({ marks }: Prepared, values: readonly unknown[]): unknown[] {
  if (values.length !== marks) throw new ConfigError(`the SQL has ${marks} parameters, but ${values.length} values`);
  return values.map(parameter);
}
