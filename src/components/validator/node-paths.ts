import type { XmlNode } from '../../xml/tree';

const STEP = /^(.*?)(?:\[(\d+)\])?$/;

/**
 * Finds the nodes that libxml2 names by path, such as `/order/p:line[2]/@sku`. It writes `*` for an element in a default
 * namespace, and counts that among all its siblings. Where a path cannot be followed, the last node reached is given.
 */
export function nodeFinder(document: XmlNode): (path: string) => XmlNode {
  const known = new Map<XmlNode, Map<string, XmlNode[]>>();

  function childrenNamed(parent: XmlNode, name: string): XmlNode[] {
    const byName = known.get(parent) ?? new Map<string, XmlNode[]>();
    known.set(parent, byName);
    const isNamed = (child: XmlNode): boolean =>
      name === '*' || (child.qualifiedName === name && (name.includes(':') || child.namespaceUri === ''));
    if (!byName.has(name)) byName.set(name, parent.elements().filter(isNamed));
    return byName.get(name)!;
  }

  return (path) => {
    let node = document;
    for (const step of path.split('/').slice(1)) {
      const [, name, index = '1'] = STEP.exec(step)!;
      const next = name.startsWith('@')
        ? node.attributes().find(({ qualifiedName }) => qualifiedName === name.slice(1))
        : childrenNamed(node, name).at(Number(index) - 1);
      if (next === undefined) break;
      node = next;
    }
    return node;
  };
}
