import type { EntityLookup } from '../../../entity/definition';
import type { SqlDatabase } from '../database';
import { quoteTable } from '../dialects/dialect';
import type { FoundTable, TableSpec } from '../schema/table-spec';
import { Column } from './column';
import { Inserter } from './inserter';
import { keySource } from './keys';
import type { Layout } from './layout';
import type { WriteTarget } from './row-writer';
import { SideTable } from './side-table';
import { SqlTable } from './table';

/** Joins an entity's layout to the tables that were found for it. */
export async function bindTable(
  database: SqlDatabase,
  layout: Layout,
  tables: ReadonlyMap<TableSpec, FoundTable>,
  entity: EntityLookup,
): Promise<SqlTable> {
  const { dialect } = await database.pool();
  const context = { dialect, entityName: layout.entity.name, entity };
  const targetOf = async (spec: TableSpec): Promise<WriteTarget> => {
    const found = tables.get(spec)!;
    const table = quoteTable(dialect, found.name);
    const unique = [
      spec.primaryKey ?? [],
      ...(spec.indexes ?? []).filter((index) => index.unique).map((index) => index.columns),
    ];
    return {
      ...context,
      table,
      uniqueKeys: unique.map((names) => names.map((name) => found.columnName(name))),
      canCopy: dialect.kind === 'postgres' && (await isPlainTable(database, table)),
      batchSize: database.settings.batchSize,
    };
  };
  const found = tables.get(layout.spec)!;
  const target = await targetOf(layout.spec);
  const columns = layout.fields.map((field) => new Column(field, found, context));
  const sides: SideTable[] = [];
  for (const side of layout.sides)
    sides.push(new SideTable(side, tables.get(side.spec)!, await targetOf(side.spec), context));
  const inserter = new Inserter(target, columns, await keySource(database, dialect, layout, found, columns[0]));
  const names = [layout, ...layout.sides].map(({ spec }) => tables.get(spec)!.name.name);
  const whyReadOnly = dialect.kind === 'mysql' ? await whyNoRollback(database, names) : undefined;
  return new SqlTable({ database, entity: layout.entity, target, columns, sides, inserter, whyReadOnly });
}

async function isPlainTable(database: SqlDatabase, table: string): Promise<boolean> {
  const { rows } = await database.aside({
    text: "SELECT 1 FROM pg_class WHERE oid = to_regclass(?) AND relkind IN ('r', 'p') AND NOT relrowsecurity AND NOT relhasrules",
    values: [table],
  });
  return rows.length > 0;
}

/** MyISAM and its kin keep every row that is written, so an input that is tried again would double its rows. */
async function whyNoRollback(database: SqlDatabase, tables: readonly string[]): Promise<string | undefined> {
  const { rows } = await database.aside({
    text: `SELECT table_name, engine FROM information_schema.tables JOIN information_schema.engines USING (engine)
           WHERE table_schema = DATABASE() AND transactions = 'NO' AND table_name IN (${tables.map(() => '?').join(', ')})`,
    values: tables,
    reads: true,
  });
  if (rows.length === 0) return undefined;
  const [table, engine] = rows[0].map(String);
  return `the table ${table} uses the engine ${engine}, which cannot roll back; run ALTER TABLE ${table} ENGINE=InnoDB, and start again`;
}
