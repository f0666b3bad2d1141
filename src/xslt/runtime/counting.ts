import { ATTRIBUTE, NAMESPACE, nextInside, type Tree, type XmlNode } from '../../xml/tree';
import { type NodeMatcher, type Run, SiblingCounts } from '../../xpath/runtime/memory';

export type Level = 'single' | 'multiple' | 'any';

/** The places in document order of the nodes of one tree that are counted, and of those where counting starts again. */
interface Marks {
  readonly counted: number[];
  readonly restarts: number[];
}

/** What one `xsl:number` has found out. It holds for as long as the variables in its patterns keep their values. */
class Tally {
  readonly siblings = new SiblingCounts();
  readonly marks = new Map<Tree, Marks>();

  constructor(readonly variables: readonly unknown[]) {}
}

/** The numbers of a node. Each part of a document is counted once, so numbering all its nodes takes linear time. */
export function countNodes(
  run: Run,
  slot: number,
  level: Level,
  node: XmlNode,
  count: NodeMatcher | null,
  from: NodeMatcher | null,
  variables: readonly unknown[],
): number[] {
  const tallies = (run.memory[slot] ??= new Map()) as Map<string, Tally>;
  const { key: name } = node.name;
  // Without a pattern, each name has a tally of its own, and an attribute does not share that of an element.
  const ownKey = node.kind === ATTRIBUTE ? `@${name}` : name;
  const key = count === null ? ownKey : '';
  let tally = tallies.get(key);
  if (tally === undefined || tally.variables.some((value, i) => value !== variables[i]))
    tallies.set(key, (tally = new Tally(variables)));
  const counts: NodeMatcher = count ?? ((_, other) => other.name.key === name && other.kind === node.kind);
  if (level === 'any') return [countAnywhere(run, tally, node, counts, from)];

  const numbers: number[] = [];
  for (let at: XmlNode | null = node; at !== null; at = at.parent) {
    if (at !== node && from?.(run, at)) break;
    if (!counts(run, at)) continue;
    numbers.unshift(tally.siblings.preceding(run, at, counts) + 1);
    if (level === 'single') break;
  }
  return numbers;
}

function countAnywhere(run: Run, tally: Tally, node: XmlNode, counts: NodeMatcher, from: NodeMatcher | null): number {
  const { tree } = node;
  let marks = tally.marks.get(tree);
  if (marks === undefined) {
    marks = { counted: [], restarts: [] };
    for (let at: XmlNode | null = tree.root; at !== null; at = nextInside(at, tree.root)) {
      if (counts(run, at)) marks.counted.push(at.order);
      if (from?.(run, at)) marks.restarts.push(at.order);
    }
    tally.marks.set(tree, marks);
  }
  const { counted, restarts } = marks;
  const own = (node.kind === ATTRIBUTE || node.kind === NAMESPACE) && counts(run, node) ? 1 : 0;
  const restart = restarts[countUpTo(restarts, node.order) - 1] ?? -1;
  return own + countUpTo(counted, node.order) - countUpTo(counted, restart);
}

/** How many of the rising numbers are at most `limit`. */
function countUpTo(numbers: readonly number[], limit: number): number {
  let low = 0;
  let high = numbers.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (numbers[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
