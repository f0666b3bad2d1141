import { expandedName, XML_NAMESPACE } from '../tree';
import type { ByteSink } from './byte-sink';
import { UNESCAPED } from './escaping';
import type { OutputFormat } from './format';
import { Indenter } from './indenter';
import {
  GREATER,
  LESS,
  SLASH,
  writeAttribute,
  writeDeclarations,
  writeDoctype,
  writeEndTag,
  XML_1_0,
  XML_1_1,
  type XmlEscapings,
} from './tags';
import type { Attributes, Frame, Target } from './target';

const XML_SPACE = expandedName(XML_NAMESPACE, 'space');

/** Writes XML, laid out as the JDK does. */
export class XmlTarget implements Target {
  private readonly escapings: XmlEscapings;
  private readonly indenter: Indenter | undefined;
  private readonly cdataElements: ReadonlySet<string> | undefined;
  /** XHTML is written `<br />`, for browsers that read it as HTML. */
  private readonly spacesEmptyTags: boolean;
  private needsDoctype: boolean;
  /** Whether a start tag still lacks its `>`, and so may yet become an empty-element tag. */
  private inTag = false;
  /** Text held back, because a `]]>` may be split over two pieces. */
  private cdata = '';

  constructor(
    private readonly sink: ByteSink,
    private readonly format: OutputFormat,
  ) {
    const { version, encoding = 'UTF-8', standalone, indent } = format;
    this.escapings = version === '1.1' ? XML_1_1 : XML_1_0;
    this.indenter = indent ? new Indenter(sink, format.indentAmount ?? 4, this.escapings.text) : undefined;
    this.cdataElements = format.cdataElements;
    this.spacesEmptyTags = format.doctypePublic?.startsWith('-//W3C//DTD XHTML') ?? false;
    this.needsDoctype = format.doctypeSystem !== undefined;
    if (format.omitDeclaration) return;
    sink.markup(version === '1.1' ? '<?xml version="1.1"' : '<?xml version="1.0"');
    writeAttribute(sink, 'encoding', encoding, this.escapings.attribute);
    if (standalone) writeAttribute(sink, 'standalone', standalone, this.escapings.attribute);
    sink.markup(indent && standalone ? '?>\n' : '?>');
  }

  startTag(element: Frame, attributes: Attributes): void {
    const { sink, indenter } = this;
    const name = element.name!.qualified;
    this.beforeMarkup();
    if (this.needsDoctype) {
      this.needsDoctype = false;
      writeDoctype(sink, name, this.format);
    }
    indenter?.node();
    sink.byte(LESS);
    sink.markup(name);
    if (element.scope !== element.parent!.scope) writeDeclarations(sink, element.scope, element.parent!.scope);
    for (let i = 0; i < attributes.count; i++) {
      writeAttribute(sink, attributes.names[i].qualified, attributes.values[i], this.escapings.attribute);
    }
    indenter?.enter(preservesSpace(attributes));
    this.inTag = true;
  }

  endTag(element: Frame): void {
    const { sink } = this;
    if (this.cdata.length > 0) this.writeCdata();
    this.indenter?.leave();
    if (!this.inTag) return writeEndTag(sink, element.name!.qualified);
    this.inTag = false;
    if (this.spacesEmptyTags) sink.byte(0x20);
    sink.byte(SLASH);
    sink.byte(GREATER);
  }

  text(text: string, parent: Frame): void {
    this.closeTag();
    if (this.cdataElements !== undefined && parent.name !== null && this.cdataElements.has(parent.name.key)) {
      this.indenter?.keepSpace();
      this.cdata += text;
    } else if (!this.indenter?.takes(text)) this.sink.write(text, this.escapings.text);
  }

  unescaped(text: string): void {
    this.beforeMarkup();
    this.indenter?.keepSpace();
    this.sink.write(text, UNESCAPED);
  }

  comment(text: string): void {
    this.beforeMarkup();
    this.indenter?.node();
    this.sink.write(`<!--${text}-->`, this.escapings.comment);
  }

  instruction(target: string, data: string): void {
    this.beforeMarkup();
    this.indenter?.node();
    this.sink.write(data === '' ? `<?${target}?>` : `<?${target} ${data}?>`, this.escapings.comment);
  }

  end(): void {
    if (this.indenter) this.sink.byte(0x0a);
  }

  private closeTag(): void {
    if (!this.inTag) return;
    this.inTag = false;
    this.sink.byte(GREATER);
  }

  private beforeMarkup(): void {
    this.closeTag();
    if (this.cdata.length > 0) this.writeCdata();
  }

  /** A character that needs a reference goes between two sections. */
  private writeCdata(): void {
    const { sink, escapings } = this;
    const section = (text: string): void => {
      if (text !== '') sink.write(`<![CDATA[${text.replaceAll(']]>', ']]]]><![CDATA[>')}]]>`, escapings.comment);
    };
    let start = 0;
    for (const { 0: character, index } of this.cdata.matchAll(/[^\t\n -~]/gu)) {
      const codePoint = character.codePointAt(0)!;
      if (codePoint > 0x9f && (sink.encodable?.(codePoint) ?? true)) continue;
      section(this.cdata.slice(start, index));
      sink.write(character, escapings.text);
      start = index + character.length;
    }
    section(this.cdata.slice(start));
    this.cdata = '';
  }
}

function preservesSpace({ names, values, count }: Attributes): boolean {
  for (let i = 0; i < count; i++) if (names[i].key === XML_SPACE) return values[i] === 'preserve';
  return false;
}
