import { parseXml, type XmlOptions } from '../../src/xml/parse';
import { COMMENT, DOCUMENT, ELEMENT, TEXT, type XmlNode } from '../../src/xml/tree';

/** A tree as text without any escaping, so that a test shows the very characters. */
export function outline(node: XmlNode): string {
  const content = node.children().map(outline).join('');
  if (node.kind === DOCUMENT) return content;
  if (node.kind === TEXT) return node.value;
  if (node.kind !== ELEMENT)
    return node.kind === COMMENT ? `<!--${node.value}-->` : `<?${node.localName} ${node.value}?>`;
  const attributes = node.attributes().map(({ name, value }) => ` ${name.key}=${value}`);
  return `${node.name.key}${attributes.join('')}(${content})`;
}

export const read = (input: string | Uint8Array, options?: XmlOptions) => outline(parseXml(input, options));
