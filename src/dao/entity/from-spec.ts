import type { Position } from '../../base/position';
import { suggest } from '../../base/suggest';
import { valueConverter } from '../values/convert';
import { Misfit, showValue } from '../values/reading';
import {
  type CustomType,
  type EntityDefinition,
  type Property,
  type Relation,
  SCALAR_TYPES,
  type ScalarProperty,
  type ScalarShape,
  type Shape,
} from './definition';
import { snakeCase } from './names';
import { SpecPart } from './spec-part';

const COMMON = ['column', 'required', 'unique', 'index', 'default', 'noCopy', 'transient', 'javaClass'];
const RELATION = ['by', 'cascadeDelete', 'sort'];
const KEYS_OF_KIND: Record<string, string[]> = {
  type: ['length', 'precision', 'scale', ...COMMON],
  enum: COMMON,
  embedded: COMMON,
  reference: COMMON,
  list: COMMON,
  set: COMMON,
  map: ['key', ...COMMON],
  children: RELATION,
  child: RELATION,
};
const KINDS = Object.keys(KEYS_OF_KIND);
export const ENTITY_OPTIONS = ['table', 'schema', 'id', 'version', 'dates', 'unique', 'javaClass'];
const OTHER_NAMES: Record<string, string> = {
  text: 'string',
  integer: 'int',
  bigint: 'long',
  float: 'double',
  datetime: 'timestamp',
};

export interface SpecSource {
  /** Where the value at this path stands. Paths start with `properties` or an option. */
  readonly locate?: (path: readonly string[]) => Position | undefined;
  readonly customTypes?: ReadonlyMap<string, CustomType>;
}

/** Checks an entity as code or YAML gives it, and fills in the defaults. */
export function definitionFromSpec(
  name: string,
  properties: unknown,
  options: unknown,
  source: SpecSource = {},
): EntityDefinition {
  const settings = new SpecPart(options, name, [], source.locate).allow(ENTITY_OPTIONS);
  if (!/^[\p{L}_][\p{L}\d_]*$/u.test(name)) settings.fail('a name is made of letters, digits and underscores');
  const { id, ...generation } = readKey(settings.part('id', {}));
  const listed = new SpecPart(properties, name, ['properties'], source.locate).parts();
  const relations = listed.filter(isRelation);
  const transients = listed.filter((part) => !isRelation(part) && part.isMap && part.flag('transient'));
  const own = listed
    .filter((part) => !relations.includes(part) && !transients.includes(part))
    .map((part) => readProperty(part, '', source));
  const version = settings.flag('version') ? implied('version', 'int') : undefined;
  const dates = (settings.flag('dates') ?? true) ? ['creationDate', 'changeDate'] : [];
  const added = [id, ...(version ? [version] : []), ...dates.map((date) => implied(date, 'timestamp'))];
  for (const part of listed) {
    if (part.name === 'id' || part.name === id.name) part.fail('the key is not listed; describe it in the option id');
    if (added.some((property) => property.name === part.name)) part.fail('is there without being listed');
  }
  const all = [id, ...own, ...added.slice(1)];
  refuseSharedColumns(all, settings);
  return {
    name,
    table: settings.text('table') ?? snakeCase(name),
    schema: settings.text('schema'),
    id,
    ...generation,
    properties: all,
    version,
    relations: relations.map(readRelation),
    transients: transients.map((part) => part.name),
    uniqueKeys: readUniqueKeys(settings.part('unique', []), all),
    javaClass: settings.text('javaClass'),
    at: settings.at,
  };
}

function implied(name: string, type: 'int' | 'timestamp'): ScalarProperty {
  return { kind: 'scalar', type, name, column: snakeCase(name), noCopy: true };
}

function readKey(part: SpecPart): Pick<EntityDefinition, 'id' | 'generator' | 'sequence'> {
  part.allow(['name', 'type', 'column', 'generator', 'sequence']);
  const shape = namedType(part.part('type', 'long'), {});
  const numeric = shape.type === 'long' || shape.type === 'int';
  if (!numeric && shape.type !== 'uuid' && shape.type !== 'string') part.fail('a key is a long, int, uuid or string');
  const generators = numeric ? (['native', 'assigned'] as const) : (['uuid', 'assigned'] as const);
  const generator = part.choice('generator', generators) ?? (shape.type === 'string' ? 'assigned' : generators[0]);
  const name = part.text('name') ?? 'id';
  const length = shape.type === 'string' ? (shape.length ?? 255) : undefined;
  const id = { ...shape, length, name, column: part.text('column') ?? snakeCase(name), noCopy: true };
  return { id, generator, sequence: part.text('sequence') };
}

function kindOf(part: SpecPart): string {
  const kinds = KINDS.filter((kind) => part.has(kind));
  if (kinds.length !== 1) {
    part.allow([...KINDS, ...Object.values(KEYS_OF_KIND).flat()]).fail(`needs exactly one of: ${KINDS.join(', ')}`);
  }
  part.allow([kinds[0], ...KEYS_OF_KIND[kinds[0]]]);
  return kinds[0];
}

function isRelation(part: SpecPart): boolean {
  return part.isMap && ['children', 'child'].includes(kindOf(part));
}

function readRelation(part: SpecPart): Relation {
  const kind = kindOf(part);
  return {
    name: part.name,
    target: targetName(part.part(kind)),
    by: part.text('by') ?? part.fail("needs by: the other entity's property that holds this one's key"),
    many: kind === 'children',
    cascadeDelete: part.flag('cascadeDelete') ?? true,
    sort: part.text('sort'),
  };
}

function targetName(part: SpecPart): string {
  const { value } = part;
  const name = typeof value === 'function' ? (value as { definition?: EntityDefinition }).definition?.name : value;
  return typeof name === 'string' ? name : part.fail('expected the class or the name of an entity');
}

function readProperty(part: SpecPart, prefix: string, source: SpecSource): Property {
  const { name } = part;
  if (name === '__proto__' || !/^[\p{L}_][\p{L}\d_]*$/u.test(name)) {
    part.fail('a name is made of letters, digits and underscores; give another spelling as its column');
  }
  if (!part.isMap) return { ...namedType(part, source), name, column: prefix + snakeCase(name) };
  if (part.flag('transient')) part.fail("only an entity's own properties can be transient");
  const column = part.text('column') ?? prefix + snakeCase(name);
  const property: Property = {
    ...readShape(part, `${column}_`, source),
    name,
    column,
    required: part.flag('required'),
    unique: part.flag('unique'),
    index: part.flag('index'),
    default: part.part('default').value,
    noCopy: part.flag('noCopy'),
    javaClass: part.text('javaClass'),
  };
  if ((property.unique || property.index) && (property.kind === 'embedded' || property.kind === 'collection')) {
    part.fail('only a single value can be unique or indexed');
  }
  if (property.default !== undefined) checkDefault(property, part.part('default'));
  return property;
}

function checkDefault(property: Property, part: SpecPart): void {
  if (property.kind !== 'scalar') return part.fail('only a plain value can have a default');
  try {
    valueConverter(property)(property.default);
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
    part.fail(`${showValue(property.default)} ${error.message}`);
  }
}

function readShape(part: SpecPart, prefix: string, source: SpecSource): Shape {
  if (!part.isMap) return namedType(part, source);
  const kind = kindOf(part);
  const inner = part.part(kind);
  switch (kind) {
    case 'type':
      return sized(namedType(inner, source), part);
    case 'enum':
      return enumOf(inner.texts());
    case 'embedded':
      return { kind, properties: inner.parts().map((each) => readProperty(each, prefix, source)) };
    case 'reference':
      return { kind, target: targetName(inner) };
    case 'list':
    case 'set':
    case 'map': {
      const key = kind === 'map' ? namedType(part.part('key', 'string'), source) : undefined;
      return { kind: 'collection', form: kind, element: readShape(inner, '', source), key };
    }
    default:
      return part.fail('only an entity can have children');
  }
}

function enumOf(values: string[]): ScalarShape {
  return { kind: 'scalar', type: 'string', values, length: Math.max(255, ...values.map((value) => value.length)) };
}

function sized(shape: ScalarShape, part: SpecPart): ScalarShape {
  const [length, precision, scale] = [part.count('length'), part.count('precision'), part.count('scale')];
  if (length !== undefined && shape.type !== 'string' && shape.type !== 'binary')
    part.fail(`a ${shape.type} has no length`);
  if ((precision ?? scale) !== undefined && shape.type !== 'decimal')
    part.fail('only a decimal has a precision or scale');
  return checkedSize(
    { ...shape, length: length ?? shape.length, precision: precision ?? shape.precision, scale: scale ?? shape.scale },
    part,
  );
}

function checkedSize(shape: ScalarShape, part: SpecPart): ScalarShape {
  if (shape.precision === undefined) return shape;
  if ((shape.scale ?? 0) > shape.precision) part.fail('the scale is greater than the precision');
  return { ...shape, scale: shape.scale ?? 0 };
}

function namedType(part: SpecPart, { customTypes }: SpecSource): ScalarShape {
  const custom = typeof part.value === 'string' ? customTypes?.get(part.value) : part.value;
  if (isCustomType(custom)) return { kind: 'scalar', type: custom.storedAs, length: custom.length, custom };
  const text =
    typeof part.value === 'string' ? part.value : part.fail(`expected a type, found ${showValue(part.value)}`);
  const [, name = text, first, second] = /^(\w+)\s*\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)$/.exec(text) ?? [];
  const type = SCALAR_TYPES.find((known) => known === name);
  if (type === undefined) {
    if (part.path.length === 2 && ENTITY_OPTIONS.includes(part.name)) {
      part.fail(`unknown type ${name}; to give the entity options, put the properties under properties:`);
    }
    const meant = Object.hasOwn(OTHER_NAMES, name) ? OTHER_NAMES[name] : undefined;
    const hint = suggest(meant ?? name, [...SCALAR_TYPES, ...(customTypes?.keys() ?? [])]);
    return part.fail(`unknown type ${name}${hint || `; expected one of: ${SCALAR_TYPES.join(', ')}`}`);
  }
  if (first === undefined) return { kind: 'scalar', type };
  if (type === 'decimal')
    return checkedSize({ kind: 'scalar', type, precision: Number(first), scale: Number(second ?? 0) }, part);
  if (second !== undefined || (type !== 'string' && type !== 'binary')) part.fail(`a ${type} cannot have this size`);
  return { kind: 'scalar', type, length: Number(first) };
}

export function isCustomType(value: unknown): value is CustomType {
  const { storedAs, toStored, fromStored } = (value ?? {}) as Record<string, unknown>;
  return (
    SCALAR_TYPES.some((type) => type === storedAs) && typeof toStored === 'function' && typeof fromStored === 'function'
  );
}

function readUniqueKeys(part: SpecPart, properties: readonly Property[]): string[][] {
  const names = properties.filter(({ kind }) => kind === 'scalar' || kind === 'reference').map(({ name }) => name);
  return part.items().map((group) => {
    const members = group.texts();
    for (const name of members) if (!names.includes(name)) group.fail(`no property ${name}${suggest(name, names)}`);
    return members;
  });
}

function refuseSharedColumns(
  properties: readonly Property[],
  entity: SpecPart,
  seen = new Map<string, string>(),
): void {
  for (const property of properties) {
    if (property.kind === 'embedded') {
      refuseSharedColumns(property.properties, entity, seen);
      continue;
    }
    const other = seen.get(property.column.toLowerCase());
    if (other !== undefined) entity.fail(`${other} and ${property.name} share the column ${property.column}`);
    seen.set(property.column.toLowerCase(), property.name);
  }
}
