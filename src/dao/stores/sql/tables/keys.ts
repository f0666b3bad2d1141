import type { Run } from '../connection';
import type { SqlDatabase } from '../database';
import { quoteTable, type Dialect } from '../dialects/dialect';
import { isDuplicate } from '../failures';
import type { OwnTable } from '../own-tables';
import { sequenceName } from '../schema/plan';
import type { FoundTable } from '../schema/table-spec';
import type { Column } from './column';
import type { Layout } from './layout';

/** Where the new keys of a table come from. */
export interface KeySource {
  /** Whether the database fills the column when an insert leaves it out. */
  readonly isAutomatic: boolean;
  /** Keys for rows that are yet to be inserted. */
  draw?(count: number, run: Run): Promise<unknown[]>;
  /** Makes later keys greater than one that a user gave. Identity columns outside PostgreSQL do so by themselves. */
  keepAbove?(key: bigint, run: Run): Promise<unknown>;
}

const COUNTERS: OwnTable = {
  name: 'guanaco_counters',
  version: 1,
  columns: [
    { name: 'table_name', type: 'string', length: 255 },
    { name: 'last_key', type: 'long', required: true },
  ],
  primaryKey: ['table_name'],
};

/** Looks at the table as it is, since one made by Hibernate may have no identity column. */
export async function keySource(
  database: SqlDatabase,
  dialect: Dialect,
  { entity, spec }: Layout,
  found: FoundTable,
  id: Column,
): Promise<KeySource> {
  const isAutomatic = found.column(id.name)?.generated ?? true;
  if (entity.generator !== 'native' || !found.exists) return { isAutomatic };
  const table = quoteTable(dialect, found.name);
  const greatest = async (run: Run): Promise<bigint> => {
    const { rows } = await run({ text: `SELECT MAX(${id.quoted}) FROM ${table}`, reads: true });
    return BigInt((id.read(rows[0][0]) ?? 0) as bigint);
  };
  if (dialect.kind === 'postgres') {
    const named = spec.sequence === undefined ? [] : [sequenceName(dialect, spec.sequence, found.name)];
    const usual = isAutomatic
      ? []
      : ['hibernate_sequence', `${found.name.name}_seq`].map((name) => sequenceName(dialect, name, found.name));
    const { rows } = await database.aside({
      text: 'SELECT coalesce(to_regclass(?)::text, pg_get_serial_sequence(?, ?), to_regclass(?)::text, to_regclass(?)::text)',
      values: [named[0], table, id.name, usual[0], usual[1]],
    });
    const sequence = rows[0][0] as string | null;
    if (sequence !== null) {
      const source = sequenceKeys(sequence, id, isAutomatic && named.length === 0);
      if (!source.isAutomatic) await source.keepAbove(await greatest(database.aside), database.aside);
      return source;
    }
  }
  return isAutomatic ? { isAutomatic } : counterKeys(database, table, id, greatest);
}

function sequenceKeys(sequence: string, id: Column, isAutomatic: boolean): Required<KeySource> {
  return {
    isAutomatic,
    async draw(count, run) {
      const text = 'SELECT nextval(?) FROM generate_series(1, ?)';
      const { rows } = await run({ text, values: [sequence, count], repeats: true });
      return rows.map(([key]) => id.read(key));
    },
    keepAbove: (key, run) =>
      run({
        text: `SELECT setval(?, ?) FROM ${sequence} WHERE ?::bigint > last_value - (NOT is_called)::int`,
        values: [sequence, key, key],
        repeats: true,
      }),
  };
}

/** A counter row, which each transaction that draws from it holds until its end. */
async function counterKeys(
  database: SqlDatabase,
  table: string,
  id: Column,
  greatest: (run: Run) => Promise<bigint>,
): Promise<KeySource> {
  await database.ensureTable(COUNTERS);
  const select = { text: 'SELECT last_key FROM guanaco_counters WHERE table_name = ?', values: [table], reads: true };
  try {
    if ((await database.aside(select)).rows.length === 0) {
      await database.aside({
        text: 'INSERT INTO guanaco_counters (table_name, last_key) VALUES (?, 0)',
        values: [table],
      });
    }
  } catch (error) {
    if (!isDuplicate(error)) throw error;
  }
  const keepAbove = (key: bigint, run: Run): Promise<unknown> =>
    run({
      text: 'UPDATE guanaco_counters SET last_key = ? WHERE table_name = ? AND last_key < ?',
      values: [key, table, key],
    });
  return {
    isAutomatic: false,
    keepAbove,
    async draw(count, run) {
      await keepAbove(await greatest(run), run);
      await run({
        text: `UPDATE guanaco_counters SET last_key = last_key + ${count} WHERE table_name = ?`,
        values: [table],
      });
      const last = BigInt((await run(select)).rows[0][0] as bigint);
      return Array.from({ length: count }, (_, index) => id.read(last - BigInt(count - 1 - index)));
    },
  };
}
