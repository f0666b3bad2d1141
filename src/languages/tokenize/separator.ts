import { DataError } from '../../base/errors';
import { escapeRegex, unescapeControls } from '../../base/escapes';
import { javaRegex } from '../../base/java-regex';
import { type Cutter, refusal } from './cutter';

export interface Separator {
  readonly pattern: RegExp;
  /** A match that ends this near the end of the text so far may still grow, or give way to an earlier one. */
  readonly reach: number;
}

const REACH_OF_PATTERN = 1024;

function plainSeparator(text: string): Separator {
  return { pattern: new RegExp(escapeRegex(text), 'g'), reach: text.length };
}

/**
 * As on Camel, a token is a regular expression even without `regex`. But one that could only cut a text into single
 * characters, such as `|`, is taken as plain text; and so is one from a message, which must not choose what runs.
 */
export function separatorOf(token: string, isRegex: boolean, fromMessage: boolean): Separator {
  if (token === '') throw refusal('the token is empty', fromMessage);
  if (fromMessage || /^(?:[^\\^$.*+?()[\]{}|]|\\[nrt])+$/.test(token)) return plainSeparator(unescapeControls(token));
  let pattern: RegExp;
  try {
    pattern = javaRegex(token, { global: true });
  } catch (error) {
    if (isRegex) throw error;
    return plainSeparator(unescapeControls(token));
  }
  const cutsAnywhere = token === '.' || pattern.test('');
  return cutsAnywhere && !isRegex ? plainSeparator(unescapeControls(token)) : { pattern, reach: REACH_OF_PATTERN };
}

/** Cuts at a separator as Java's Scanner does: one at the very start or end makes no empty part. */
export class SeparatorCutter implements Cutter {
  /** The separator that was found last. */
  separator = '';
  /** The start of the current part, which is not searched again. */
  private settled = '';
  private text = '';
  /** Where the current part goes on in `text`. What stands before is kept for patterns that look behind. */
  private from = 0;
  private atStart = true;

  constructor(
    private readonly by: Separator,
    private readonly maxSize: number,
    private readonly file: string | undefined,
  ) {}

  write(text: string): string[] {
    this.text += text;
    const { reach } = this.by;
    const { parts, undecidedFrom } = this.cut(this.text.length - reach);
    const keepFrom = Math.max(this.from, undecidedFrom);
    const behind = Math.min(keepFrom, reach);
    this.settled += this.text.slice(this.from, keepFrom);
    this.text = this.text.slice(keepFrom - behind);
    this.from = behind;
    if (this.settled.length + this.text.length - behind - reach > this.maxSize) {
      const reason = `no separator in ${this.maxSize} characters; check the token, or raise guanaco.body.maxSize`;
      throw new DataError(reason, { at: { file: this.file } });
    }
    return parts;
  }

  end(): string[] {
    const { parts } = this.cut(this.text.length);
    const rest = this.settled + this.text.slice(this.from);
    return rest === '' ? parts : [...parts, rest];
  }

  private cut(limit: number): { parts: string[]; undecidedFrom: number } {
    const { text } = this;
    const { pattern } = this.by;
    const parts: string[] = [];
    pattern.lastIndex = this.from;
    for (let found = pattern.exec(text); found !== null; found = pattern.exec(text)) {
      const end = pattern.lastIndex;
      if (end > limit) return { parts, undecidedFrom: Math.min(found.index, limit) };
      const part = this.settled + text.slice(this.from, found.index);
      if (found[0] === '') pattern.lastIndex += (text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1;
      if (part !== '' || (found[0] !== '' && !this.atStart)) parts.push(part);
      this.separator = found[0];
      this.settled = '';
      this.from = end;
      this.atStart = false;
    }
    return { parts, undecidedFrom: limit };
  }
}
