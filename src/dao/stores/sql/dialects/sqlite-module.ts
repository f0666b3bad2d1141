import Libsql from 'libsql';
import { toError } from '../../../../base/errors';

type Callback = (this: object, error: Error | null, rows?: unknown[]) => void;

/** The part of sqlite3's Database that sequelize calls, on libsql, which needs no compiler to install. */
export class SqliteHandle {
  readonly native: Libsql.Database;

  constructor(
    readonly filename: string,
    _mode: number,
    opened: (error: Error | null) => void,
  ) {
    this.native = new Libsql(filename);
    queueMicrotask(() => opened(null));
  }

  serialize(work: () => void): void {
    work();
  }

  run(sql: string, ...rest: unknown[]): void {
    this.all(sql, ...rest);
  }

  all(sql: string, ...rest: unknown[]): void {
    const callback = rest.find((argument) => typeof argument === 'function') as Callback | undefined;
    const values = rest.find((argument) => typeof argument === 'object') ?? [];
    let rows: unknown[];
    try {
      rows = this.native.prepare(sql).all(values);
    } catch (error) {
      if (!callback) throw error;
      return callback.call({}, toError(error));
    }
    callback?.call({}, null, rows);
  }

  close(closed?: () => void): void {
    if (this.native.open) this.native.close();
    closed?.();
  }
}

/** What sequelize takes as its `dialectModule`. */
export const sqliteModule = { Database: SqliteHandle, OPEN_READWRITE: 2, OPEN_CREATE: 4 };
