import type { ByteSink } from './byte-sink';
import { escaping, markupEntity, reference, UNESCAPED } from './escaping';
import type { OutputFormat } from './format';
import {
  BLOCK,
  BOOLEAN,
  htmlElement,
  HEAD,
  htmlEntity,
  KEEPS_SPACE,
  RAW_TEXT,
  HOLDS_URI,
  VOID,
} from './html-vocabulary';
import { Indenter } from './indenter';
import { GREATER, LESS, writeAttribute, writeDeclarations, writeDoctype, writeEndTag, XML_1_0 } from './tags';
import type { Attributes, Frame, Target } from './target';

const XHTML = 'http://www.w3.org/1999/xhtml';

function replace(codePoint: number): string | undefined {
  if (codePoint < 0x20 || (codePoint >= 0x7f && codePoint <= 0x9f) || codePoint > 0xffff) return reference(codePoint);
  return codePoint < 0x7f ? markupEntity(codePoint) : htmlEntity(codePoint);
}

const TEXT = escaping('<>&\r', replace);
const ATTRIBUTE = escaping('&"', replace);
const URI = escaping('&"', (codePoint) =>
  codePoint === 0x26 ? '&amp;' : encodeURIComponent(String.fromCodePoint(codePoint)),
);
const SCRIPT = escaping('', () => undefined, 'a script or style element');

/** Writes HTML 4. An element in a namespace is written as XML, except, as in the JDK, XHTML without a prefix. */
export class HtmlTarget implements Target {
  private readonly indenter: Indenter | undefined;
  private needsDoctype: boolean;
  /** The traits of the open elements, innermost last. */
  private readonly open: number[] = [0];
  /** Whether the start tag of an element that is written as XML still lacks its `>`. */
  private inTag = false;

  constructor(
    private readonly sink: ByteSink,
    private readonly format: OutputFormat,
  ) {
    this.indenter = format.indent === false ? undefined : new Indenter(sink, format.indentAmount ?? 4, TEXT);
    this.needsDoctype = format.doctypeSystem !== undefined || format.doctypePublic !== undefined;
  }

  startTag(element: Frame, { names, values, count }: Attributes): void {
    const { sink, indenter } = this;
    const name = element.name!;
    const isHtml = name.uri === '' || (name.uri === XHTML && name.prefix === '');
    const { traits, attributes } = htmlElement(isHtml ? name.local : '');
    this.closeTag();
    if (this.needsDoctype) {
      this.needsDoctype = false;
      writeDoctype(sink, 'html', this.format);
    }
    indenter?.node(!(traits & BLOCK));
    sink.byte(LESS);
    sink.markup(name.qualified);
    if (element.scope !== element.parent!.scope) writeDeclarations(sink, element.scope, element.parent!.scope);
    for (let i = 0; i < count; i++) {
      if (isHtml) this.attribute(names[i].qualified, values[i], attributes?.get(names[i].key.toLowerCase()) ?? 0);
      else writeAttribute(sink, names[i].qualified, values[i], XML_1_0.attribute);
    }
    if (isHtml) sink.byte(GREATER);
    else this.inTag = true;
    this.open.push(traits);
    indenter?.enter((traits & (BLOCK | KEEPS_SPACE)) !== BLOCK);
    if (traits & HEAD) this.writeContentType();
  }

  endTag(element: Frame): void {
    const traits = this.open.pop()!;
    this.indenter?.leave(!(traits & BLOCK));
    if (this.inTag) this.sink.markup('/>');
    else if (!(traits & VOID)) writeEndTag(this.sink, element.name!.qualified);
    this.inTag = false;
  }

  text(text: string): void {
    this.closeTag();
    if (this.indenter?.takes(text)) return;
    this.sink.write(text, this.open[this.open.length - 1] & RAW_TEXT ? SCRIPT : TEXT);
  }

  unescaped(text: string): void {
    this.closeTag();
    this.indenter?.keepSpace();
    this.sink.write(text, UNESCAPED);
  }

  comment(text: string): void {
    this.aside(`<!--${text}-->`);
  }

  instruction(target: string, data: string): void {
    this.aside(data === '' ? `<?${target}>` : `<?${target} ${data}>`);
  }

  end(): void {
    if (this.indenter) this.sink.byte(0x0a);
  }

  private aside(markup: string): void {
    this.closeTag();
    this.indenter?.node(true);
    this.sink.write(markup, XML_1_0.comment);
  }

  private closeTag(): void {
    if (this.inTag) this.sink.byte(GREATER);
    this.inTag = false;
  }

  private attribute(qualified: string, value: string, traits: number): void {
    const { sink } = this;
    if (traits & BOOLEAN && (value === '' || value.toLowerCase() === qualified.toLowerCase()))
      return sink.markup(` ${qualified}`);
    const how = traits & HOLDS_URI ? URI : ATTRIBUTE;
    if (!value.includes('&{')) return writeAttribute(sink, qualified, value, how);
    // HTML 4 reserves `&{` for script macros, so that ampersand stays as it is.
    sink.markup(` ${qualified}="`);
    value.split('&{').forEach((part, i) => {
      if (i > 0) sink.markup('&{');
      sink.write(part, how);
    });
    sink.markup('"');
  }

  private writeContentType(): void {
    const { mediaType = 'text/html', encoding = 'UTF-8' } = this.format;
    this.indenter?.node();
    this.sink.markup('<META http-equiv="Content-Type"');
    writeAttribute(this.sink, 'content', `${mediaType}; charset=${encoding}`, ATTRIBUTE);
    this.sink.byte(GREATER);
  }
}
