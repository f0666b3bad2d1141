import { DataError } from '../../base/errors';
import type { Cutter } from './cutter';

export interface Pair {
  readonly start: string;
  readonly end: string;
  readonly includeTokens: boolean;
}

/** Gives the texts that stand between two tokens, and skips all else. */
export class PairCutter implements Cutter {
  /** The part so far, if one has begun. */
  private part: string | undefined;
  /** The end of the last piece, in which a token may have begun. */
  private tail = '';

  constructor(
    private readonly pair: Pair,
    private readonly maxSize: number,
    private readonly file: string | undefined,
  ) {}

  write(piece: string): string[] {
    const { start, end, includeTokens } = this.pair;
    const text = this.tail + piece;
    const parts: string[] = [];
    for (let from = 0; ;) {
      const token = this.part === undefined ? start : end;
      const found = text.indexOf(token, from);
      if (found < 0) {
        this.keep(text, from, Math.max(from, text.length - token.length + 1));
        return parts;
      }
      if (this.part !== undefined) {
        const content = this.part + text.slice(from, found);
        parts.push(includeTokens ? start + content + end : content);
      }
      this.part = this.part === undefined ? '' : undefined;
      from = found + token.length;
    }
  }

  end(): string[] {
    if (this.part !== undefined) throw this.unclosed('; the text is cut off');
    return [];
  }

  private keep(text: string, from: number, tailStart: number): void {
    this.tail = text.slice(tailStart);
    if (this.part === undefined) return;
    this.part += text.slice(from, tailStart);
    if (this.part.length > this.maxSize) {
      throw this.unclosed(` within ${this.maxSize} characters; check the tokens, or raise guanaco.body.maxSize`);
    }
  }

  private unclosed(why: string): DataError {
    return new DataError(`"${this.pair.start}" is not followed by "${this.pair.end}"${why}`, {
      at: { file: this.file },
    });
  }
}
