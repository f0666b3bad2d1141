import { DataError } from '../../base/errors';
import type { Position } from '../../base/position';
import { excerpt, malformed } from '../errors';
import { intern } from '../tree/name';
import { skipContentModel } from './content-model';
import type { Expansion } from './expansion';
import { DtdInput, type ParameterText } from './input';
import type { ExternalText } from './locator';
import type { AttributeDeclaration, Dtd, Entity, ExternalId } from './model';
import { isName, referencedCharacter } from './syntax';

export interface DtdContext {
  /** Receives the declarations. */
  readonly dtd: Dtd;
  readonly expansion: Expansion;
  readonly readEntity: (entity: Entity) => ExternalText;
}

const TOKEN_TYPE = /IDREFS?|ENTITY|ENTITIES|NMTOKENS?/y;
const REFERENCE = /[&%](?:([^\s&%;<>"']*);)?/g;
const SECTION_MARK = /[^]*?(?:<!\[|\]\]>)/y;

/** Parses an internal subset or, given its `file`, an external one. */
export function parseSubset(text: string, start: Position, file: string | undefined, context: DtdContext): void {
  const parser = new SubsetParser(text, start, file, context);
  try {
    parser.declarations();
  } catch (error) {
    if (!(error instanceof DataError) || error.at !== undefined) throw error;
    throw new DataError(error.reason, { at: parser.input.place, javaClass: error.javaClass });
  }
}

class SubsetParser {
  readonly input: DtdInput;
  private openSections = 0;

  constructor(
    text: string,
    start: Position,
    file: string | undefined,
    private readonly context: DtdContext,
  ) {
    this.input = new DtdInput(text, start, file, context.expansion, (name) => this.parameter(name));
  }

  declarations(): void {
    const { input } = this;
    for (input.skipSpace(true); !input.atEnd; input.skipSpace(true)) {
      if (input.accept('<!--')) this.comment();
      else if (input.accept('<?')) this.instruction();
      else if (input.accept('<![')) this.conditionalSection();
      else if (this.openSections > 0 && input.accept(']]>')) this.openSections--;
      else this.declaration();
    }
    if (this.openSections > 0) input.fail(']]>');
  }

  private declaration(): void {
    const { input } = this;
    const keyword = input.match(/<!(?:ENTITY|ATTLIST|ELEMENT|NOTATION)/y) ?? input.fail('a declaration');
    input.space();
    if (keyword === '<!ENTITY') this.entity();
    else if (keyword === '<!ATTLIST') this.attributeList();
    else {
      input.name();
      input.space();
      if (keyword === '<!ELEMENT') skipContentModel(input);
      else this.externalId(true);
    }
    input.skipSpace();
    input.expect('>');
  }

  private comment(): void {
    this.input.upTo('--', 'comment');
    if (!this.input.accept('>')) throw malformed('in the DTD, a comment holds --, which XML does not allow');
  }

  private instruction(): void {
    if (this.input.name().toLowerCase() === 'xml')
      throw malformed('an XML declaration must be at the start of its file');
    if (this.input.accept('?>')) return;
    if (this.input.match(/[ \t\n\r]/y) === undefined) this.input.fail('a space');
    this.input.upTo('?>', 'processing instruction');
  }

  private conditionalSection(): void {
    const { input } = this;
    if (input.file === undefined) throw malformed('a conditional section is allowed only in a DTD file');
    input.skipSpace();
    const keyword = input.match(/INCLUDE|IGNORE/y) ?? input.fail('INCLUDE or IGNORE');
    input.skipSpace();
    input.expect('[');
    if (keyword === 'INCLUDE') {
      this.openSections++;
      return;
    }
    for (let depth = 1; depth > 0;) {
      const skipped = input.match(SECTION_MARK);
      if (skipped === undefined) throw malformed('in the DTD, this ignored section has no closing ]]>');
      depth += skipped.endsWith('[') ? 1 : -1;
    }
  }

  private entity(): void {
    const { input } = this;
    const base = input.file;
    const isParameter = input.accept('%');
    if (isParameter) input.space();
    const name = input.name();
    input.space();
    const literal = input.optionalLiteral();
    const value = literal === undefined ? undefined : this.replacementText(literal);
    const id = literal === undefined ? this.externalId(false) : undefined;
    let notation: string | undefined;
    if (id && !isParameter && input.skipSpace() && input.accept('NDATA')) {
      input.space();
      notation = input.name();
    }
    const isPlain = value !== undefined && !/[<&]/.test(value);
    this.context.dtd.addEntity({ name, value, isPlain, id, notation, base }, isParameter);
  }

  /** Characters and parameter entities are expanded now; general entities wait until the entity is used. */
  private replacementText(literal: string): string {
    const { expansion } = this.context;
    return literal.replace(REFERENCE, (found, name: string | undefined) => {
      if (found.startsWith('&#') && name !== undefined) return referencedCharacter(name);
      if (name === undefined || !isName(name)) {
        const escape = found.startsWith('&') ? '&amp;' : '&#37;';
        throw malformed(
          `in the DTD, ${excerpt(literal)} holds a ${found[0]} that starts no reference; write ${escape}`,
        );
      }
      if (found.startsWith('&')) return found;
      this.input.checkReferenceAllowed(found);
      const { entity, text } = this.parameter(name);
      expansion.enter(entity, text);
      const expanded = this.replacementText(text);
      expansion.leave();
      return expanded;
    });
  }

  private externalId(systemIdIsOptional: boolean): ExternalId {
    const { input } = this;
    const keyword = input.match(/SYSTEM|PUBLIC/y) ?? input.fail('a quote, SYSTEM or PUBLIC');
    input.space();
    const first = input.literal();
    if (keyword === 'SYSTEM') return { systemId: first };
    const second = input.skipSpace() ? input.optionalLiteral() : undefined;
    if (second === undefined && !systemIdIsOptional) input.fail('a quoted system id');
    return { publicId: first, systemId: second ?? '' };
  }

  private attributeList(): void {
    const { input } = this;
    const element = intern(input.name());
    while (input.skipSpace() && input.match(/(?=>)/y) === undefined) {
      const name = intern(input.name());
      input.space();
      const type = this.attributeType();
      input.space();
      this.context.dtd.addAttribute(element, { name, type, defaultValue: this.defaultValue() });
    }
  }

  private attributeType(): AttributeDeclaration['type'] {
    const { input } = this;
    if (input.accept('CDATA')) return 'cdata';
    if (input.match(TOKEN_TYPE)) return 'tokens';
    if (input.accept('ID')) return 'id';
    if (input.accept('NOTATION')) input.space();
    if (!input.accept('(')) input.fail('an attribute type such as CDATA');
    do {
      input.skipSpace();
      input.nameToken();
      input.skipSpace();
    } while (input.accept('|'));
    input.expect(')');
    return 'tokens';
  }

  private defaultValue(): string | undefined {
    const { input } = this;
    if (input.match(/#REQUIRED|#IMPLIED/y)) return undefined;
    if (input.accept('#FIXED')) input.space();
    const value = input.optionalLiteral() ?? input.fail('#REQUIRED, #IMPLIED or a quoted default');
    if (/<|&(?![^\s&;<]+;)/.test(value)) {
      throw malformed(`in the DTD, the default ${excerpt(value)} holds a bare < or &; write &lt; or &amp;`);
    }
    return value;
  }

  private parameter(name: string): ParameterText {
    const entity = this.context.dtd.parameterEntities.get(name);
    if (entity === undefined) throw malformed(`the parameter entity %${name}; is not declared before it is used`);
    return entity.value === undefined ? { entity, ...this.context.readEntity(entity) } : { entity, text: entity.value };
  }
}
