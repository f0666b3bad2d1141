import { DataError } from '../../base/errors';
import { type NodeSet, textToNumber } from '../../xpath/runtime/values';
import { type Collation, collationFor } from './collation';

/** For each node a number, such that sorting by these numbers gives the wanted order. */
export type SortKey = readonly number[];

function isSecond(name: string, value: string, first: string, second: string): boolean {
  if (value === first || value === second || value === '') return value === second;
  throw new DataError(`${name}="${value}" is not allowed in xsl:sort; expected ${first} or ${second}`);
}

export function sortKey(
  values: readonly (string | number)[],
  dataType: string,
  order: string,
  caseOrder: string,
  lang: string,
): SortKey {
  const sign = isSecond('order', order, 'ascending', 'descending') ? -1 : 1;
  if (!dataType.includes(':') && isSecond('data-type', dataType, 'text', 'number')) {
    return values.map((value) => sign * finite(typeof value === 'number' ? value : textToNumber(value)));
  }
  return ranksOf(
    values as string[],
    collationFor(lang, isSecond('case-order', caseOrder, 'lower-first', 'upper-first')),
    sign,
  );
}

/** NaN comes before all numbers. */
function finite(number: number): number {
  return Number.isNaN(number) ? -Infinity : Math.max(number, -Number.MAX_VALUE);
}

/** Collating is the costly part, so it is done only among the texts that differ. */
function ranksOf(texts: readonly string[], { prepare, compare }: Collation, sign: number): SortKey {
  const distinct = new Map<string, { prepared: string; rank: number }>();
  const entries = texts.map((text) => {
    let entry = distinct.get(text);
    if (entry === undefined) distinct.set(text, (entry = { prepared: prepare(text), rank: 0 }));
    return entry;
  });
  const sorted = [...distinct.values()].sort((a, b) => compare(a.prepared, b.prepared));
  for (let i = 1; i < sorted.length; i++) {
    sorted[i].rank = sorted[i - 1].rank + (compare(sorted[i - 1].prepared, sorted[i].prepared) === 0 ? 0 : sign);
  }
  return entries.map(({ rank }) => rank);
}

/** Up to this length, insertion beats the set-up of the built-in sort. */
const SHORT = 24;

/** A stable sort. The result is not in document order, and serves only to be visited. */
export function sortNodes(nodes: NodeSet, keys: readonly SortKey[]): NodeSet {
  const indexes = nodes.map((_, index) => index);
  if (indexes.length > SHORT) indexes.sort((a, b) => compareAt(keys, a, b));
  else {
    for (let next = 1; next < indexes.length; next++) {
      let place = next;
      for (; place > 0 && compareAt(keys, indexes[place - 1], next) > 0; place--) indexes[place] = indexes[place - 1];
      indexes[place] = next;
    }
  }
  return indexes.map((index) => nodes[index]);
}

function compareAt(keys: readonly SortKey[], a: number, b: number): number {
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    if (key[a] !== key[b]) return key[a] < key[b] ? -1 : 1;
  }
  return 0;
}
