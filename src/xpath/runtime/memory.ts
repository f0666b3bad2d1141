import { ATTRIBUTE, NAMESPACE, type Tree, type XmlNode } from '../../xml/tree';
import type { NodeSet } from './values';

/** The state of one evaluation, which generated code knows as `r`. */
export interface Run {
  /** What parts of the program have worked out so far, each in a slot of its own. */
  readonly memory: unknown[];
}

export type NodeMatcher<R extends Run = Run> = (run: R, node: XmlNode) => boolean;

/** The value of a path that depends only on the document, worked out once for each. */
export function oncePerTree(run: Run, slot: number, tree: Tree, select: (run: Run, root: XmlNode) => NodeSet): NodeSet {
  const known = (run.memory[slot] ??= new WeakMap()) as WeakMap<Tree, NodeSet>;
  let nodes = known.get(tree);
  if (nodes === undefined) known.set(tree, (nodes = select(run, tree.root)));
  return nodes;
}

/** A result that depends only on one node. It is kept until it is asked of another. */
export function onceInARow<T>(
  run: Run,
  slot: number,
  origin: XmlNode | null,
  compute: (run: Run, origin: XmlNode | null) => T,
): T {
  const last = run.memory[slot] as { origin: XmlNode | null; result: T } | undefined;
  if (last !== undefined && last.origin === origin) return last.result;
  const result = compute(run, origin);
  run.memory[slot] = { origin, result };
  return result;
}

/** Counts of matching siblings. The first question about a child of some parent answers it for all of them. */
export class SiblingCounts {
  private readonly before = new Map<XmlNode, number>();

  /** How many siblings before this node match. */
  preceding<R extends Run>(run: R, node: XmlNode, matches: NodeMatcher<R>): number {
    if (node.previous === null) return 0;
    if (!this.before.has(node)) {
      let count = 0;
      for (let child = node.parent!.firstChild; child !== null; child = child.next) {
        this.before.set(child, count);
        if (matches(run, child)) count++;
      }
    }
    return this.before.get(node)!;
  }
}

export function countPreceding(run: Run, slot: number, node: XmlNode, matches: NodeMatcher): number {
  return ((run.memory[slot] ??= new SiblingCounts()) as SiblingCounts).preceding(run, node, matches);
}

export function countFollowing(run: Run, slot: number, node: XmlNode, matches: NodeMatcher): number {
  if (node.next === null || node.kind === ATTRIBUTE || node.kind === NAMESPACE) return 0;
  const after = (run.memory[slot] ??= new Map()) as Map<XmlNode, number>;
  if (!after.has(node)) {
    let count = 0;
    for (const child of node.parent!.children().reverse()) {
      after.set(child, count);
      if (matches(run, child)) count++;
    }
  }
  return after.get(node)!;
}
