import { NodeWriter } from '../../xml/serialize/node-writer';
import { TreeTarget } from '../../xml/serialize/tree-target';
import { ELEMENT, type XmlNode } from '../../xml/tree';

/** A document of its own that holds a copy of a node, with its IDs, entities and bases. */
export function copyAsDocument(top: XmlNode): XmlNode {
  const { file, ids, bases, unparsedEntities } = top.tree;
  const target = new TreeTarget(file, Infinity);
  new NodeWriter(target).copy(top);
  const { root } = target;
  root.tree.unparsedEntities = unparsedEntities;
  if (!ids && !bases) return root;
  const copies = root.descendants();
  const originals = top.kind === ELEMENT ? [top, ...top.descendants()] : top.descendants();
  const copyOf = new Map(originals.map((element, i) => [element, copies[i]]));
  root.tree.ids = new Map(
    [...(ids ?? [])].flatMap(([id, node]) => (copyOf.has(node) ? [[id, copyOf.get(node)!]] : [])),
  );
  root.tree.bases = new Map(
    [...(bases ?? [])].flatMap(([node, base]) => (copyOf.has(node) ? [[copyOf.get(node)!, base]] : [])),
  );
  return root;
}
