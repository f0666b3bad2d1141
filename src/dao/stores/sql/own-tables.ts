import { ConfigError } from '../../../base/errors';
import type { Run } from './connection';
import { isDuplicate } from './failures';
import type { TableSpec } from './schema/table-spec';

/** A table that Guanaco keeps for itself. Its names are plain words, so SQL needs no quotes for them. */
export interface OwnTable extends TableSpec {
  /** The version of its format. A database that holds a newer one is refused. */
  readonly version: number;
}

export const VERSIONS: TableSpec = {
  name: 'guanaco_tables',
  columns: [
    { name: 'table_name', type: 'string', length: 128 },
    { name: 'format_version', type: 'int', required: true },
  ],
  primaryKey: ['table_name'],
};

/** Refuses a table of a newer format, and records the format of any other. */
export async function claimVersion(database: string, run: Run, { name, version }: OwnTable): Promise<void> {
  const { rows } = await run({
    text: 'SELECT format_version FROM guanaco_tables WHERE table_name = ?',
    values: [name],
    reads: true,
  });
  const stored = rows[0]?.[0] as number | undefined;
  if (stored === version) return;
  if (stored !== undefined && stored > version) {
    throw new ConfigError(
      `table ${name} in ${database} has format ${stored}, and this release of Guanaco reads up to ${version}; upgrade Guanaco`,
    );
  }
  const text =
    stored === undefined
      ? 'INSERT INTO guanaco_tables (format_version, table_name) VALUES (?, ?)'
      : 'UPDATE guanaco_tables SET format_version = ? WHERE table_name = ?';
  try {
    await run({ text, values: [version, name] });
  } catch (error) {
    if (!isDuplicate(error)) throw error;
    await claimVersion(database, run, { name, version, columns: [] });
  }
}
