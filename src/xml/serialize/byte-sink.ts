import { DataError } from '../../base/errors';
import { type Escaping, MARKUP, reference, unicodeName } from './escaping';

export function resultTooLarge(limit: number): DataError {
  return new DataError(`the result grows past ${limit} bytes; look for endless recursion, or raise maxResultSize`);
}

/** How many bytes come after the first in UTF-8. */
function followingBytes(codePoint: number): number {
  if (codePoint < 0x80) return 0;
  if (codePoint < 0x800) return 1;
  return codePoint < 0x10000 ? 2 : 3;
}

const NO_BYTES = Buffer.alloc(0);
const FIRST_SIZE = 16 * 1024;
const LARGEST_KEPT = 1024 * 1024;

/**
 * Collects UTF-8. Escaping and encoding share one pass over each string, which costs less than joining strings.
 * A sink may be used again after `reset`.
 */
export class ByteSink {
  private bytes: Buffer = NO_BYTES;
  private length = 0;

  /** @param encodable Whether the final encoding has a character. Absent if it has all. */
  constructor(
    private readonly encoding: string,
    readonly encodable: ((codePoint: number) => boolean) | undefined,
    private readonly limit: number,
  ) {}

  byte(code: number): void {
    if (this.length === this.bytes.length) this.grow(1);
    this.bytes[this.length++] = code;
  }

  newLine(spaces: number): void {
    const end = this.length + 1 + spaces;
    if (end > this.bytes.length) this.grow(1 + spaces);
    const { bytes, length } = this;
    bytes[length] = 0x0a;
    for (let i = length + 1; i < end; i++) bytes[i] = 0x20;
    this.length = end;
  }

  markup(text: string): void {
    this.write(text, MARKUP);
  }

  write(text: string, escaping: Escaping): void {
    const count = text.length;
    if (this.length + count > this.bytes.length) this.grow(count);
    const { bytes, length } = this;
    const { plain } = escaping;
    for (let i = 0; i < count; i++) {
      const code = text.charCodeAt(i);
      if (code > 0x7f || plain[code] === 0) {
        this.length = length + i;
        return this.writeRest(text, i, escaping);
      }
      bytes[length + i] = code;
    }
    this.length = length + count;
  }

  toText(): string {
    return this.bytes.toString('utf8', 0, this.length);
  }

  /** The bytes written, which no later use of the sink touches. */
  toUtf8(): Buffer {
    if (this.bytes.length > LARGEST_KEPT) return this.bytes.fill(0, this.length).subarray(0, this.length);
    const copy = Buffer.allocUnsafe(this.length);
    this.bytes.copy(copy, 0, 0, this.length);
    return copy;
  }

  reset(): void {
    this.length = 0;
    if (this.bytes.length > LARGEST_KEPT) this.bytes = NO_BYTES;
  }

  /** There is always room for one byte for each unit that is left. */
  private writeRest(text: string, from: number, escaping: Escaping): void {
    for (let i = from; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code <= 0x7f && escaping.plain[code] === 1) this.bytes[this.length++] = code;
      else {
        const codePoint = text.codePointAt(i)!;
        if (codePoint > 0xffff) i++;
        this.special(codePoint, escaping, text.length - i);
      }
    }
  }

  private special(codePoint: number, escaping: Escaping, spare: number): void {
    if (codePoint >= 0xd800 && codePoint <= 0xdfff) {
      throw new DataError(
        `the result holds half of a surrogate pair (${unicodeName(codePoint)}), which cannot be written`,
      );
    }
    const replacement = escaping.replace(codePoint) ?? this.ifLacking(codePoint, escaping);
    const needed = (replacement?.length ?? 4) + spare;
    if (this.length + needed > this.bytes.length) this.grow(needed);
    if (replacement === undefined) return this.encode(codePoint);
    for (let i = 0; i < replacement.length; i++) this.bytes[this.length++] = replacement.charCodeAt(i);
  }

  private ifLacking(codePoint: number, { noReferencesIn }: Escaping): string | undefined {
    if (this.encodable === undefined || this.encodable(codePoint)) return undefined;
    if (noReferencesIn === undefined) return reference(codePoint);
    throw new DataError(
      `${this.encoding} has no character "${String.fromCodePoint(codePoint)}" (${unicodeName(codePoint)}), ` +
        `and it cannot be escaped in ${noReferencesIn}; use an encoding that has it, such as UTF-8`,
    );
  }

  private encode(codePoint: number): void {
    const following = followingBytes(codePoint);
    this.bytes[this.length++] = following === 0 ? codePoint : (0xff80 >> following) | (codePoint >> (6 * following));
    for (let shift = 6 * (following - 1); shift >= 0; shift -= 6) {
      this.bytes[this.length++] = 0x80 | ((codePoint >> shift) & 0x3f);
    }
  }

  private grow(needed: number): void {
    if (this.length + needed > this.limit) throw resultTooLarge(this.limit);
    const size = Math.min(Math.max(FIRST_SIZE, this.bytes.length * 2, this.length + needed), this.limit);
    const larger = Buffer.allocUnsafeSlow(size);
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }
}
