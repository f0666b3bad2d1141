import type { Position } from '../../base/position';
import { excerpt, malformed } from '../errors';
import { advance } from '../lines';
import type { Expansion } from './expansion';
import type { ExternalText } from './locator';
import type { Entity } from './model';
import { NAME_PATTERN, NAME_TOKEN_PATTERN } from './syntax';

/** One text on the stack of inputs. */
interface Frame {
  readonly text: string;
  index: number;
  /** The DTD file that this text is in or was referenced from. Absent in the internal subset. */
  readonly file: string | undefined;
  /** Where the text begins. Absent for an internal entity, which has no place of its own. */
  readonly start: Position | undefined;
  readonly outer: Frame | undefined;
}

const SPACE = /[ \t\n\r]+/y;
const NAME = new RegExp(NAME_PATTERN, 'uy');
const NAME_TOKEN = new RegExp(NAME_TOKEN_PATTERN, 'uy');
const PARAMETER_REFERENCE = new RegExp(`%${NAME_PATTERN};`, 'uy');

export interface ParameterText extends Partial<ExternalText> {
  readonly entity: Entity;
  readonly text: string;
}

/** The tokens of a DTD, with parameter entities expanded wherever white space may stand. */
export class DtdInput {
  private frame: Frame;

  constructor(
    text: string,
    start: Position,
    file: string | undefined,
    private readonly expansion: Expansion,
    private readonly parameter: (name: string) => ParameterText,
  ) {
    this.frame = { text, index: 0, file, start, outer: undefined };
  }

  /** The DTD file being read. Absent in the internal subset. */
  get file(): string | undefined {
    return this.frame.file;
  }

  get place(): Position {
    let { frame } = this;
    while (frame.start === undefined) frame = frame.outer!;
    return advance(frame.start, frame.text, 0, frame.index);
  }

  /** Meaningful after `skipSpace`. */
  get atEnd(): boolean {
    return this.frame.index >= this.frame.text.length;
  }

  /** Skips white space, and the starts and ends of parameter entities, which count as such. Tells if there was any. */
  skipSpace(betweenDeclarations = false): boolean {
    for (let skipped = false; ; skipped = true) {
      if (this.match(SPACE) !== undefined) continue;
      const reference = this.match(PARAMETER_REFERENCE);
      if (reference !== undefined) {
        if (!betweenDeclarations) this.checkReferenceAllowed(reference);
        this.push(this.parameter(reference.slice(1, -1)));
      } else if (this.atEnd && this.frame.outer) {
        this.frame = this.frame.outer;
        this.expansion.leave();
      } else return skipped;
    }
  }

  checkReferenceAllowed(reference: string): void {
    if (this.file !== undefined) return;
    throw malformed(`${reference} stands inside a declaration, which is allowed only in a DTD file`);
  }

  space(): void {
    if (!this.skipSpace()) this.fail('a space');
  }

  accept(token: string): boolean {
    const found = this.frame.text.startsWith(token, this.frame.index);
    if (found) this.frame.index += token.length;
    return found;
  }

  expect(token: string): void {
    if (!this.accept(token)) this.fail(token);
  }

  /** Takes what a sticky pattern matches here. */
  match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.frame.index;
    const found = pattern.exec(this.frame.text)?.[0];
    if (found !== undefined) this.frame.index += found.length;
    return found;
  }

  name(): string {
    return this.match(NAME) ?? this.fail('a name');
  }

  nameToken(): string {
    return this.match(NAME_TOKEN) ?? this.fail('a name');
  }

  /** The text between quotes, if a quote comes next. */
  optionalLiteral(): string | undefined {
    const quote = this.match(/["']/y);
    return quote === undefined ? undefined : this.upTo(quote, 'quoted text');
  }

  literal(): string {
    return this.optionalLiteral() ?? this.fail('a quote');
  }

  /** Takes and gives the text before `end`, and takes `end` too. */
  upTo(end: string, what: string): string {
    const { text, index } = this.frame;
    const found = text.indexOf(end, index);
    if (found < 0) throw malformed(`in the DTD, this ${what} has no closing ${end}`);
    this.frame.index = found + end.length;
    return text.slice(index, found);
  }

  fail(expected: string): never {
    const { text, index } = this.frame;
    const found = this.atEnd ? 'the end' : excerpt(text.slice(index, index + 40), 20);
    throw malformed(`in the DTD, expected ${expected} but found ${found}`);
  }

  private push({ entity, text, file }: ParameterText): void {
    this.expansion.enter(entity, text);
    const start = file === undefined ? undefined : { file };
    this.frame = { text, index: 0, file: file ?? this.file, start, outer: this.frame };
  }
}
