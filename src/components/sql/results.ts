import { isClass } from '../../base/classes';
import { ConfigError, DataError } from '../../base/errors';
import { looseName } from '../../dao/entity/names';
import type { Result } from '../../dao/stores/sql/connection';
import type { Spool } from '../../dao/stores/sql/spool';
import type { Context } from '../../engine/plugin/context';
import { MissingError } from '../../model/problems';

export type RowsOf = (result: Result) => object[];

/**
 * Databases differ in the letter case of the column names that they give. So that `${body[ID]}` and `${body[id]}` both
 * work, a row also answers to each name in upper and in lower case, without listing those.
 */
export const plainRows: RowsOf = ({ columns, rows }) => {
  const aliases: PropertyDescriptorMap = {};
  for (const column of columns) {
    for (const alias of [column.toLowerCase(), column.toUpperCase()].filter((name) => !columns.includes(name))) {
      aliases[alias] = {
        configurable: true,
        get(this: Record<string, unknown>): unknown {
          return this[column];
        },
        set(this: Record<string, unknown>, value: unknown): void {
          this[column] = value;
        },
      };
    }
  }
  return rows.map((row) =>
    Object.defineProperties(Object.fromEntries(columns.map((column, index) => [column, row[index]])), aliases),
  );
};

/** Rows as instances of a class, whose properties match the columns whatever their case and underscores. */
export async function rowMaker(className: string | undefined, context: Context): Promise<RowsOf> {
  if (className === undefined) return plainRows;
  const type = await context.findClass(className);
  if (type === undefined)
    throw new MissingError(`the outputClass ${className} was not found; put it in the beans folder`);
  if (!isClass(type)) throw new ConfigError(`the outputClass ${className} is not a class`);
  return ({ columns, rows }) => {
    const declared = new Map(Object.keys(new type() as object).map((name) => [looseName(name), name]));
    const names = columns.map(
      (column) =>
        declared.get(looseName(column)) ?? column.replace(/_+([a-z])/g, (_, letter: string) => letter.toUpperCase()),
    );
    return rows.map((row) =>
      Object.assign(new type() as object, Object.fromEntries(names.map((name, index) => [name, row[index]]))),
    );
  };
}

/** `SelectOne`: the value of one column, a row of several, or null for no row. */
export function onlyRow(result: Result, rowsOf: RowsOf): unknown {
  if (result.rows.length > 1) {
    throw new DataError(`the query gave ${result.rows.length} rows, but outputType SelectOne takes one at most`, {
      javaClass: 'java.sql.SQLDataException',
    });
  }
  if (result.rows.length === 0) return null;
  return result.columns.length === 1 && rowsOf === plainRows ? result.rows[0][0] : rowsOf(result)[0];
}

/** `StreamList`: the rows one by one, as often as they are asked for. */
export function streamedRows(spool: Spool, rowsOf: RowsOf, maxRows: number): AsyncIterable<object> {
  return {
    async *[Symbol.asyncIterator]() {
      let left = maxRows;
      for await (const batch of spool.batches()) {
        yield* rowsOf(batch).slice(0, left);
        if ((left -= batch.rows.length) <= 0) return;
      }
    },
  };
}
