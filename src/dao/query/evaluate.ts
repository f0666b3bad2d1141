import { ascending } from '../../base/values';
import type { Property, Row } from '../entity/definition';
import { compareDecimals } from '../values/decimal';
import { fingerprint } from '../values/fingerprint';
import type { Condition, PropertyPath, SortKey } from './query';

export function valueAt(row: Row, path: PropertyPath): unknown {
  let value: unknown = row;
  for (const { name } of path) value = (value as Row | null)?.[name] ?? null;
  return value;
}

/** Orders two stored values of one property. Neither is null. */
function compare(property: Property, a: unknown, b: unknown): number {
  if (property.kind === 'scalar' && property.type === 'decimal') return compareDecimals(a as string, b as string);
  if (property.kind === 'scalar' && property.type === 'binary') return Buffer.compare(a as Buffer, b as Buffer);
  return ascending(a as number, b as number);
}

export function comparatorFor(sort: readonly SortKey[]): (a: Row, b: Row) => number {
  return (a, b) => {
    for (const { path, descending } of sort) {
      const [x, y] = [valueAt(a, path), valueAt(b, path)];
      const order = x === null || y === null ? Number(x === null) - Number(y === null) : compare(path.at(-1)!, x, y);
      if (order !== 0) return descending ? -order : order;
    }
    return 0;
  };
}

const HOLDS = {
  eq: (order: number) => order === 0,
  ne: (order: number) => order !== 0,
  lt: (order: number) => order < 0,
  lte: (order: number) => order <= 0,
  gt: (order: number) => order > 0,
  gte: (order: number) => order >= 0,
};

/** A condition as a test of rows, for stores that have no query engine. */
export function predicateFor(condition: Condition): (row: Row) => boolean {
  if ('conditions' in condition) {
    const tests = condition.conditions.map(predicateFor);
    return condition.op === 'and'
      ? (row) => tests.every((test) => test(row))
      : (row) => tests.some((test) => test(row));
  }
  if (condition.op === 'null') return (row) => valueAt(row, condition.path) === null;
  const test = valueTest(condition);
  return (row) => {
    const value = valueAt(row, condition.path);
    return value !== null && test(value);
  };
}

function valueTest(condition: Extract<Condition, { path: unknown }>): (value: unknown) => boolean {
  const property = condition.path.at(-1)!;
  switch (condition.op) {
    case 'null':
    case 'notNull':
      return () => condition.op === 'notNull';
    case 'in':
    case 'notIn': {
      const wanted = new Set(condition.values.map((value) => fingerprint(property, value)));
      return (value) => wanted.has(fingerprint(property, value)) === (condition.op === 'in');
    }
    case 'like':
    case 'notLike':
      return (value) => isLike(value as string, condition.value) === (condition.op === 'like');
    case 'ilike':
    case 'notIlike':
      return (value) =>
        isLike((value as string).toLowerCase(), condition.value.toLowerCase()) === (condition.op === 'ilike');
    default:
      return (value) => HOLDS[condition.op](compare(property, value, condition.value));
  }
}

/** Matches by hand, because a regular expression made from a caller's pattern could take exponential time. */
function isLike(value: string, pattern: string): boolean {
  const text = [...value];
  const tokens = pattern.match(/\\.|./gsu) ?? [];
  let [at, token] = [0, 0];
  let retry: [number, number] | undefined;
  while (at < text.length) {
    const next = tokens[token] as string | undefined;
    if (next === '%') retry = [at + 1, token++];
    else if (next === '_' || next?.replace(/^\\/, '') === text[at]) [at, token] = [at + 1, token + 1];
    else if (retry) [at, token] = retry;
    else return false;
  }
  return tokens.slice(token).every((each) => each === '%');
}
