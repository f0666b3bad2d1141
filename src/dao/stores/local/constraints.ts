import type { EntityDefinition, Key, Property, Row } from '../../entity/definition';
import { valueAt } from '../../query/evaluate';
import type { PropertyPath } from '../../query/query';
import { fingerprint } from '../../values/fingerprint';
import { showValue } from '../../values/reading';

function singleValues(properties: readonly Property[], within: PropertyPath = []): PropertyPath[] {
  return properties.flatMap((property) =>
    property.kind === 'embedded' ? singleValues(property.properties, [...within, property]) : [[...within, property]],
  );
}

/** The groups of values that no two rows may share. */
export function uniqueKeysOf({ properties, uniqueKeys = [], id }: EntityDefinition): PropertyPath[][] {
  const paths = singleValues(properties);
  const named = (name: string): PropertyPath => paths.find((path) => pathName(path) === name)!;
  const single = paths.filter((path) => path.at(-1)!.unique && path[0] !== id);
  return [...single.map((path) => [path]), ...uniqueKeys.map((names) => names.map(named))];
}

/** As in SQL, a key with a missing value clashes with nothing. */
export function uniqueValue(row: Row | undefined, key: PropertyPath[]): string | undefined {
  if (!row || key.some((path) => valueAt(row, path) === null)) return undefined;
  return key.map((path) => fingerprint(path.at(-1)!, valueAt(row, path))).join();
}

export function describeValues(row: Row, key: PropertyPath[]): string {
  return key.map((path) => `${pathName(path)} ${showValue(valueAt(row, path))}`).join(' and ');
}

export interface Link {
  readonly path: PropertyPath;
  readonly target: string;
  of(row: Row): Key | null;
}

/** The references that a database would check by a foreign key. */
export function linksOf({ properties }: EntityDefinition): Link[] {
  return singleValues(properties).flatMap((path) => {
    const last = path.at(-1)!;
    if (last.kind !== 'reference' || last.constrained === false) return [];
    return [{ path, target: last.target, of: (row: Row) => valueAt(row, path) as Key | null }];
  });
}

export function pathName(path: PropertyPath): string {
  return path.map(({ name }) => name).join('.');
}
