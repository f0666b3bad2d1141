import { DataError } from '../../base/errors';
import type { Position } from '../../base/position';
import { TreeBuilder } from './builder';
import { intern, QName, splitQName } from './name';
import { type Scope, XML_NAMESPACE, XMLNS_NAMESPACE } from './namespaces';
import type { XmlNode } from './node';

/** A name as written, and what it stood for in the scope where it was last seen. */
interface Resolved {
  name: QName;
  scope: Scope;
}

/**
 * Builds a tree from tags as they are written, so the parser needs no namespace processing of its own.
 * A breach of the namespace rules is a `DataError` without a position, which the parser adds.
 */
export class DocumentBuilder extends TreeBuilder {
  private readonly elementNames = new Map<string, Resolved>();
  private readonly attributeNames = new Map<string, Resolved>();

  /** Starts an element. `attributes` holds names and values in turn, namespace declarations and DTD defaults included. */
  openTag(tag: string, attributes: readonly string[], length: number = attributes.length): XmlNode {
    let scope = this.current.scope;
    for (let i = 0; i < length; i += 2) {
      if (isDeclaration(attributes[i])) scope = declare(scope, attributes[i], attributes[i + 1]);
    }
    const element = this.startElement(resolve(this.elementNames, tag, scope, true), scope);
    let prefixed = 0;
    for (let i = 0; i < length; i += 2) {
      if (isDeclaration(attributes[i])) continue;
      const name = resolve(this.attributeNames, attributes[i], scope, false);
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

function refuse(reason: string): never {
  throw new DataError(reason, { javaClass: 'org.xml.sax.SAXParseException' });
}

function isDeclaration(name: string): boolean {
  return name.charCodeAt(0) === 0x78 && (name === 'xmlns' || name.startsWith('xmlns:'));
}

function declare(scope: Scope, attribute: string, uri: string): Scope {
  const prefix = attribute.slice(6);
  if (attribute !== 'xmlns' && !splitQName(attribute)) refuse(`${attribute} is not a valid namespace declaration`);
  if (prefix === 'xmlns' || uri === XMLNS_NAMESPACE || (prefix === 'xml') !== (uri === XML_NAMESPACE)) {
    refuse(`${attribute}="${uri}" binds a reserved prefix or namespace`);
  }
  if (prefix !== '' && uri === '') refuse(`${attribute} is empty; a prefix needs a namespace`);
  return scope.lookup(prefix) === uri ? scope : scope.bind(intern(prefix), intern(uri));
}

function resolve(known: Map<string, Resolved>, written: string, scope: Scope, isElement: boolean): QName {
  const last = known.get(written);
  if (last !== undefined && last.scope === scope) return last.name;
  const [prefix, local] = last ? [last.name.prefix, last.name.local] : split(written);
  const uri = prefix === '' && !isElement ? '' : scope.lookup(prefix);
  if (uri === undefined) refuse(`the prefix of ${written} is not declared; add xmlns:${prefix}="..."`);
  const name = last?.name.uri === uri ? last.name : new QName(uri, prefix, local);
  known.set(written, { name, scope });
  return name;
}

function split(written: string): [string, string] {
  if (!written.includes(':')) return ['', written];
  return splitQName(written) ?? refuse(`${written} is not a valid name: a colon may only follow a prefix`);
}

function refuseTwins(element: XmlNode): void {
  const seen = new Set<string>();
  for (const { name } of element.attributes()) {
    if (seen.has(name.key)) refuse(`<${element.qualifiedName}> has the attribute ${name.key} twice`);
    seen.add(name.key);
  }
}
