import type { ScalarShape } from '../../../entity/definition';
import type { Run } from '../connection';
import type { Dialect, TableName } from '../dialects/dialect';

export interface ColumnSpec extends Omit<ScalarShape, 'kind'> {
  readonly name: string;
  readonly required?: boolean;
  /** An identity column. */
  readonly generated?: boolean;
  readonly references?: { readonly table: TableName; readonly column: string };
}

export interface IndexSpec {
  readonly columns: readonly string[];
  readonly unique?: boolean;
  /** Nobody asked for it, so it is made only together with its first column: a table in use is not locked for it. */
  readonly isImplied?: boolean;
}

/** A table as it is wanted. As in Hibernate, PostgreSQL gets a name in lower case unless it stands in `backticks`. */
export interface TableSpec extends TableName {
  readonly columns: readonly ColumnSpec[];
  readonly primaryKey?: readonly string[];
  readonly indexes?: readonly IndexSpec[];
  /** A PostgreSQL sequence that must exist with it. */
  readonly sequence?: string;
}

export interface FoundColumn {
  readonly name: string;
  /** In lower case. */
  readonly type: string;
  /** The decimals that it keeps, where the database would round off any others. */
  readonly scale?: number;
  readonly generated: boolean;
}

const unquoted = (name: string): string => name.replace(/^`(.*)`$/, '$1');

/** The name that a new table or column gets. */
export function nameIn({ kind }: Dialect, name: string): string {
  return kind === 'postgres' && name === unquoted(name) ? name.toLowerCase() : unquoted(name);
}

/** A table as it is in the database. One that is not there has no columns. */
export class FoundTable {
  constructor(
    private readonly dialect: Dialect,
    readonly name: TableName,
    private readonly columns: readonly FoundColumn[],
  ) {}

  static async read(dialect: Dialect, run: Run, wanted: TableName): Promise<FoundTable> {
    const schema = dialect.hasSchemas && wanted.schema !== undefined ? nameIn(dialect, wanted.schema) : undefined;
    const usual = nameIn(dialect, wanted.name);
    // Another tool may have made the table with its capitals.
    for (const name of new Set([usual, unquoted(wanted.name)])) {
      const { rows } = await run({ ...dialect.catalog.columns({ name, schema }), reads: true });
      const columns = rows.map(([column, type, scale, generated]) => ({
        name: String(column),
        type: String(type).toLowerCase(),
        scale: scale === null ? undefined : Number(scale),
        generated: Boolean(generated),
      }));
      if (columns.length > 0) return new FoundTable(dialect, { name, schema }, columns);
    }
    return new FoundTable(dialect, { name: usual, schema }, []);
  }

  get exists(): boolean {
    return this.columns.length > 0;
  }

  column(wanted: string): FoundColumn | undefined {
    const name = unquoted(wanted);
    return (
      this.columns.find((column) => column.name === name) ??
      this.columns.find((column) => column.name.toLowerCase() === name.toLowerCase())
    );
  }

  /** The name that the column has, or will have. */
  columnName(wanted: string): string {
    return this.column(wanted)?.name ?? nameIn(this.dialect, wanted);
  }
}
