import { DOCUMENT, ELEMENT, TEXT, type XmlNode } from '../tree';
import { resultTooLarge } from './byte-sink';
import type { Writer } from './writer';

/** Keeps the text of a result and nothing else. */
export class TextWriter implements Writer {
  value = '';
  private size = 0;

  constructor(private readonly limit: number) {}

  text(text: string): void {
    this.value += text;
    // Each piece costs far more memory than its characters until the string is first read.
    if ((this.size += text.length + 32) > this.limit) throw resultTooLarge(this.limit);
  }

  unescaped(text: string): void {
    this.text(text);
  }

  copy(node: XmlNode): void {
    if (node.kind === TEXT || node.kind === ELEMENT || node.kind === DOCUMENT) this.text(node.text);
  }

  startElement(): void {}
  attribute(): void {}
  endElement(): void {}
  comment(): void {}
  instruction(): void {}
}
