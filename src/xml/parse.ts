import { createDecoder } from '../base/charset';
import { decodeXml, xmlCharset, xmlDecodeOptions } from './decode';
import { unparsedEntityUri } from './dtd/model';
import { malformed } from './errors';
import { limitsOf, type XmlOptions } from './options';
import { checkScope, type Source, XmlReader } from './reader/reader';
import { DocumentBuilder, type XmlNode } from './tree';

export { XmlCache } from './cache';
export type { XmlLimits, XmlOptions } from './options';

/** Longer strings get memory pages of their own from V8, which costs a quarter of the parsing time. */
const PIECE = 60_000;
const WRITTEN_ATTRIBUTE = /([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')/g;

class ParsedDocument extends DocumentBuilder {
  readonly reader: XmlReader;
  private readonly keepsPositions: boolean;
  private readonly maxNodes: number;

  constructor(options: XmlOptions) {
    super(options.file, options.cache?.resolvedNames);
    this.reader = new XmlReader(this, options);
    this.keepsPositions = options.positions === true;
    this.maxNodes = this.reader.limits.maxNodes;
  }

  override openTag(tag: string, attributes: readonly string[], length: number): XmlNode {
    const element = this.counted(super.openTag(tag, attributes, length));
    if (element.scope !== element.parent!.scope) checkScope(element.scope);
    const { source } = this.reader;
    if (source.file !== undefined) this.setBase(element, source.file);
    if (this.keepsPositions) this.recordPositions(element, source);
    return element;
  }

  override comment(value: string): XmlNode {
    return this.counted(super.comment(value));
  }

  override instruction(target: string, value: string): XmlNode {
    return this.counted(super.instruction(target, value));
  }

  private counted(node: XmlNode): XmlNode {
    if (node.order <= this.maxNodes) return node;
    throw malformed(`the document has more than ${this.maxNodes} nodes; split it with streaming, or raise maxNodes`);
  }

  private recordPositions(element: XmlNode, { tokenizer, entity }: Source): void {
    if (entity?.value !== undefined) {
      this.setPosition(element, this.reader.place);
      return;
    }
    const { text, index } = tokenizer.startTag;
    this.setPosition(element, tokenizer.placeAt(index));
    let attribute = element.firstAttribute;
    for (const match of text.matchAll(WRITTEN_ATTRIBUTE)) {
      if (attribute?.qualifiedName !== match[1]) continue;
      this.setPosition(attribute, tokenizer.placeAt(index + match.index));
      attribute = attribute.next;
    }
  }
}

/** Refuses a document that is too large to hold, before any work is spent on it. */
export function checkXmlSize(size: number, options: XmlOptions): void {
  const { maxSize } = limitsOf(options);
  if (size <= maxSize) return;
  const reason = `the document has ${size} bytes, more than the ${maxSize} that are read whole; split it with streaming, or raise maxSize`;
  throw malformed(reason, { file: options.file });
}

/** Gives all of a document to a reader. */
export function readWhole(reader: XmlReader, input: Uint8Array | string, options: XmlOptions): void {
  checkXmlSize(input.length, options);
  if (typeof input === 'string') reader.write(input);
  else if (input.length <= PIECE || options.positions) reader.write(decodeXml(input, options));
  else {
    const decoder = createDecoder(xmlDecodeOptions(xmlCharset(input, options), options.file));
    for (let at = 0; at < input.length; at += PIECE) reader.write(decoder.write(input.subarray(at, at + PIECE)));
    reader.write(decoder.end());
  }
  reader.close();
}

/**
 * Parses a document and gives its document node, with entities expanded and attribute defaults added.
 * A fault in the document or its DTD is a `DataError` with file, line and column.
 */
export function parseXml(input: Uint8Array | string, options: XmlOptions = {}): XmlNode {
  const document = new ParsedDocument(options);
  readWhole(document.reader, input, options);
  for (const entity of document.reader.dtd?.unparsed ?? []) {
    document.setUnparsedEntity(entity.name, unparsedEntityUri(entity, options.file));
  }
  return document.finish();
}
