import { DataError } from '../../base/errors';
import type { Position } from '../../base/position';
import { suggest } from '../../base/suggest';
import { XmlCache } from '../cache';
import { applyDeclarations } from '../dtd/attributes';
import { Expansion } from '../dtd/expansion';
import { loadDtd } from '../dtd/load';
import { DtdLocator, type ExternalText } from '../dtd/locator';
import type { Dtd, Entity } from '../dtd/model';
import { malformed } from '../errors';
import { limitsOf, type XmlLimits, type XmlOptions } from '../options';
import type { Scope } from '../tree';
import { Tokenizer, type TokenSink } from './tokenizer';

/** Receives a document with its entities expanded and its attribute defaults added. Namespaces are not resolved. */
export interface XmlHandler {
  /** `attributes` holds names and values in turn, up to `length`, and is reused after the call. */
  openTag(name: string, attributes: readonly string[], length: number): unknown;
  endElement(): void;
  /** Adjacent text may come in pieces. */
  text(text: string): void;
  comment(text: string): unknown;
  instruction(target: string, text: string): unknown;
  /** The element just opened has this value in an attribute of type ID. */
  setId?(id: string): void;
}

const MOST_ATTRIBUTES = 10_000;
const MOST_NAMESPACES = 1000;

/** Each lookup of a prefix walks the declarations in scope, so their number is limited. Call where they have grown. */
export function checkScope(scope: Scope): void {
  let count = 0;
  for (let at = scope.outer; at !== null; at = at.outer) count++;
  if (count > MOST_NAMESPACES) throw malformed(`more than ${MOST_NAMESPACES} namespace declarations are in scope`);
}

/** A text that is being read: the document, or an entity inside `outer`. */
export interface Source {
  readonly tokenizer: Tokenizer;
  readonly outer?: Source;
  readonly entity?: Entity;
  /** The file of an external entity. */
  readonly file?: string;
}

/** Reads one document, whole or in chunks, and applies its DTD. After an error it is of no further use. */
export class XmlReader implements TokenSink {
  readonly limits: XmlLimits;
  source: Source;
  dtd: Dtd | undefined = undefined;
  private depth = 0;
  private readonly cache: XmlCache;
  private readonly expansion: Expansion;
  private locator: DtdLocator | undefined = undefined;

  constructor(
    private readonly handler: XmlHandler,
    private readonly options: XmlOptions,
  ) {
    this.limits = limitsOf(options);
    this.cache = options.cache ?? new XmlCache();
    this.expansion = new Expansion(this.limits.maxEntityExpansion);
    this.source = { tokenizer: new Tokenizer(this, this.cache.names, options.file, false) };
  }

  write(text: string): void {
    this.expansion.credit(text.length);
    try {
      this.source.tokenizer.feed(text);
    } catch (error) {
      throw this.placed(error);
    }
  }

  close(): void {
    try {
      this.source.tokenizer.finish();
    } catch (error) {
      throw this.placed(error);
    }
  }

  /** Where the reader is, in the innermost file. */
  get place(): Position {
    let { source } = this;
    while (source.outer && source.file === undefined) source = source.outer;
    return source.tokenizer.place;
  }

  doctype(text: string): void {
    this.dtd = loadDtd(text, () => this.place, this.options, this.cache);
  }

  openTag(name: string, attributes: string[], length: number): void {
    if (++this.depth > this.limits.maxDepth) {
      throw malformed(`elements are nested more than ${this.limits.maxDepth} deep; if that is right, raise maxDepth`);
    }
    if (length > 2 * MOST_ATTRIBUTES) throw malformed(`<${name}> has more than ${MOST_ATTRIBUTES} attributes`);
    const declared = this.dtd?.attributes.get(name);
    if (declared === undefined) {
      this.handler.openTag(name, attributes, length);
      return;
    }
    const applied = applyDeclarations(declared, attributes, length, this.dtd!, this.expansion);
    this.handler.openTag(name, attributes, applied.length);
    if (applied.id !== undefined) this.handler.setId?.(applied.id);
  }

  closeTag(): void {
    this.depth--;
    this.handler.endElement();
  }

  text(text: string): void {
    if (this.depth > 0) this.handler.text(text);
  }

  comment(text: string): void {
    this.handler.comment(text);
  }

  instruction(target: string, text: string): void {
    this.handler.instruction(target, text);
  }

  entityInAttribute(name: string): string {
    return this.expansion.entityInAttribute(this.entity(name), this.dtd!);
  }

  entityInContent(name: string): void {
    const entity = this.entity(name);
    if (entity.notation !== undefined) throw malformed(`&${name}; is an unparsed entity, and cannot stand in text`);
    const external = entity.value === undefined ? this.externalText(entity) : undefined;
    const text = entity.value ?? external!.text;
    this.expansion.enter(entity, text);
    if (entity.isPlain) this.text(text);
    else {
      const outer = this.source;
      const tokenizer = new Tokenizer(this, this.cache.names, external?.file, true);
      this.source = { tokenizer, outer, entity, file: external?.file };
      tokenizer.feed(text);
      tokenizer.finish();
      this.source = outer;
    }
    this.expansion.leave();
  }

  private entity(name: string): Entity {
    const entity = this.dtd?.entities.get(name);
    if (entity === undefined) {
      const advice = suggest(name, this.dtd?.entities.keys() ?? []);
      throw malformed(
        `the entity &${name}; is not declared${advice || '; declare it in a DTD, or write the text itself'}`,
      );
    }
    return entity;
  }

  private externalText(entity: Entity): ExternalText {
    return (this.locator ??= new DtdLocator(this.options, this.cache)).readEntity(entity, '&', this.expansion);
  }

  private placed(error: unknown): unknown {
    if (!(error instanceof DataError) || error.at !== undefined) return error;
    const { entity } = this.source;
    const reason = entity
      ? `in the entity &${entity.name};: ${error.reason.replace(/^the document ends/, 'its text ends')}`
      : error.reason;
    return new DataError(reason, { at: this.place, javaClass: error.javaClass, cause: error.cause });
  }
}
