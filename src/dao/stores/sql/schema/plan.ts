import { createHash } from 'node:crypto';
import type { ModelAttributeColumnOptions, QueryInterface, QueryOptions, TableName as SequelizeName } from 'sequelize';
import type { Run } from '../connection';
import { quoteTable, type Dialect, type TableName } from '../dialects/dialect';
import { FoundTable, nameIn, type ColumnSpec, type IndexSpec, type TableSpec } from './table-spec';

/** One addition to the schema. */
export interface Change {
  /** Such as `column orders.price`. */
  readonly what: string;
  /** False for what only speeds up or checks, so that the entities work without it. */
  readonly isNeeded: boolean;
  apply(schema: QueryInterface, options: QueryOptions): Promise<unknown>;
}

export interface Plan {
  readonly tables: Map<TableSpec, FoundTable>;
  readonly changes: Change[];
}

/** What the database lacks. Nothing that it has is ever dropped or changed. */
export async function planSchema(dialect: Dialect, run: Run, specs: readonly TableSpec[]): Promise<Plan> {
  const plan: Plan = { tables: new Map(), changes: [] };
  const foreignKeys: Change[] = [];
  const planned = new Set<string>();
  for (const spec of specs) {
    const found = await FoundTable.read(dialect, run, spec);
    plan.tables.set(spec, found);
    const planner = new TablePlanner(dialect, run, spec, found);
    // Both sides of a many-to-many name the same table.
    const isNew = ({ what }: Change): boolean => planned.size < planned.add(what).size;
    const wasPlanned = planned.has(`table ${found.name.name}`);
    plan.changes.push(
      ...[...(await planner.columns()), ...(await planner.indexes()), ...(await planner.sequence())].filter(isNew),
    );
    if (!wasPlanned) foreignKeys.push(...planner.foreignKeys());
  }
  // They come last, because tables may refer to each other.
  plan.changes.push(...foreignKeys);
  return plan;
}

const forSequelize = ({ name, schema }: TableName): SequelizeName =>
  schema === undefined ? name : { tableName: name, schema, delimiter: '.' };

class TablePlanner {
  readonly #table: SequelizeName;
  readonly #missing: ColumnSpec[];

  constructor(
    private readonly dialect: Dialect,
    private readonly run: Run,
    private readonly spec: TableSpec,
    private readonly found: FoundTable,
  ) {
    this.#table = forSequelize(found.name);
    this.#missing = spec.columns.filter((column) => !found.column(column.name));
  }

  async columns(): Promise<Change[]> {
    const { found, dialect } = this;
    if (found.exists) {
      // The rows that are there have no value for a new column, so it must allow none.
      return this.#missing.map((column) => ({
        what: `column ${found.name.name}.${found.columnName(column.name)}`,
        isNeeded: true,
        apply: async (schema, options) =>
          schema.addColumn(
            this.#table,
            found.columnName(column.name),
            { ...(await this.#attribute(column)), allowNull: true },
            options,
          ),
      }));
    }
    const attributes: Record<string, ModelAttributeColumnOptions> = {};
    for (const column of this.spec.columns) attributes[found.columnName(column.name)] = await this.#attribute(column);
    const apply: Change['apply'] = (schema, options) =>
      schema.createTable(this.#table, attributes, { ...options, ...dialect.catalog.tableOptions });
    return [{ what: `table ${found.name.name}`, isNeeded: true, apply }];
  }

  async indexes(): Promise<Change[]> {
    const wanted = (this.spec.indexes ?? []).filter(
      ({ columns, isImplied }) => !isImplied || !this.found.column(columns[0]),
    );
    const existing = wanted.length > 0 && this.found.exists ? await this.#existingIndexes() : [];
    return wanted.flatMap(({ columns, unique = false }) => {
      const fields = columns.map((column) => this.found.columnName(column));
      const serves = (index: IndexSpec): boolean =>
        unique
          ? index.unique === true && index.columns.toSorted().join() === fields.toSorted().join()
          : fields.every((field, place) => index.columns[place] === field);
      if (existing.some(serves)) return [];
      const name = this.#nameFor(unique ? 'uq' : 'ix', fields);
      return {
        what: `${unique ? 'unique ' : ''}index on ${this.found.name.name} (${fields.join(', ')})`,
        isNeeded: false,
        apply: (schema, options) =>
          schema.addIndex(this.#table, fields, { transaction: options.transaction, unique, name }),
      };
    });
  }

  async sequence(): Promise<Change[]> {
    if (this.dialect.kind !== 'postgres' || this.spec.sequence === undefined) return [];
    const name = sequenceName(this.dialect, this.spec.sequence, this.found.name);
    const { rows } = await this.run({ text: 'SELECT to_regclass(?)', values: [name], reads: true });
    const apply: Change['apply'] = () => this.run({ text: `CREATE SEQUENCE ${name}` });
    return rows[0][0] === null ? [{ what: `sequence ${name}`, isNeeded: true, apply }] : [];
  }

  /** SQLite takes them only with the column. */
  foreignKeys(): Change[] {
    if (this.dialect.kind === 'sqlite') return [];
    return this.#missing.flatMap(({ name, references }) => {
      if (!references) return [];
      const fields = [this.found.columnName(name)];
      const apply: Change['apply'] = async (schema, options) => {
        const target = await FoundTable.read(this.dialect, this.run, references.table);
        await schema.addConstraint(this.#table, {
          ...options,
          type: 'foreign key',
          name: this.#nameFor('fk', fields),
          fields,
          references: { table: forSequelize(target.name), field: target.columnName(references.column) },
          onDelete: 'NO ACTION',
          onUpdate: 'NO ACTION',
        });
      };
      return { what: `foreign key ${this.found.name.name}.${fields[0]}`, isNeeded: false, apply };
    });
  }

  async #attribute(column: ColumnSpec): Promise<ModelAttributeColumnOptions> {
    const { catalog, kind } = this.dialect;
    const { name, references, generated } = column;
    const { primaryKey = [], indexes = [] } = this.spec;
    const isKey = primaryKey.includes(name);
    const indexed = isKey || references !== undefined || indexes.some((index) => index.columns.includes(name));
    const type = column.sqlType ?? catalog.columnType({ kind: 'scalar', ...column }, indexed);
    const target = kind === 'sqlite' && references && (await FoundTable.read(this.dialect, this.run, references.table));
    return {
      type: generated && catalog.identity ? `${type} ${catalog.identity}` : type,
      allowNull: !(isKey || column.required),
      primaryKey: isKey,
      autoIncrement: generated && !catalog.identity,
      ...(target && { references: { model: target.name.name, key: target.columnName(references.column) } }),
    };
  }

  async #existingIndexes(): Promise<IndexSpec[]> {
    const indexes = new Map<unknown, { columns: string[]; unique: boolean }>();
    const { rows } = await this.run({ ...this.dialect.catalog.indexes(this.found.name), reads: true });
    for (const [name, unique, column] of rows) {
      if (!indexes.has(name)) indexes.set(name, { columns: [], unique: Boolean(unique) });
      indexes.get(name)!.columns.push(String(column));
    }
    return [...indexes.values()];
  }

  /** Readable, within every database's limit, and different for different columns. */
  #nameFor(prefix: string, fields: readonly string[]): string {
    const parts = [this.found.name.name, ...fields];
    const digest = createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 6);
    return `${prefix}_${parts.join('_').replace(/\W/g, '').slice(0, 48)}_${digest}`;
  }
}

/** Quoted, and in the table's schema unless it names its own. */
export function sequenceName(dialect: Dialect, sequence: string, table: TableName): string {
  const [name, schema = table.schema] = sequence
    .split('.')
    .map((part) => nameIn(dialect, part))
    .reverse();
  return quoteTable(dialect, { name, schema });
}
