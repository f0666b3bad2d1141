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
  return new SqlTable({ database, entity: layout.entity, target, columns, sides, inserter });
}

async function isPlainTable(database: SqlDatabase, table: string): Promise<boolean> {
  const { rows } = await database.aside({
    text: "SELECT 1 FROM pg_class WHERE oid = to_regclass(?) AND relkind IN ('r', 'p') AND NOT relrowsecurity AND NOT relhasrules",
    values: [table],
  });
  return rows.length > 0;
}
