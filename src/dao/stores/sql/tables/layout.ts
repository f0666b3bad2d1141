import { ConfigError } from '../../../../base/errors';
import type {
  CollectionShape,
  EntityDefinition,
  EntityLookup,
  Property,
  Row,
  ScalarShape,
  Shape,
} from '../../../entity/definition';
import type { DatabaseKind } from '../settings';
import type { ColumnSpec, IndexSpec, TableSpec } from '../schema/table-spec';

/** One column, and where its value is in a row. */
export interface Field {
  /** The names that lead to it through embedded values. Empty for the element of a collection. */
  readonly path: readonly string[];
  readonly property: Property;
  readonly column: ColumnSpec;
  readonly insertable: boolean;
  readonly updatable: boolean;
}

/** A collection that has a table of its own. */
export interface SideLayout extends Pick<Field, 'path' | 'insertable' | 'updatable'> {
  readonly shape: CollectionShape;
  readonly spec: TableSpec;
  readonly owner: Field;
  readonly index: Field | undefined;
  readonly element: Property;
  readonly fields: readonly Field[];
}

/** How an entity lies in tables. The first field is its id. */
export interface Layout {
  readonly entity: EntityDefinition;
  readonly spec: TableSpec;
  readonly fields: readonly Field[];
  readonly sides: readonly SideLayout[];
}

export interface LayoutContext {
  readonly kind: DatabaseKind;
  readonly entity: EntityLookup;
  /** Whether the entity is in this database, so that a foreign key can point to it. */
  isHere(name: string): boolean;
}

interface Place {
  readonly path: readonly string[];
  readonly required: boolean;
  readonly insertable: boolean;
  readonly updatable: boolean;
}

const TOP: Place = { path: [], required: true, insertable: true, updatable: true };

export const valueAt = (row: unknown, path: readonly string[]): unknown =>
  path.reduce((value, name) => (value as Row | null)?.[name] ?? null, row);

export function layOut(entity: EntityDefinition, context: LayoutContext): Layout {
  const sides: SideLayout[] = [];
  const fields = entity.properties.flatMap((property) =>
    fieldsOf(property, { ...TOP, path: [property.name] }, context, (place, shape) =>
      sides.push(layOutSide(entity, place, shape, context)),
    ),
  );
  const sequence = entity.generator === 'native' && context.kind === 'postgres' ? entity.sequence : undefined;
  const generated =
    entity.generator === 'native' && sequence === undefined && ['short', 'int', 'long'].includes(entity.id.type);
  fields[0] = { ...fields[0], column: { ...fields[0].column, generated } };
  const uniqueKeys = (entity.uniqueKeys ?? []).map((names) => ({
    columns: names
      .flatMap((name) => fields.filter(({ path }) => path[0] === name || path.join('.') === name))
      .map((field) => field.column.name),
    unique: true,
  }));
  const spec = {
    name: entity.table,
    schema: entity.schema,
    columns: distinctColumns(entity, fields),
    primaryKey: [fields[0].column.name],
    indexes: [...uniqueKeys, ...indexesOf(fields.filter((field) => field.column.name !== fields[0].column.name))],
    sequence,
  };
  return { entity, spec, fields, sides };
}

function fieldsOf(
  property: Property,
  within: Place,
  context: LayoutContext,
  onSide?: (place: Place, shape: CollectionShape) => void,
): Field[] {
  const place = {
    path: within.path,
    required: within.required && property.required === true,
    insertable: within.insertable && property.insertable !== false,
    updatable: within.updatable && property.updatable !== false,
  };
  if (property.kind === 'embedded') {
    return property.properties.flatMap((part) =>
      fieldsOf(part, { ...place, path: [...place.path, part.name] }, context, onSide),
    );
  }
  if (property.kind === 'collection' && property.table && onSide) {
    onSide(place, property);
    return [];
  }
  const column = {
    ...columnShape(property, context),
    name: property.column,
    required: place.required && place.insertable,
  };
  return [{ ...place, property, column }];
}

function columnShape(shape: Shape, context: LayoutContext): Omit<ColumnSpec, 'name'> {
  if (shape.kind === 'scalar') return shape;
  if (shape.kind !== 'reference') return { type: 'json' };
  const { id, table, schema } = context.entity(shape.target);
  const isChecked = shape.constrained !== false && context.isHere(shape.target);
  const { type, length, precision, scale } = id;
  const sqlType = /serial|identity|auto_?increment/i.test(id.sqlType ?? '') ? undefined : id.sqlType;
  return {
    type,
    length,
    precision,
    scale,
    sqlType,
    references: isChecked ? { table: { name: table, schema }, column: id.column } : undefined,
  };
}

const POSITION: ScalarShape = { kind: 'scalar', type: 'int' };

function layOutSide(
  entity: EntityDefinition,
  place: Place,
  shape: CollectionShape,
  context: LayoutContext,
): SideLayout {
  const { name, ownerColumn, elementColumn = 'elt', indexColumn = 'idx' } = shape.table!;
  const label = place.path.join('.');
  const field = (part: Shape, column: string): Field =>
    fieldsOf({ ...part, name: label, column, required: true }, TOP, context)[0];
  const owner = field({ kind: 'reference', target: entity.name }, ownerColumn);
  const isIndexed = shape.form === 'map' || (shape.form === 'list' && shape.table!.indexColumn !== undefined);
  const index = isIndexed ? field(shape.key ?? POSITION, indexColumn) : undefined;
  const element: Property = { ...shape.element, name: label, column: elementColumn };
  const fields = fieldsOf(element, TOP, context);
  const indexes = [...(index ? [] : [{ columns: [ownerColumn], isImplied: true }]), ...indexesOf(fields)];
  const columns = [owner, ...(index ? [index] : []), ...fields].map(({ column }) => column);
  const spec = { name, schema: entity.schema, columns, primaryKey: index && [ownerColumn, indexColumn], indexes };
  return { ...place, shape, spec, owner, index, element, fields };
}

/** A reference is indexed too, because the far side of a relation is found by it. */
function indexesOf(fields: readonly Field[]): IndexSpec[] {
  return fields
    .filter(({ property }) => property.unique === true || property.index === true || property.kind === 'reference')
    .map(({ property, column }) => ({
      columns: [column.name],
      unique: property.unique,
      isImplied: !property.unique && !property.index,
    }));
}

/** Several properties may read one column, as long as only one writes it. */
function distinctColumns(entity: EntityDefinition, fields: readonly Field[]): ColumnSpec[] {
  const byName = new Map<string, Field>();
  for (const field of fields) {
    const name = field.column.name.toLowerCase();
    const other = byName.get(name);
    if (other?.insertable && field.insertable) {
      const both = `${entity.name}.${other.path.join('.')} and ${field.path.join('.')}`;
      throw new ConfigError(
        `${both} both write the column ${field.column.name}; rename one column, or set insert and update to false for one`,
        { at: entity.at },
      );
    }
    const kept = other?.insertable ? other : field;
    byName.set(name, {
      ...kept,
      column: { ...kept.column, references: other?.column.references ?? field.column.references },
    });
  }
  return [...byName.values()].map((field) => field.column);
}
