import type { ByteSink } from './byte-sink';
import type { Escaping } from './escaping';

const BLANK = /^[ \t\r\n]*$/;

/**
 * Adds line breaks and indentation. It adds none in an element from its first real text on, nor in one that keeps
 * its white space, so that no text changes. Its target calls it before writing each thing.
 */
export class Indenter {
  private depth = 0;
  /** From this depth inward nothing is added. */
  private quietFrom = Infinity;
  /** White space of the result, held back until it is clear that no text follows. */
  private held = '';
  private hasChildren = false;
  private afterInline = false;

  constructor(
    private readonly sink: ByteSink,
    private readonly amount: number,
    private readonly escaping: Escaping,
  ) {}

  /** Before a start tag, comment or instruction. No space is added next to an inline node. */
  node(inline = false): void {
    if (this.depth > 0 && !inline && !this.afterInline) this.breakLine(this.depth);
    else this.release();
    this.hasChildren = true;
    this.afterInline = inline;
  }

  /** After a start tag. */
  enter(keepsSpace: boolean): void {
    this.depth++;
    if (keepsSpace) this.quietFrom = Math.min(this.quietFrom, this.depth);
    this.hasChildren = false;
    this.afterInline = false;
  }

  /** Before an end tag. */
  leave(inline = false): void {
    if (this.hasChildren && !this.afterInline) this.breakLine(this.depth - 1);
    else this.release();
    if (this.quietFrom === this.depth) this.quietFrom = Infinity;
    this.depth--;
    this.hasChildren = true;
    this.afterInline = inline;
  }

  /** Before text. If it answers true it has taken the text, and writes it later. */
  takes(text: string): boolean {
    if (this.depth === 0 || this.depth >= this.quietFrom) return false;
    if (BLANK.test(text)) {
      this.held += text;
      return true;
    }
    this.keepSpace();
    return false;
  }

  /** Adds nothing more in the current element. */
  keepSpace(): void {
    this.release();
    if (this.depth > 0) this.quietFrom = Math.min(this.quietFrom, this.depth);
  }

  /** As in the JDK, white space of the result gets a line of its own. */
  private breakLine(level: number): void {
    if (this.depth >= this.quietFrom) return;
    if (this.held !== '') {
      this.held = `\n${' '.repeat(this.depth * this.amount)}${this.held.replace(/^\n+/, '')}`;
      this.release();
    }
    this.sink.newLine(level * this.amount);
  }

  private release(): void {
    if (this.held === '') return;
    this.sink.write(this.held, this.escaping);
    this.held = '';
  }
}
