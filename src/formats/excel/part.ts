// Reads the XML files inside a workbook.
import type { Content } from '../../engine/message/content';
import { decodeXmlStream } from '../../xml/decode';
import { type XmlHandler, XmlReader } from '../../xml/reader/reader';

/** Receives elements by their local names, since some programs write a prefix on each. */
export abstract class PartHandler implements XmlHandler {
  readonly #open: string[] = [];
  #attributes: readonly string[] = [];
  #length = 0;

  /** `attribute` can be asked during this call. */
  protected abstract open(name: string, parent: string | undefined): void;
  protected close?(name: string): void;
  protected content?(text: string, element: string): void;

  protected attribute(name: string): string | undefined {
    for (let at = 0; at < this.#length; at += 2)
      if (localName(this.#attributes[at]) === name) return this.#attributes[at + 1];
    return undefined;
  }

  /** Whether the element in hand is a piece of a cell's text, and not of its pronunciation. */
  protected get isInText(): boolean {
    return this.#open.at(-1) === 't' && this.#open.at(-2) !== 'rPh';
  }

  openTag(qualified: string, attributes: readonly string[], length: number): void {
    const name = localName(qualified);
    this.#attributes = attributes;
    this.#length = length;
    this.open(name, this.#open.at(-1));
    this.#open.push(name);
  }

  endElement(): void {
    const name = this.#open.pop()!;
    this.close?.(name);
  }

  text(text: string): void {
    this.content?.(text, this.#open[this.#open.length - 1]);
  }

  comment(): void {}

  instruction(): void {}
}

function localName(name: string): string {
  const colon = name.indexOf(':');
  return colon < 0 ? name : name.slice(colon + 1);
}

/** Feeds a part to a handler, and pauses after each piece with the number of its characters. */
export async function* feed(part: Content, handler: PartHandler): AsyncGenerator<number> {
  const reader = new XmlReader(handler, { file: part.name, externalDtd: 'ignore' });
  for await (const text of decodeXmlStream(part.stream(), { file: part.name })) {
    reader.write(text);
    yield text.length;
  }
  reader.close();
}

export async function readPart(part: Content, handler: PartHandler): Promise<void> {
  const pieces = feed(part, handler);
  while (!(await pieces.next()).done);
}

type Attributes = (name: string) => string | undefined;

class Visitor extends PartHandler {
  constructor(private readonly visit: (path: string, attribute: Attributes) => void) {
    super();
  }

  protected open(name: string, parent: string | undefined): void {
    this.visit(`${parent}/${name}`, (attribute) => this.attribute(attribute));
  }
}

/** Shows each element of a part to `visit`, as `parent/name`. */
export function visitPart(part: Content, visit: (path: string, attribute: Attributes) => void): Promise<void> {
  return readPart(part, new Visitor(visit));
}

/** Reads the `_x000D_` by which a workbook holds control characters. */
export function unescapeText(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}
