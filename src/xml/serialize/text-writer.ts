import { DOCUMENT, ELEMENT, TEXT, type XmlNode } from '../tree';
import { resultTooLarge } from './byte-sink';
import type { Writer } from './writer';

/** What a piece of text costs in memory, beyond its characters, until the whole is first read. */
const PIECE_SIZE = 32;

/** Keeps the text of a result and nothing else. */
export class TextWriter implements Writer {
  value = '';
  private size = 0;
  /** The number of open elements whose text is dropped. */
  private hidden = 0;

  /** @param entersElements Whether text inside elements counts. It does not in the value of an attribute or comment. */
  constructor(
    private readonly entersElements: boolean,
    private readonly limit: number,
  ) {}

  text(text: string): void {
    if (this.hidden > 0) return;
    this.value += text;
    if ((this.size += text.length + PIECE_SIZE) > this.limit) throw resultTooLarge(this.limit);
  }

  unescaped(text: string): void {
    this.text(text);
  }

  copy(node: XmlNode): void {
    if (node.kind === DOCUMENT) for (let child = node.firstChild; child !== null; child = child.next) this.copy(child);
    else if (node.kind === TEXT || (node.kind === ELEMENT && this.entersElements)) this.text(node.text);
  }

  startElement(): void {
    if (!this.entersElements) this.hidden++;
  }

  endElement(): void {
    if (!this.entersElements) this.hidden--;
  }

  attribute(): void {}
  comment(): void {}
  instruction(): void {}
}
