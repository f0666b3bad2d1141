import type { Position } from '../../base/position';
import { isName, PREDEFINED_ENTITIES } from '../dtd/syntax';
import { malformed } from '../errors';
import { advance } from '../lines';
import { BARE_AMPERSAND, explain } from './explain';
import type { NameTable } from './name-table';
import { IN_DTD_INSTRUCTION, IN_TEXT, type OpenTag } from './saxes-base';
import { type ContentSink, ShortcutParser } from './shortcut';

export interface TokenSink extends ContentSink {
  /** What stands between `<!DOCTYPE` and its `>`. */
  doctype(text: string): void;
  comment(text: string): void;
  instruction(target: string, text: string): void;
  /** A reference between tags. All text before it has been reported. */
  entityInContent(name: string): void;
  entityInAttribute(name: string): string;
}

/** Could still become a reference: only a `;` or the end of the chunk ends the name. */
const REFERENCE_AHEAD = /[^\s<>&"';]*(?:;|$)/y;
const CONTEXT_LENGTH = 200;

/** Checks and cuts up one document or entity, once. Errors carry no position: ask `place`. */
export class Tokenizer extends ShortcutParser<TokenSink> {
  private attributesLength = 0;
  /** Lines are counted only when a chunk is done with, or when somebody asks. */
  private mark: Position;
  private markIndex = 0;
  private lastChunk: string | undefined = undefined;
  private hadMarkup = false;

  constructor(sink: TokenSink, names: NameTable, file: string | undefined, fragment: boolean) {
    super(sink, names, fragment);
    this.mark = { file, line: 1, column: 1 };
    // Not through `on`, whose computed stores would turn this object into a slow dictionary. And no function literals:
    // V8 puts one that is assigned to a property in its old generation, where it would keep each dead tree alive.
    this.textHandler = this.cdataHandler = sink.text.bind(sink);
    this.commentHandler = sink.comment.bind(sink);
    this.doctypeHandler = sink.doctype.bind(sink);
    this.closeTagHandler = sink.closeTag.bind(sink);
    this.piHandler = this.onInstruction.bind(this);
    this.attributeHandler = this.onAttribute.bind(this);
    this.openTagHandler = this.onOpenTag.bind(this);
  }

  allowSeveralRoots(): void {
    this.fragmentOpt = true;
  }

  feed(text: string): void {
    if (text === '') return;
    if (this.chunk !== '') {
      this.placeAt(this.chunk.length);
      this.markIndex = 0;
      this.hadMarkup ||= this.chunk.includes('<');
    }
    this.write(text);
  }

  finish(): void {
    this.lastChunk = this.chunk;
    this.close();
  }

  /** The place of the character read last, or of the end of the text. */
  get place(): Position {
    return this.placeAt(this.lastChunk?.length ?? Math.min(this.i, this.chunk.length) - 1);
  }

  /** The length of the unfinished text, comment or value that saxes holds. */
  get heldLength(): number {
    return this.text.length;
  }

  /** The start tag just reported and its index in the chunk, for text that was fed in one piece. */
  get startTag(): { text: string; index: number } {
    const index = this.chunk.lastIndexOf('<', this.i - 1);
    return { text: this.chunk.slice(index, this.i), index };
  }

  /** The place of an index in the current chunk. Indexes must not fall from call to call. */
  placeAt(index: number): Position {
    if (index > this.markIndex) {
      this.mark = advance(this.mark, this.lastChunk ?? this.chunk, this.markIndex, index);
      this.markIndex = index;
    }
    return this.mark;
  }

  /** Left alone, saxes would read from a stray `&` to the next `;`, and report the wrong thing far away. */
  protected override sEntity(): void {
    REFERENCE_AHEAD.lastIndex = this.i;
    if (!REFERENCE_AHEAD.test(this.chunk)) throw malformed(BARE_AMPERSAND);
    super.sEntity();
  }

  /** In an internal subset, saxes would end an instruction at any `>` that follows a `?`, however far. */
  protected override sDTDPIEnding(): void {
    if (this.chunk[this.i] === '>') super.sDTDPIEnding();
    else this.state = IN_DTD_INSTRUCTION;
  }

  protected override parseEntity(name: string): string {
    if (name.startsWith('#')) return super.parseEntity(name);
    const predefined = PREDEFINED_ENTITIES.get(name);
    if (predefined !== undefined) return predefined;
    if (!isName(name)) throw malformed(BARE_AMPERSAND);
    if (this.entityReturnState !== IN_TEXT) return this.sink.entityInAttribute(name);
    this.flushText();
    this.sink.entityInContent(name);
    return '';
  }

  protected override makeError(message: string): Error {
    return malformed(
      explain(message, {
        before: this.chunk.slice(Math.max(0, this.i - CONTEXT_LENGTH), this.i),
        lastClosed: this.tag?.name,
        isBlank: !this.hadMarkup && this.lastChunk?.trim() === '',
      }),
    );
  }

  private onInstruction({ target, body }: { target: string; body: string }): void {
    this.sink.instruction(target, body);
  }

  private onAttribute({ name, value }: { name: string; value: string }): void {
    this.attributes[this.attributesLength++] = name;
    this.attributes[this.attributesLength++] = value;
  }

  private onOpenTag({ name }: OpenTag): void {
    const length = this.attributesLength;
    this.attributesLength = 0;
    this.sink.openTag(name, this.attributes, length);
  }
}
