// An element taken out of its document, as a part of a split is.
import { attributeMarkup, instructionMarkup, textMarkup } from './reader/markup';
import { SCHEMA_INSTANCE } from './schema-instance';
import { NodeWriter } from './serialize/node-writer';
import { TreeTarget } from './serialize/tree-target';
import { COMMENT, DOCUMENT, ELEMENT, Scope, TEXT, type XmlNode } from './tree';

const XSI_TYPE = `{${SCHEMA_INSTANCE}}type`;

/** A document whose root is this element. It is a copy, unless the element already is a root. */
export function documentOf(element: XmlNode): XmlNode {
  if (element.parent?.kind === DOCUMENT) return element.parent;
  const target = new TreeTarget(undefined, Infinity);
  new NodeWriter(target).copy(element);
  return target.root;
}

function byName(a: XmlNode, b: XmlNode): number {
  return a.qualifiedName < b.qualifiedName ? -1 : 1;
}

function ownPrefixes({ scope, parent }: XmlNode): string[] {
  const prefixes: string[] = [];
  for (let at = scope; at.outer !== null && at !== parent?.scope; at = at.outer) prefixes.push(at.prefix);
  return prefixes.sort();
}

function elementText(element: XmlNode, outer: Scope): string {
  let written = outer;
  let text = `<${element.qualifiedName}`;
  const declare = (prefix: string): void => {
    const uri = element.scope.lookup(prefix);
    if (uri === undefined || written.lookup(prefix) === uri) return;
    written = written.bind(prefix, uri);
    text += attributeMarkup(prefix === '' ? 'xmlns' : `xmlns:${prefix}`, uri);
  };
  ownPrefixes(element).forEach(declare);
  for (const { name, value } of element.attributes().sort(byName)) {
    if (name.prefix !== '') declare(name.prefix);
    if (name.key === XSI_TYPE) declare(value.trim().replace(/:.*|^[^:]*$/s, ''));
    text += attributeMarkup(name.qualified, value);
  }
  declare(element.name.prefix);
  if (element.firstChild === null) return `${text}/>`;
  const content = element.children().map((child) => nodeText(child, written));
  return `${text}>${content.join('')}</${element.qualifiedName}>`;
}

function nodeText(node: XmlNode, written: Scope): string {
  if (node.kind === ELEMENT) return elementText(node, written);
  if (node.kind === TEXT) return textMarkup(node.value);
  return node.kind === COMMENT ? `<!--${node.value}-->` : instructionMarkup(node.localName, node.value);
}

/**
 * An element as Camel prints it: attributes in order of name, and inherited namespaces declared where they are used.
 * Unlike there, a prefix in `xsi:type` counts as used.
 */
export function fragmentText(element: XmlNode): string {
  return elementText(element, Scope.EMPTY);
}
