import type { DatabaseKind } from './settings';

export interface Upsert {
  readonly table: string;
  readonly keys: readonly string[];
  readonly others: readonly string[];
  /** What becomes of a row that has the key already. */
  readonly existing: 'keep' | 'replace';
}

/**
 * An insert that does not fail on a key that is taken, and waits for a transaction that has just written that key.
 * Its values are the keys and then the others. A row that was kept counts as 0. The names are used without quotes.
 */
export function upsertSql(kind: DatabaseKind, { table, keys, others, existing }: Upsert): string {
  const columns = [...keys, ...others];
  const [names, marks] = [columns.join(', '), columns.map(() => '?').join(', ')];
  const assignments = (value: (column: string) => string): string =>
    others.map((column) => `${column} = ${value(column)}`).join(', ');
  const into = `INTO ${table} (${names}) VALUES (${marks})`;
  if (kind === 'mysql') {
    return existing === 'keep'
      ? `INSERT IGNORE ${into}`
      : `INSERT ${into} ON DUPLICATE KEY UPDATE ${assignments((column) => `VALUES(${column})`)}`;
  }
  if (kind !== 'mssql') {
    const action = existing === 'keep' ? 'NOTHING' : `UPDATE SET ${assignments((column) => `excluded.${column}`)}`;
    return `INSERT ${into} ON CONFLICT (${keys.join(', ')}) DO ${action}`;
  }
  const matched =
    existing === 'keep' ? '' : `WHEN MATCHED THEN UPDATE SET ${assignments((column) => `given.${column}`)}`;
  return `MERGE ${table} WITH (HOLDLOCK) AS stored USING (VALUES (${marks})) AS given (${names})
    ON ${keys.map((key) => `stored.${key} = given.${key}`).join(' AND ')} ${matched}
    WHEN NOT MATCHED THEN INSERT (${names}) VALUES (${columns.map((column) => `given.${column}`).join(', ')});`;
}
