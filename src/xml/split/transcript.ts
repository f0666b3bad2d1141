/** The recent part of a long text, addressed by offsets into the whole. */
export class Transcript {
  private text = '';
  private base = 0;

  /** The offset after the last character. */
  get end(): number {
    return this.base + this.text.length;
  }

  /** How many characters are kept. */
  get size(): number {
    return this.text.length;
  }

  append(text: string): void {
    this.text += text;
  }

  slice(start: number, end: number): string {
    return this.text.slice(start - this.base, end - this.base);
  }

  /** Where the tag that ends at this offset starts. A tag holds no `<` besides its first. */
  startOfTag(end: number): number {
    return this.base + this.text.lastIndexOf('<', end - this.base - 1);
  }

  forgetBefore(offset: number): void {
    if (offset <= this.base) return;
    this.text = this.text.slice(offset - this.base);
    this.base = offset;
  }
}
