import type { Position } from '../../base/position';
import { malformed } from '../errors';
import type { XmlOptions } from '../options';
import { attributeMarkup, instructionMarkup, startTagMarkup, textMarkup } from '../reader/markup';
import { checkScope, type XmlHandler, XmlReader } from '../reader/reader';
import { Scope } from '../tree';
import { ElementPath } from './element-path';
import { Transcript } from './transcript';

export interface Selection {
  readonly path: ElementPath;
  /**
   * What a record takes along from around it. `namespaces` declares those that it inherits on its start tag.
   * `ancestors` gives it `surroundings`.
   */
  readonly context: 'none' | 'namespaces' | 'ancestors';
}

/** The start tags of a record's ancestors, each with its content up to its first record, and their end tags. */
export interface Surroundings {
  readonly before: string;
  readonly after: string;
}

export interface XmlRecord {
  readonly text: string;
  /** The length of the start tag. */
  readonly contentStart: number;
  /** Records of one parent share the object. */
  readonly surroundings: Surroundings | undefined;
  /** Of the end of the start tag. */
  readonly position: Position;
}

interface OpenElement {
  readonly name: string;
  readonly scope: Scope;
  readonly state: number;
  /** Offsets of the start tag. `start` is 0 where it is not needed, and for a root that brings the prolog along. */
  readonly start: number;
  readonly contentStart: number;
  surroundings: Surroundings | undefined;
}

/**
 * Cuts the selected elements out of a document as it arrives, checking all of it and holding one record at most.
 * A record is the text as written. If the DTD declares entities or attributes, it is written anew with those applied.
 * Selected elements inside a record stay part of it.
 */
export class XmlSplitter implements XmlHandler {
  private readonly reader: XmlReader;
  private transcript = new Transcript();
  private rewrites = false;
  private readonly open: OpenElement[] = [];
  /** The names of the open elements, from the current record down. */
  private readonly inRecord: string[] = [];
  private recordPosition: Position = {};
  private lastTagEnd = 0;
  private records: XmlRecord[] = [];

  constructor(
    private readonly selection: Selection,
    options: XmlOptions,
  ) {
    this.reader = new XmlReader(this, options);
    // A group of records has no common root, and may be split again.
    this.reader.source.tokenizer.allowSeveralRoots();
  }

  /** Takes the next piece of the document, and gives the records that it completes. */
  write(text: string): XmlRecord[] {
    if (!this.rewrites) this.transcript.append(text);
    this.reader.write(text);
    this.transcript.forgetBefore(this.firstNeeded());
    const { maxSize } = this.reader.limits;
    if (Math.max(this.transcript.size, this.reader.source.tokenizer.heldLength) > maxSize) {
      throw malformed(
        `a record has more than ${maxSize} characters; split at a smaller element, or raise maxSize`,
        this.reader.place,
      );
    }
    const { records } = this;
    this.records = [];
    return records;
  }

  /** Fails if the document is not complete. */
  close(): void {
    this.reader.close();
  }

  openTag(name: string, attributes: readonly string[], length: number): void {
    if (this.lastTagEnd === 0) this.chooseTranscript();
    if (this.rewrites) this.transcript.append(`${startTagMarkup(name, attributes, length)}>`);
    if (this.inRecord.length > 0) {
      this.inRecord.push(name);
      return;
    }
    const { path, context } = this.selection;
    const parent = this.open.at(-1);
    const scope = withDeclarations(parent?.scope ?? Scope.EMPTY, attributes, length);
    const colon = name.indexOf(':');
    const uri = scope.lookup(colon < 0 ? '' : name.slice(0, colon));
    const state = path.enter(parent?.state ?? ElementPath.START, name, name.slice(colon + 1), uri);
    const isRecord = path.isSelected(state);
    const contentStart = this.offset;
    const withProlog = !isRecord && this.lastTagEnd === 0;
    const start = withProlog || !(isRecord || context === 'ancestors') ? 0 : this.transcript.startOfTag(contentStart);
    this.lastTagEnd = contentStart;
    this.open.push({ name, scope, state, start, contentStart, surroundings: undefined });
    if (!isRecord) return;
    this.inRecord.push(name);
    this.recordPosition = this.reader.place;
  }

  endElement(): void {
    const nested = this.inRecord.pop();
    if (this.rewrites) this.transcript.append(`</${nested ?? this.open.at(-1)!.name}>`);
    if (this.inRecord.length > 0) return;
    this.lastTagEnd = this.offset;
    if (nested !== undefined) this.records.push(this.record());
    this.open.pop();
  }

  text(text: string): void {
    if (this.rewrites) this.transcript.append(textMarkup(text));
  }

  comment(text: string): void {
    if (this.rewrites) this.transcript.append(`<!--${text}-->`);
  }

  instruction(target: string, text: string): void {
    if (this.rewrites) this.transcript.append(instructionMarkup(target, text));
  }

  private get offset(): number {
    return this.rewrites ? this.transcript.end : this.reader.source.tokenizer.position;
  }

  private chooseTranscript(): void {
    const { dtd } = this.reader;
    this.rewrites = dtd !== undefined && dtd.entities.size + dtd.attributes.size > 0;
    if (this.rewrites) this.transcript = new Transcript();
  }

  private firstNeeded(): number {
    if (this.selection.context === 'ancestors') {
      return this.open.find(({ surroundings }) => surroundings === undefined)?.start ?? this.lastTagEnd;
    }
    return this.inRecord.length > 0 ? this.open.at(-1)!.start : this.lastTagEnd;
  }

  private record(): XmlRecord {
    const { start, contentStart, scope } = this.open.at(-1)!;
    const { context } = this.selection;
    let text = this.transcript.slice(start, this.lastTagEnd);
    let tagLength = contentStart - start;
    if (context === 'namespaces') {
      const declarations = inheritedDeclarations(scope, this.open.at(-2)?.scope ?? Scope.EMPTY);
      const at = tagLength - (text[tagLength - 2] === '/' ? 2 : 1);
      if (declarations !== '') text = text.slice(0, at) + declarations + text.slice(at);
      tagLength += declarations.length;
    }
    const surroundings = context === 'ancestors' ? this.surroundingsOf(this.open.length - 2) : undefined;
    return { text, contentStart: tagLength, surroundings, position: this.recordPosition };
  }

  private surroundingsOf(index: number): Surroundings | undefined {
    if (index < 0) return undefined;
    const element = this.open[index];
    if (element.surroundings) return element.surroundings;
    const outer = this.surroundingsOf(index - 1);
    return (element.surroundings = {
      before: (outer?.before ?? '') + this.transcript.slice(element.start, this.open[index + 1].start),
      after: `</${element.name}>${outer?.after ?? ''}`,
    });
  }
}

function withDeclarations(outer: Scope, attributes: readonly string[], length: number): Scope {
  let scope = outer;
  for (let i = 0; i < length; i += 2) {
    const name = attributes[i];
    if (name === 'xmlns' || name.startsWith('xmlns:')) scope = scope.bind(name.slice(6), attributes[i + 1]);
  }
  if (scope !== outer) checkScope(scope);
  return scope;
}

/** The bindings of the parent that the element does not declare itself. */
function inheritedDeclarations(own: Scope, parent: Scope): string {
  const declared = new Set<string>();
  for (let scope = own; scope !== parent; scope = scope.outer!) declared.add(scope.prefix);
  let text = '';
  for (const { prefix, uri } of parent.bindings()) {
    if (!declared.has(prefix)) text += attributeMarkup(prefix === '' ? 'xmlns' : `xmlns:${prefix}`, uri);
  }
  return text;
}
