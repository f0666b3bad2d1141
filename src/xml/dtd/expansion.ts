import { malformed } from '../errors';
import type { Dtd, Entity } from './model';
import { isName, PREDEFINED_ENTITIES, referencedCharacter } from './syntax';

const CREDIT_PER_CHARACTER = 10;
/** Even an empty entity takes time to expand. */
const COST_OF_REFERENCE = 20;
const DEEPEST_NESTING = 64;
const SPECIAL_IN_ATTRIBUTE = /&([^\s&;<]*);|[\t\n\r<&]/g;

/** Keeps the expansion of one document's entities finite and in proportion to its size. */
export class Expansion {
  private left: number;
  private readonly open: Entity[] = [];

  constructor(private readonly limit: number) {
    this.left = limit;
  }

  /** Call for text that was really read, which earns room for expansion. */
  credit(characters: number): void {
    this.left += characters * CREDIT_PER_CHARACTER;
  }

  spend(characters: number): void {
    if ((this.left -= characters) >= 0) return;
    throw malformed(
      `entities and attribute defaults expand to more than ${this.limit} characters; if that is right, raise maxEntityExpansion`,
    );
  }

  enter(entity: Entity, text: string): void {
    if (this.open.includes(entity)) throw malformed(`the entity ${entity.name} refers to itself`);
    if (this.open.length >= DEEPEST_NESTING) throw malformed(`entities are nested more than ${DEEPEST_NESTING} deep`);
    this.spend(text.length + COST_OF_REFERENCE);
    this.open.push(entity);
  }

  leave(): void {
    this.open.pop();
  }

  entityInAttribute(entity: Entity, dtd: Dtd): string {
    if (entity.value === undefined) throw malformed(`an attribute cannot hold the external entity &${entity.name};`);
    this.enter(entity, entity.value);
    const value = this.attributeValue(entity.value, dtd);
    this.leave();
    return value;
  }

  /** Expands the references in an attribute value, and turns its tabs and line ends into spaces. */
  attributeValue(written: string, dtd: Dtd): string {
    if (written.search(SPECIAL_IN_ATTRIBUTE) < 0) return written;
    return written.replace(SPECIAL_IN_ATTRIBUTE, (found, reference: string | undefined) => {
      if (found === '<' || found === '&') throw malformed(`an entity puts a bare ${found} into an attribute value`);
      if (reference === undefined) return ' ';
      if (reference.startsWith('#')) return referencedCharacter(reference);
      const predefined = PREDEFINED_ENTITIES.get(reference);
      if (predefined !== undefined) return predefined;
      const entity = dtd.entities.get(reference);
      if (entity) return this.entityInAttribute(entity, dtd);
      throw malformed(isName(reference) ? `the entity ${found} is not declared` : `${found} is not a valid reference`);
    });
  }
}
