import type { XmlNode } from '../../xml/tree';
import type { Run } from '../../xpath/runtime/memory';
import { includesNode } from '../../xpath/runtime/node-sets';
import type { NodeSet } from '../../xpath/runtime/values';

/** Whether a step with a positional predicate selects a node from its parent. The step runs once for each parent. */
export function isSelectedByStep(
  run: Run,
  slot: number,
  node: XmlNode,
  select: (run: Run, parent: XmlNode) => NodeSet,
): boolean {
  const known = (run.memory[slot] ??= new Map()) as Map<XmlNode, NodeSet>;
  const parent = node.parent!;
  let selected = known.get(parent);
  if (selected === undefined) known.set(parent, (selected = select(run, parent)));
  return includesNode(selected, node);
}
