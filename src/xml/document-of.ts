import { COMMENT, DOCUMENT, ELEMENT, TEXT, TreeBuilder, type XmlNode } from './tree';

/** A document whose root is this element. It is a copy, unless the element already is a root. */
export function documentOf(element: XmlNode): XmlNode {
  if (element.parent?.kind === DOCUMENT) return element.parent;
  const builder = new TreeBuilder();
  for (let node = element; ; node = node.next!) {
    while (open(builder, node)) node = node.firstChild!;
    for (; node !== element && node.next === null; node = node.parent!) builder.endElement();
    if (node === element) return builder.finish();
  }
}

/** Copies a node without its children, and tells whether those must follow. */
function open(builder: TreeBuilder, node: XmlNode): boolean {
  if (node.kind === TEXT) builder.text(node.value);
  else if (node.kind === COMMENT) builder.comment(node.value);
  else if (node.kind !== ELEMENT) builder.instruction(node.localName, node.value);
  else {
    builder.startElement(node.name, node.scope);
    for (const { name, value } of node.attributes()) builder.attribute(name, value);
    if (node.firstChild !== null) return true;
    builder.endElement();
  }
  return false;
}
