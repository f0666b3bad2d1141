import { DataError } from '../../base/errors';
import { nextInside, type Tree, type XmlNode } from '../../xml/tree';
import type { Run } from '../../xpath/runtime/memory';
import { inDocumentOrder, NO_NODES } from '../../xpath/runtime/node-sets';
import { isNodes, type NodeSet, toText, type Value } from '../../xpath/runtime/values';

/** The generated form of all `xsl:key` elements of one name. */
export interface Key {
  readonly hasAttributes: boolean;
  /** Adds a node to the index under each of its values, if it matches. */
  readonly enter: (run: Run, node: XmlNode, index: KeyIndex) => void;
}

/** The strings that a value stands for as a key. */
export function stringsOf(value: Value): string[] {
  return isNodes(value) ? value.map((node) => node.text) : [toText(value)];
}

/** One key in one document. */
export class KeyIndex {
  private readonly nodes = new Map<string, XmlNode[]>();
  private isComplete = false;

  constructor(private readonly name: string) {}

  fill(run: Run, { enter, hasAttributes }: Key, { root }: Tree): void {
    for (let node: XmlNode | null = root; node !== null; node = nextInside(node, root)) {
      enter(run, node, this);
      if (hasAttributes) for (let at = node.firstAttribute; at !== null; at = at.next) enter(run, at, this);
    }
    this.isComplete = true;
  }

  add(value: string, node: XmlNode): void {
    const nodes = this.nodes.get(value);
    if (nodes === undefined) this.nodes.set(value, [node]);
    else if (nodes[nodes.length - 1] !== node) nodes.push(node);
  }

  find(value: Value): NodeSet {
    if (!this.isComplete) throw new DataError(`the key ${this.name} depends on itself`);
    if (!isNodes(value)) return this.nodes.get(toText(value)) ?? NO_NODES;
    const texts = new Set(stringsOf(value));
    if (texts.size === 1) return this.find(value[0].text);
    return inDocumentOrder([...texts].flatMap((text) => this.find(text)));
  }

  findByNode(node: XmlNode | null): NodeSet {
    return node === null ? NO_NODES : this.find(node.text);
  }
}
