import type { EntityDefinition, Key, Relation, Row, ScalarProperty, Shape } from '../entity/definition';
import { RecordReader } from '../records/record-reader';
import type { BusinessObject } from './business-object';
import { KeyReference } from './reference';

/** Where the objects of a DAO find what they point to. */
export interface ObjectSource {
  key(entity: string): ScalarProperty;
  load(entity: string, id: Key): Promise<BusinessObject>;
  children(relation: Relation, id: Key): Promise<BusinessObject[]>;
}

export const DATES = ['creationDate', 'changeDate'];

/** Translates between an entity's rows and the values that its objects hold. The two never share anything changeable. */
export class Codec {
  readonly reader: RecordReader;
  /** Those of the two dates that are stored as timestamps. */
  readonly dates: readonly string[];
  /** The properties that the DAO sets. */
  readonly managed: readonly string[];

  constructor(
    readonly definition: EntityDefinition,
    readonly source?: ObjectSource,
  ) {
    const { properties, relations = [], transients = [], id, version } = definition;
    const others: Record<string, string | null> = properties.some(({ name }) => name === 'id') ? {} : { id: id.name };
    for (const name of [...relations.map((relation) => relation.name), ...transients]) others[name] = null;
    this.dates = DATES.filter((date) =>
      properties.some((each) => each.name === date && each.kind === 'scalar' && each.type === 'timestamp'),
    );
    this.managed = [id.name, ...this.dates, ...(version ? [version.name] : [])];
    this.reader = new RecordReader(properties, (entity) => source?.key(entity), others, this.managed);
  }

  decodeRow(row: Row): Row {
    const values: Row = {};
    for (const property of this.definition.properties)
      values[property.name] = this.decode(property, row[property.name]);
    return values;
  }

  decode(shape: Shape, stored: unknown): unknown {
    if (stored === null) return null;
    switch (shape.kind) {
      case 'scalar': {
        const value = typeof stored === 'object' ? copyOf(shape.type, stored) : stored;
        return shape.custom ? shape.custom.fromStored(value, shape.parameters ?? {}) : value;
      }
      case 'reference': {
        const { source } = this;
        return new KeyReference(shape.target, stored as Key, source && ((id) => source.load(shape.target, id)));
      }
      case 'embedded':
        return Object.fromEntries(
          shape.properties.map((part) => [part.name, this.decode(part, (stored as Row)[part.name])]),
        );
      case 'collection': {
        const { key, element, form } = shape;
        if (key) {
          return new Map(
            (stored as unknown[][]).map(([name, member]) => [this.decode(key, name), this.decode(element, member)]),
          );
        }
        const members = (stored as unknown[]).map((member) => this.decode(element, member));
        return form === 'set' ? new Set(members) : members;
      }
    }
  }
}

function copyOf(type: string, stored: object): unknown {
  if (type === 'timestamp') return new Date((stored as Date).getTime());
  return type === 'binary' ? Buffer.from(stored as Buffer) : JSON.parse(JSON.stringify(stored));
}
