import { ATTRIBUTE, NAMESPACE, type XmlNode } from '../tree';
import type { OutputFormat } from './format';
import { Serializer } from './serializer';

export type { OutputFormat };

const BARE_XML: OutputFormat = { method: 'xml', omitDeclaration: true };

// Shared for its buffer alone: nothing passes from one call to the next.
const bare = new Serializer(BARE_XML);

function serializerFor(format: OutputFormat | undefined): Serializer {
  return format === undefined ? bare : new Serializer({ ...BARE_XML, ...format });
}

/**
 * A node as XML, with the namespace declarations that it needs. An attribute gives its value.
 * There is no XML declaration unless the format says `omitDeclaration: false`.
 */
export function serializeXml(node: XmlNode, format?: OutputFormat): string {
  if (node.kind === ATTRIBUTE || node.kind === NAMESPACE) return node.value;
  return serializerFor(format).toText((writer) => writer.copy(node)).content;
}
