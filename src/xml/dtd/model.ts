import { pathToFileURL } from 'node:url';

export interface ExternalId {
  readonly publicId?: string;
  readonly systemId: string;
}

export interface Entity {
  readonly name: string;
  /** The replacement text of an internal entity. */
  readonly value: string | undefined;
  /** The value is only text: it holds no markup and no references. */
  readonly isPlain: boolean;
  readonly id: ExternalId | undefined;
  /** Set on an unparsed entity. */
  readonly notation: string | undefined;
  /** The DTD file that declares it. Absent in the internal subset. */
  readonly base: string | undefined;
}

export interface AttributeDeclaration {
  readonly name: string;
  /** `tokens` is any type besides CDATA and ID. Like an ID, its spaces are collapsed. */
  readonly type: 'cdata' | 'id' | 'tokens';
  /** As written. References are expanded at use, since a document may declare the entities anew. */
  readonly defaultValue: string | undefined;
}

/** The declarations that change a document's content. Of two declarations of one thing, the first holds. */
export class Dtd {
  readonly entities = new Map<string, Entity>();
  readonly parameterEntities = new Map<string, Entity>();
  readonly unparsed: Entity[] = [];
  /** By element, leaving out the declarations that have no effect: CDATA without a default. */
  readonly attributes = new Map<string, AttributeDeclaration[]>();
  private readonly allAttributes = new Map<string, [element: string, AttributeDeclaration]>();

  addEntity(entity: Entity, isParameter: boolean): void {
    const entities = isParameter ? this.parameterEntities : this.entities;
    if (entities.has(entity.name)) return;
    entities.set(entity.name, entity);
    if (entity.notation !== undefined) this.unparsed.push(entity);
  }

  addAttribute(element: string, declaration: AttributeDeclaration): void {
    const key = `${element} ${declaration.name}`;
    if (this.allAttributes.has(key)) return;
    this.allAttributes.set(key, [element, declaration]);
    if (declaration.type === 'cdata' && declaration.defaultValue === undefined) return;
    const declarations = this.attributes.get(element);
    if (declarations) declarations.push(declaration);
    else this.attributes.set(element, [declaration]);
  }

  /** Adds what another DTD declares, as if it followed this one. */
  addAll(later: Dtd): void {
    for (const entity of later.entities.values()) this.addEntity(entity, false);
    for (const [element, declaration] of later.allAttributes.values()) this.addAttribute(element, declaration);
  }
}

export function unparsedEntityUri({ id, base }: Entity, documentFile: string | undefined): string {
  const from = base ?? documentFile;
  const url = from === undefined ? undefined : pathToFileURL(from).href;
  return URL.canParse(id!.systemId, url) ? new URL(id!.systemId, url).href : id!.systemId;
}
