import { ATTRIBUTE, NAMESPACE, XML_NAMESPACE, type XmlNode } from '../../xml/tree';

export function childByKey(parent: XmlNode, key: string): XmlNode | null {
  let node = parent.firstChild;
  while (node !== null && node.name.key !== key) node = node.next;
  return node;
}

export function attributeByKey(element: XmlNode, key: string): XmlNode | null {
  let node = element.firstAttribute;
  while (node !== null && node.name.key !== key) node = node.next;
  return node;
}

/** The element of an attribute or namespace node; any other node itself. */
export function ownerOrSelf(node: XmlNode): XmlNode {
  return node.kind === ATTRIBUTE || node.kind === NAMESPACE ? node.parent! : node;
}

/** The first node on the following axis. */
export function firstFollowing(node: XmlNode): XmlNode | null {
  const owner = ownerOrSelf(node);
  if (owner !== node) return nextInDocument(owner);
  for (let at: XmlNode | null = node; at !== null; at = at.parent) if (at.next !== null) return at.next;
  return null;
}

export function nextInDocument(node: XmlNode): XmlNode | null {
  return node.firstChild ?? firstFollowing(node);
}

/** The last node in document order among a node and its descendants. */
export function lastInside(top: XmlNode): XmlNode {
  let node = top;
  while (node.firstChild !== null) {
    node = node.firstChild;
    while (node.next !== null) node = node.next;
  }
  return node;
}

/** The node before `node` in document order among `top` and its descendants. */
export function previousInside(node: XmlNode, top: XmlNode): XmlNode | null {
  if (node === top) return null;
  return node.previous === null ? node.parent : lastInside(node.previous);
}

export function localNameOf(node: XmlNode | null): string {
  return node === null ? '' : node.name.local;
}

export function qualifiedNameOf(node: XmlNode | null): string {
  return node === null ? '' : node.name.qualified;
}

export function namespaceUriOf(node: XmlNode | null): string {
  return node === null ? '' : node.name.uri;
}

/** The `lang()` function. */
export function hasLanguage(node: XmlNode, wanted: string): boolean {
  for (let at: XmlNode | null = node; at !== null; at = at.parent) {
    const language = at.attribute('lang', XML_NAMESPACE);
    if (language !== undefined) return `${language}-`.toLowerCase().startsWith(`${wanted}-`.toLowerCase());
  }
  return false;
}
