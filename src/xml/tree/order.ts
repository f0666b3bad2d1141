import { QName } from './name';
import { Scope } from './namespaces';
import { ELEMENT, NAMESPACE, XmlNode } from './node';

/** The namespace nodes of an element. Asking again gives the same nodes. */
export function namespaceNodes(element: XmlNode): readonly XmlNode[] {
  if (element.kind !== ELEMENT) return [];
  const { tree, order, scope } = element;
  const known = (tree.namespaceNodes ??= new Map<XmlNode, XmlNode[]>());
  let nodes = known.get(element);
  if (!nodes) {
    nodes = [Scope.EMPTY, ...scope.bindings()].map(
      ({ prefix, uri }) =>
        new XmlNode(NAMESPACE, new QName('', '', prefix, `:${prefix}`), uri, element, tree, order, scope),
    );
    known.set(element, nodes);
  }
  return nodes;
}

/** 0 for any node but a namespace node, which counts from 1 among those of its element. */
export function namespaceRank(node: XmlNode): number {
  return node.kind === NAMESPACE ? namespaceNodes(node.parent!).indexOf(node) + 1 : 0;
}

/** Negative if `a` comes first in document order, 0 for the same node. Trees are in the order they were made in. */
export function compareOrder(a: XmlNode, b: XmlNode): number {
  if (a.tree !== b.tree) return a.tree.serial - b.tree.serial;
  return a.order - b.order || namespaceRank(a) - namespaceRank(b);
}
