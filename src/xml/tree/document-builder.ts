import type { Position } from '../../base/position';
import { malformed } from '../errors';
import { TreeBuilder } from './builder';
import { KnownNames } from './known-names';
import type { XmlNode } from './node';

/**
 * Builds a tree from tags as they are written, so the parser needs no namespace processing of its own.
 * A breach of the namespace rules is a `DataError` without a position, which the parser adds.
 */
export class DocumentBuilder extends TreeBuilder {
  constructor(
    file?: string,
    private readonly names: KnownNames = new KnownNames(),
  ) {
    super(file);
  }

  /** Starts an element. `attributes` holds names and values in turn, namespace declarations and DTD defaults included. */
  openTag(tag: string, attributes: readonly string[], length: number = attributes.length): XmlNode {
    let scope = this.current.scope;
    for (let i = 0; i < length; i += 2) {
      if (isDeclaration(attributes[i])) scope = this.names.declare(scope, attributes[i], attributes[i + 1]);
    }
    const element = this.startElement(this.names.element(tag, scope), scope);
    let prefixed = 0;
    for (let i = 0; i < length; i += 2) {
      if (isDeclaration(attributes[i])) continue;
      const name = this.names.attribute(attributes[i], scope);
      if (name.prefix.length > 0) prefixed++;
      this.attribute(name, attributes[i + 1]);
    }
    if (prefixed > 1) refuseTwins(element);
    return element;
  }

  /** Records that the open element has this ID. The first of several wins. */
  setId(id: string): void {
    const ids = (this.tree.ids ??= new Map<string, XmlNode>());
    if (!ids.has(id)) ids.set(id, this.current);
  }

  setUnparsedEntity(name: string, uri: string): void {
    (this.tree.unparsedEntities ??= new Map()).set(name, uri);
  }

  setPosition(node: XmlNode, position: Position): void {
    (this.tree.positions ??= new Map()).set(node, position);
  }

  /** Records that a node, and so all inside it, came from another file. */
  setBase(node: XmlNode, file: string): void {
    (this.tree.bases ??= new Map()).set(node, file);
  }
}

function isDeclaration(name: string): boolean {
  return name.charCodeAt(0) === 0x78 && (name === 'xmlns' || name.startsWith('xmlns:'));
}

function refuseTwins(element: XmlNode): void {
  const seen = new Set<string>();
  for (const { name } of element.attributes()) {
    if (seen.has(name.key)) throw malformed(`<${element.qualifiedName}> has the attribute ${name.key} twice`);
    seen.add(name.key);
  }
}
