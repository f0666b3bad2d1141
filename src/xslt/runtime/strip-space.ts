import { NodeWriter } from '../../xml/serialize/node-writer';
import { TreeTarget } from '../../xml/serialize/tree-target';
import { ELEMENT, nextInside, type QName, TEXT, XML_NAMESPACE, type XmlNode } from '../../xml/tree';
import { isBlank } from '../../xpath/runtime/strings';
import type { NodeTest } from '../../xpath/syntax';

export interface SpaceRule {
  readonly test: NodeTest;
  readonly strips: boolean;
}

/** Carries out `xsl:strip-space`. */
export class SpaceStripper {
  readonly isNeeded: boolean;

  /** @param rules The strongest first. */
  constructor(private readonly rules: readonly SpaceRule[]) {
    this.isNeeded = rules.some(({ strips }) => strips);
  }

  /** Changes the document, so nobody else may hold it. */
  strip(document: XmlNode): XmlNode {
    if (!this.isNeeded) return document;
    const preserved = new Set<XmlNode>();
    for (let node = document.firstChild; node !== null; node = nextInside(node, document)) {
      if (node.kind !== ELEMENT || node.firstChild === null) continue;
      const space = node.firstAttribute === null ? undefined : xmlSpaceOf(node);
      if (space === 'preserve' || (space !== 'default' && preserved.size > 0 && preserved.has(node.parent!)))
        preserved.add(node);
      else if (this.strips(node.name)) removeBlankChildren(node);
    }
    return document;
  }

  private strips({ key, uri }: QName): boolean {
    for (const { test, strips } of this.rules) {
      if (test.kind === 'name' ? test.key === key : test.kind !== 'namespace' || test.uri === uri) return strips;
    }
    return false;
  }
}

function xmlSpaceOf(element: XmlNode): string | undefined {
  for (let node = element.firstAttribute; node !== null; node = node.next) {
    if (node.name.uri === XML_NAMESPACE && node.name.local === 'space') return node.value;
  }
  return undefined;
}

function removeBlankChildren(parent: XmlNode): void {
  for (let node = parent.firstChild; node !== null; node = node.next) {
    if (node.kind !== TEXT || !isBlank(node.value)) continue;
    if (node.previous === null) parent.firstChild = node.next;
    else node.previous.next = node.next;
    if (node.next !== null) node.next.previous = node.previous;
  }
}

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
