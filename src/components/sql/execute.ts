import type { DataSource } from '../../beans/data-source-access';
import type { Result, Statement } from '../../dao/stores/sql/connection';
import { codeOf } from '../../dao/stores/sql/sql-text';
import type { Exchange } from '../../engine/message/exchange';
import { onlyRow, plainRows, streamedRows, type RowsOf } from './results';

/** The names of the headers that a component reads and sets. */
export interface HeaderNames {
  readonly rowCount: string;
  readonly updateCount: string;
  readonly columnNames?: string;
  readonly wantsKeys: string;
  readonly keyColumns: string;
  readonly keyRows: string;
  readonly keyCount: string;
}

export interface ExecutorOptions {
  readonly source: DataSource;
  readonly headers: HeaderNames;
  readonly outputType: 'SelectList' | 'SelectOne' | 'StreamList';
  readonly rowsOf: RowsOf;
  readonly maxRows: number;
  /** Takes the result of a query. */
  output(exchange: Exchange, value: unknown): void;
}

/** Runs a message's statement, and puts what it gave into the message. */
export class Executor {
  constructor(private readonly options: ExecutorOptions) {}

  async execute(statement: Statement, exchange: Exchange): Promise<void> {
    const { source, outputType, rowsOf } = this.options;
    if (outputType === 'StreamList' && /^[\s(]*(?:select|with|values)\b/i.test(statement.text)) {
      const spool = await source.spool(statement, exchange.transaction);
      exchange.unit.onRelease(() => spool.close());
      return this.options.output(exchange, streamedRows(spool, rowsOf, this.options.maxRows));
    }
    const prepared = this.withKeys(statement, exchange);
    const result = await source.run(prepared, exchange.transaction);
    if (result.columns.length === 0 || prepared.wantsKeys) this.reportUpdate([result], exchange);
    else this.#reportRows(result, exchange);
  }

  /** The statement, asking for generated keys if the message wants them. */
  withKeys(statement: Statement, { headers }: Exchange): Statement {
    const { source, headers: names } = this.options;
    const { kind } = source.database;
    if (String(headers.get(names.wantsKeys)) !== 'true') return statement;
    const code = codeOf(statement.text, kind);
    if (!/^\s*(?:insert|replace|merge)\b/i.test(code)) return statement;
    if (kind !== 'postgres' || /\breturning\b/i.test(code)) return { ...statement, wantsKeys: true };
    const wanted = [headers.get(names.keyColumns) ?? []]
      .flat()
      .flatMap((name) => (typeof name === 'string' ? name.split(',') : []));
    const columns = wanted.map((name) => `"${name.trim().toLowerCase().replaceAll('"', '""')}"`).join(', ');
    return { ...statement, text: `${statement.text} RETURNING ${columns || '*'}`, wantsKeys: true };
  }

  reportUpdate(results: readonly Result[], { headers }: Exchange): void {
    const names = this.options.headers;
    headers.set(
      names.updateCount,
      results.reduce((sum, { count }) => sum + count, 0),
    );
    if (String(headers.get(names.wantsKeys)) !== 'true') return;
    const keys = results.flatMap((result) =>
      result.columns.length > 0 ? plainRows(result) : (result.keys ?? []).map((key) => ({ GENERATED_KEY: key })),
    );
    headers.set(names.keyRows, keys).set(names.keyCount, keys.length);
    // As on Camel, the wish holds for one statement.
    headers.delete(names.wantsKeys);
    headers.delete(names.keyColumns);
  }

  #reportRows(whole: Result, exchange: Exchange): void {
    const { headers, outputType, rowsOf, maxRows } = this.options;
    const result = { ...whole, rows: whole.rows.slice(0, maxRows) };
    this.options.output(exchange, outputType === 'SelectOne' ? onlyRow(result, rowsOf) : rowsOf(result));
    exchange.headers.set(headers.rowCount, result.rows.length);
    if (headers.columnNames) exchange.headers.set(headers.columnNames, [...result.columns]);
  }
}
