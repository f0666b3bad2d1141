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
