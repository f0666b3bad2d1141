import { isSecretName } from '../../../../base/secrets';
import { showValue } from '../../../values/reading';
import type { Blame } from '../connection';
import type { Diagnosis } from '../dialects/dialect';
import type { Column } from './column';

export interface Written {
  readonly entityName: string;
  readonly columns: readonly Column[];
  readonly sets: readonly (readonly unknown[])[];
  /** The groups of columns that are unique. */
  readonly uniqueKeys: readonly (readonly string[])[];
}

/** Finds the refused row and values among those written. `row` is given where the driver could count it. */
export function blame(written: Written, diagnosis: Diagnosis, row: number | undefined): Blame {
  const { entityName, columns, sets, uniqueKeys } = written;
  const groups = (diagnosis.columns ? [diagnosis.columns] : diagnosis.values === undefined ? [] : uniqueKeys)
    .map((names) =>
      names.map((name) => columns.findIndex((column) => column.name.toLowerCase() === name.toLowerCase())),
    )
    .filter((places) => !places.includes(-1));
  let rowIndex = row ?? (sets.length === 1 ? 0 : undefined);
  let named = diagnosis.columns ? groups[0] : undefined;
  for (const places of groups) {
    const holders = rowsHolding(sets, places, diagnosis.values);
    if (holders.length === 0) continue;
    // Of two rows with the same key, the second is refused for certain.
    rowIndex ??= (diagnosis.kind === 'unique' ? holders[1] : undefined) ?? holders[0];
    named ??= places;
  }
  const values = rowIndex === undefined ? undefined : sets[rowIndex];
  const parts = (named ?? []).map((place) => {
    const { label } = columns[place];
    return values && !isSecretName(label) ? `${label} ${showValue(values[place])}` : label;
  });
  return { subject: parts.length > 0 ? `${entityName} (${parts.join(', ')})` : entityName, rowIndex };
}

/** PostgreSQL joins the values of a key with a comma, and MySQL with a dash. */
function rowsHolding(sets: Written['sets'], places: readonly number[], printed: string | undefined): number[] {
  return sets.flatMap((values, index) => {
    const texts = places.map((place) => String(values[place]));
    return texts.join(', ') === printed || texts.join('-') === printed ? [index] : [];
  });
}
