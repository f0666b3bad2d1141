import type { Position } from '../../base/position';
import { DOCUMENT_NAME, expandedName, type QName } from './name';
import { Scope } from './namespaces';

// The kinds of node, numbered as in the DOM. CDATA sections and entities are merged into text.
export const ELEMENT = 1;
export const ATTRIBUTE = 2;
export const TEXT = 3;
export const INSTRUCTION = 7;
export const COMMENT = 8;
export const DOCUMENT = 9;
export const NAMESPACE = 13;
export type NodeKind = 1 | 2 | 3 | 7 | 8 | 9 | 13;

let treesMade = 0;

/** What belongs to a document as a whole. */
export class Tree {
  /** The document node. */
  readonly root: XmlNode;
  /** Orders the nodes of different trees. */
  serial: number = treesMade++;
  /** Elements by the value of their attribute of type ID. */
  ids: Map<string, XmlNode> | undefined = undefined;
  /** The URIs of unparsed entities, by name. */
  unparsedEntities: Map<string, string> | undefined = undefined;
  positions: Map<XmlNode, Position> | undefined = undefined;
  /** The files of nodes that came from external entities. */
  bases: Map<XmlNode, string> | undefined = undefined;
  /** Namespace nodes, made when first asked for. */
  namespaceNodes: Map<XmlNode, XmlNode[]> | undefined = undefined;
  /** Text that a stylesheet wrote with `disable-output-escaping`: the text node's parts, unescaped at odd indexes. */
  unescaped: Map<XmlNode, string[]> | undefined = undefined;

  /** @param file Where the document came from: the base of relative references, and the name in errors. */
  constructor(readonly file: string | undefined) {
    this.root = new XmlNode(DOCUMENT, DOCUMENT_NAME, '', null, this, 0, Scope.EMPTY);
  }

  /** Orders this tree after all others, as if it had just been read. */
  renew(): void {
    this.serial = treesMade++;
  }
}

/**
 * A node of the XPath data model. All kinds share one class, so that code which walks a tree sees one shape.
 * Only a `TreeBuilder` writes to nodes; a finished tree may be shared freely.
 */
export class XmlNode {
  // `declare` keeps the compiler from setting every field twice.
  declare readonly kind: NodeKind;
  declare readonly name: QName;
  /** The content of an attribute, text, comment, instruction or namespace node. For any node, see `text`. */
  declare value: string;
  declare readonly parent: XmlNode | null;
  declare firstChild: XmlNode | null;
  declare firstAttribute: XmlNode | null;
  /** The next sibling; of an attribute, the next attribute. */
  declare next: XmlNode | null;
  declare previous: XmlNode | null;
  declare readonly tree: Tree;
  /** Rises in document order within a tree. Namespace nodes have the number of their element. */
  declare readonly order: number;
  /** The namespaces in scope here. */
  declare scope: Scope;

  constructor(
    kind: NodeKind,
    name: QName,
    value: string,
    parent: XmlNode | null,
    tree: Tree,
    order: number,
    scope: Scope,
  ) {
    this.kind = kind;
    this.name = name;
    this.value = value;
    this.parent = parent;
    this.firstChild = null;
    this.firstAttribute = null;
    this.next = null;
    this.previous = null;
    this.tree = tree;
    this.order = order;
    this.scope = scope;
  }

  get localName(): string {
    return this.name.local;
  }

  /** `''` if there is none. */
  get namespaceUri(): string {
    return this.name.uri;
  }

  get qualifiedName(): string {
    return this.name.qualified;
  }

  /** The string value: of an element or document, all the text inside it. */
  get text(): string {
    const first = this.firstChild;
    if (first === null) return this.value;
    return first.next === null && first.kind === TEXT ? first.value : textInside(this);
  }

  /** The outermost element of this node's document. */
  get documentElement(): XmlNode | undefined {
    return this.tree.root.element();
  }

  /** Line and column if the parser was asked to keep them (of the nearest element, for text), else only the file. */
  get position(): Position {
    return this.tree.positions?.get(this) ?? this.parent?.position ?? { file: this.tree.file };
  }

  /** The file that relative references in this node start from. */
  get base(): string | undefined {
    const { bases, file } = this.tree;
    return bases ? (bases.get(this) ?? this.parent?.base ?? file) : file;
  }

  /** The value of an attribute. */
  attribute(local: string, uri = ''): string | undefined {
    return this.attributeNode(local, uri)?.value;
  }

  attributeNode(local: string, uri = ''): XmlNode | undefined {
    const key = expandedName(uri, local);
    for (let node = this.firstAttribute; node !== null; node = node.next) if (node.name.key === key) return node;
    return undefined;
  }

  /** The attributes, without namespace declarations. */
  attributes(): XmlNode[] {
    return chain(this.firstAttribute);
  }

  children(): XmlNode[] {
    return chain(this.firstChild);
  }

  /** The child elements: all, or those of this local name in any namespace. */
  elements(local?: string): XmlNode[] {
    return this.children().filter((node) => isElement(node, local));
  }

  /** The first of `elements(local)`. */
  element(local?: string): XmlNode | undefined {
    for (let node = this.firstChild; node !== null; node = node.next) if (isElement(node, local)) return node;
    return undefined;
  }

  /** The elements at any depth below, in document order: all, or those of this local name in any namespace. */
  descendants(local?: string): XmlNode[] {
    const found: XmlNode[] = [];
    for (let node = this.firstChild; node !== null; node = nextInside(node, this)) {
      if (isElement(node, local)) found.push(node);
    }
    return found;
  }
}

function isElement(node: XmlNode, local: string | undefined): boolean {
  return node.kind === ELEMENT && (local === undefined || node.name.local === local);
}

function chain(first: XmlNode | null): XmlNode[] {
  const nodes: XmlNode[] = [];
  for (let node = first; node !== null; node = node.next) nodes.push(node);
  return nodes;
}

/** The node after `node` in document order among the descendants of `top`. */
export function nextInside(node: XmlNode, top: XmlNode): XmlNode | null {
  if (node.firstChild !== null) return node.firstChild;
  for (let at = node; at !== top; at = at.parent!) if (at.next !== null) return at.next;
  return null;
}

function textInside(top: XmlNode): string {
  let text = '';
  for (let node = top.firstChild; node !== null; node = nextInside(node, top)) {
    if (node.kind === TEXT) text += node.value;
  }
  return text;
}
