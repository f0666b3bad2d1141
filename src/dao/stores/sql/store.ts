import path from 'node:path';
import type { EntityDefinition } from '../../entity/definition';
import type { Store, StoreContext, Table } from '../store';
import type { SqlDatabase } from './database';
import { useDatabase, type DatabaseUse } from './databases';
import type { SqlSettings } from './settings';
import { bindTable } from './tables/bind';
import { layOut } from './tables/layout';

/** Keeps entities in a SQL database. Making one touches nothing. */
export class SqlStore implements Store {
  readonly database: SqlDatabase;
  readonly #settings: SqlSettings;
  readonly #tables = new Map<string, Table>();
  #use: DatabaseUse | undefined;

  constructor(
    settings: SqlSettings,
    private readonly context: StoreContext,
  ) {
    this.#settings = embeddedIfUnnamed(settings, context);
    this.#use = useDatabase(this.#settings, context);
    this.database = this.#use.database;
  }

  async open(entities: readonly EntityDefinition[]): Promise<void> {
    const { database, context } = this;
    this.#use ??= useDatabase(this.#settings, context);
    const isHere = (name: string): boolean => entities.some((entity) => entity.name === name);
    const layouts = entities
      .filter((entity) => !this.#tables.has(entity.name))
      .map((entity) => layOut(entity, { kind: database.kind, entity: context.entity, isHere }));
    if (layouts.length === 0) return;
    const specs = layouts.flatMap(({ spec, sides }) => [spec, ...sides.map((side) => side.spec)]);
    const found = await database.prepareSchema(specs, this.#settings.schemaUpdate ?? 'update');
    for (const layout of layouts)
      this.#tables.set(layout.entity.name, await bindTable(database, layout, found, context.entity));
  }

  table(entity: EntityDefinition): Table {
    return this.#tables.get(entity.name)!;
  }

  async close(): Promise<void> {
    const use = this.#use;
    this.#use = undefined;
    this.#tables.clear();
    await use?.release();
  }
}

/** Each master has an embedded database of its own. */
export function embeddedIfUnnamed(
  settings: SqlSettings,
  { name, stateFolder }: Pick<StoreContext, 'name' | 'stateFolder'>,
): SqlSettings {
  if (settings.address.kind !== 'sqlite' || settings.address.database !== undefined) return settings;
  const file = `${name === 'default.default' ? 'guanaco' : encodeURIComponent(name)}.db`;
  return { ...settings, address: { kind: 'sqlite', database: path.resolve(stateFolder, file) } };
}
