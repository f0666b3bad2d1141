import { COMMENT_NAME, instructionName, type QName, TEXT_NAME } from './name';
import type { Scope } from './namespaces';
import { ATTRIBUTE, COMMENT, ELEMENT, INSTRUCTION, type NodeKind, TEXT, Tree, XmlNode } from './node';

/** Builds a tree in document order from names that are already resolved. It checks nothing. */
export class TreeBuilder {
  readonly tree: Tree;
  /** The open element, or the document node. */
  current: XmlNode;
  /** The last child of `current` so far. */
  lastChild: XmlNode | null = null;
  private lastAttribute: XmlNode | null = null;
  private order = 1;

  constructor(file?: string) {
    this.tree = new Tree(file);
    this.current = this.tree.root;
  }

  /** `scope` must bind the prefixes of the element and its attributes. */
  startElement(name: QName, scope: Scope = this.current.scope): XmlNode {
    const element = this.append(ELEMENT, name, '', scope);
    this.current = element;
    this.lastChild = null;
    this.lastAttribute = null;
    return element;
  }

  /** Adds an attribute to the element just started. */
  attribute(name: QName, value: string): XmlNode {
    const element = this.current;
    const node = new XmlNode(ATTRIBUTE, name, value, element, this.tree, this.order++, element.scope);
    if (this.lastAttribute === null) element.firstAttribute = node;
    else this.lastAttribute.next = node;
    return (this.lastAttribute = node);
  }

  endElement(): void {
    this.lastChild = this.current;
    this.current = this.current.parent!;
  }

  /** Adjacent pieces make one node, and empty text makes none. */
  text(value: string): void {
    const last = this.lastChild;
    if (last !== null && last.kind === TEXT) last.value += value;
    else if (value.length > 0) this.append(TEXT, TEXT_NAME, value, this.current.scope);
  }

  comment(value: string): XmlNode {
    return this.append(COMMENT, COMMENT_NAME, value, this.current.scope);
  }

  instruction(target: string, value: string): XmlNode {
    return this.append(INSTRUCTION, instructionName(target), value, this.current.scope);
  }

  /** The document node. */
  finish(): XmlNode {
    return this.tree.root;
  }

  private append(kind: NodeKind, name: QName, value: string, scope: Scope): XmlNode {
    const node = new XmlNode(kind, name, value, this.current, this.tree, this.order++, scope);
    const last = this.lastChild;
    if (last === null) this.current.firstChild = node;
    else {
      last.next = node;
      node.previous = last;
    }
    return (this.lastChild = node);
  }
}
