import { normalizeLineEnds } from '../lines';
import { intern } from '../tree/name';
import { hasAt, type KnownName, type NameTable } from './name-table';
import { SaxesBase } from './saxes-base';

export interface ContentSink {
  /** `attributes` holds names and values in turn, up to `length`. The sink may change the array, but not keep it. */
  openTag(name: string, attributes: string[], length: number): void;
  closeTag(): void;
  /** Adjacent text may come in pieces. */
  text(text: string): void;
}

const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const AMPERSAND = 0x26;
const APOSTROPHE = 0x27;
const SLASH = 0x2f;
const LESS = 0x3c;
const EQUALS = 0x3d;
const GREATER = 0x3e;
const CLOSE_BRACKET = 0x5d;
const FIRST_SURROGATE = 0xd800;

const NAME_PART = 1;
const NAME_START = 2;
const ASCII_NAMES = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  return /[A-Za-z_:]/.test(character) ? NAME_START : Number(/[-.0-9]/.test(character));
});

const INDENTATIONS = Array.from({ length: 33 }, (_, spaces) => intern(`\n${' '.repeat(spaces)}`));

/** Twin attributes are found by comparing each with all before it, which suits only short lists. */
const MOST_ATTRIBUTES = 24;

/**
 * saxes, with a shortcut through the commonest content: plain text, and plain tags with ASCII names.
 *
 * saxes spends a call or two on each character and a dictionary on each tag. The shortcut takes a token only if
 * it is whole, well-formed and free of references. At anything else it stops before the token, and saxes reads that.
 * So it never has to report an error. It does not keep saxes's `line` and `column`.
 */
export class ShortcutParser<Sink extends ContentSink> extends SaxesBase {
  protected readonly attributes: string[] = [];

  constructor(
    protected readonly sink: Sink,
    private readonly names: NameTable,
    fragment: boolean,
  ) {
    super({ fragment, position: false });
  }

  protected override sText(): void {
    if (this.tags.length > 0 && this.forbiddenState === 0 && this.currentXMLVersion === '1.0') {
      this.flushText();
      while ((this.takeIndentation() || this.takeText()) && this.takeTag());
    }
    if (this.i < this.chunk.length) super.sText();
  }

  protected flushText(): void {
    if (this.text === '') return;
    this.sink.text(this.text);
    this.text = '';
  }

  /** Takes a line end and spaces, if a `<` follows them. That is most of the text of most documents. */
  private takeIndentation(): boolean {
    const { chunk } = this;
    let i = this.i;
    if (i + INDENTATIONS.length + 3 >= chunk.length) return false;
    let code = chunk.charCodeAt(i);
    if (code === CR) code = chunk.charCodeAt(++i);
    if (code !== LF) return false;
    let spaces = 0;
    while ((code = chunk.charCodeAt(++i)) === SPACE && spaces < INDENTATIONS.length - 1) spaces++;
    if (code !== LESS) return false;
    this.i = i;
    this.sink.text(INDENTATIONS[spaces]);
    return true;
  }

  /** Takes the plain text ahead, and tells whether a `<` follows it. */
  private takeText(): boolean {
    const { chunk, i: start } = this;
    let hasCr = false;
    let code = 0;
    let i = start;
    for (; i < chunk.length; i++) {
      code = chunk.charCodeAt(i);
      if (code > LESS) {
        if (code === CLOSE_BRACKET || code >= FIRST_SURROGATE) break;
      } else if (code >= SPACE) {
        if (code === LESS || code === AMPERSAND) break;
      } else if (code === CR) hasCr = true;
      else if (code !== LF && code !== TAB) break;
    }
    if (i > start) {
      this.i = i;
      this.sink.text(hasCr ? normalizeLineEnds(chunk.slice(start, i)) : chunk.slice(start, i));
    }
    return code === LESS && i + 2 < chunk.length;
  }

  private takeTag(): boolean {
    return this.chunk.charCodeAt(this.i + 1) === SLASH ? this.takeEndTag() : this.takeStartTag();
  }

  /** The outermost end tag is left to saxes, which must know that the root is closed. */
  private takeEndTag(): boolean {
    const { chunk, tags, i } = this;
    if (tags.length < 2) return false;
    const { name } = tags[tags.length - 1];
    const end = i + 2 + name.length;
    if (end >= chunk.length || chunk.charCodeAt(end) !== GREATER || !hasAt(chunk, i + 2, name)) return false;
    tags.pop();
    this.i = end + 1;
    this.sink.closeTag();
    return true;
  }

  private takeStartTag(): boolean {
    const { chunk } = this;
    const tag = this.nameAt(this.i + 1);
    if (tag === undefined) return false;
    let i = this.i + 1 + tag.name.length;
    let length = 0;
    let code = chunk.charCodeAt(i);
    while (code !== GREATER && code !== SLASH) {
      if (!isSpace(code)) return false;
      do if (++i >= chunk.length) return false;
      while (isSpace((code = chunk.charCodeAt(i))));
      if (code === GREATER || code === SLASH) break;
      i = this.readAttribute(i, length);
      if (i < 0 || i >= chunk.length) return false;
      length += 2;
      code = chunk.charCodeAt(i);
    }
    const isEmpty = code === SLASH;
    if (isEmpty && (++i >= chunk.length || chunk.charCodeAt(i) !== GREATER)) return false;
    this.i = i + 1;
    this.sink.openTag(tag.name, this.attributes, length);
    if (isEmpty) this.sink.closeTag();
    else this.tags.push(tag);
    return true;
  }

  /** Puts `name="value"` into `attributes` at `slot`, and gives the index after it, or -1. */
  private readAttribute(start: number, slot: number): number {
    const { chunk, attributes } = this;
    const name = this.nameAt(start)?.name;
    if (name === undefined || slot >= 2 * MOST_ATTRIBUTES) return -1;
    for (let k = 0; k < slot; k += 2) if (attributes[k] === name) return -1;
    const valueStart = start + name.length + 2;
    if (valueStart >= chunk.length || chunk.charCodeAt(valueStart - 2) !== EQUALS) return -1;
    const quote = chunk.charCodeAt(valueStart - 1);
    if (quote !== QUOTE && quote !== APOSTROPHE) return -1;
    for (let i = valueStart; i < chunk.length; i++) {
      const code = chunk.charCodeAt(i);
      if (code === quote) {
        attributes[slot] = name;
        attributes[slot + 1] = chunk.slice(valueStart, i);
        return i + 1;
      }
      if (code < SPACE || code === LESS || code === AMPERSAND || code >= FIRST_SURROGATE) break;
    }
    return -1;
  }

  /** The name that starts here, if it is all ASCII and ends before the chunk does. */
  private nameAt(start: number): KnownName | undefined {
    const { chunk } = this;
    let hash = chunk.charCodeAt(start);
    if (hash >= 128 || ASCII_NAMES[hash] !== NAME_START) return undefined;
    for (let i = start + 1; i < chunk.length; i++) {
      const code = chunk.charCodeAt(i);
      if (code >= 128) break;
      if (ASCII_NAMES[code] < NAME_PART) return this.names.find(chunk, start, i, hash);
      hash = (hash * 31 + code) & 0xffffff;
    }
    return undefined;
  }
}

function isSpace(code: number): boolean {
  return code === SPACE || code === LF || code === TAB || code === CR;
}
