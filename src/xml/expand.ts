import type { XmlOptions } from './options';
import { readWhole } from './parse';
import { instructionMarkup, startTagMarkup, textMarkup } from './reader/markup';
import { type XmlHandler, XmlReader } from './reader/reader';

class MarkupWriter implements XmlHandler {
  readonly parts: string[] = [];
  private readonly open: string[] = [];

  openTag(name: string, attributes: readonly string[], length: number): void {
    this.open.push(name);
    this.parts.push(`${startTagMarkup(name, attributes, length)}>`);
  }

  endElement(): void {
    this.parts.push(`</${this.open.pop()}>`);
  }

  text(text: string): void {
    this.parts.push(textMarkup(text));
  }

  comment(text: string): void {
    this.parts.push(`<!--${text}-->`);
  }

  instruction(target: string, text: string): void {
    this.parts.push(instructionMarkup(target, text));
  }
}

/**
 * Checks a document and writes it anew with no declaration, DOCTYPE or entities, and with its attribute defaults.
 * Libraries are given this, so that encodings, DTDs and limits are the same whichever of them does the work.
 */
export function expandXml(input: Uint8Array | string, options: XmlOptions): string {
  const writer = new MarkupWriter();
  readWhole(new XmlReader(writer, options), input, options);
  return writer.parts.join('');
}
