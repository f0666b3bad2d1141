import { isDate, isMap, isSet } from 'node:util/types';
import { isSecretName } from '../../base/secrets';
import { suggest } from '../../base/suggest';
import type { CollectionShape, Property, ReferenceShape, Row, ScalarProperty, Shape } from '../entity/definition';
import { looseName } from '../entity/names';
import { ENTITY, isReference } from '../objects/reference';
import { valueConverter } from '../values/convert';
import { fingerprint } from '../values/fingerprint';
import { Misfit, showValue } from '../values/reading';
import { Intake } from './intake';
import { NameIndex } from './name-index';

/** The key property of a referenced entity. An object that belongs to no DAO yet cannot know it. */
export type KeyLookup = (entity: string) => ScalarProperty | undefined;

/** Gives the stored form of a value. It throws `Misfit`, or for a part of the value reports to the intake. */
type ValueReader = (value: unknown, intake: Intake, name: string) => unknown;

export interface Field {
  readonly name: string;
  /** Missing for what is not stored in the row: a relation or a transient. */
  readonly property?: Property;
  readonly read?: ValueReader;
  /** For a flat name such as `address_city`: the name of the part within the embedded `property`. */
  readonly part?: string;
  /** The number of the last record that gave this field. */
  seenIn: number;
}

/** Turns records, as users and messages give them, into rows. */
export class RecordReader {
  private readonly fields = new NameIndex<Field>();
  private readonly names: string[];
  private readonly blank: Row;
  private readonly required: readonly Property[];
  private records = 0;

  /**
   * @param others Further names that a record may have: each with the property that it stands for, if any.
   * @param managed The properties that the DAO fills, which a record therefore never lacks.
   */
  constructor(
    properties: readonly Property[],
    keyOf: KeyLookup,
    others: Readonly<Record<string, string | null>> = {},
    managed: readonly string[] = [],
  ) {
    const fields = properties.map((property) => ({
      name: property.name,
      property,
      read: valueReader(property, keyOf),
      seenIn: 0,
    }));
    for (const field of fields) this.fields.add(field.name, field);
    for (const [name, meant] of Object.entries(others)) {
      this.fields.add(name, fields.find((field) => field.name === meant) ?? { name, seenIn: 0 });
    }
    for (const field of fields) this.addOtherNames(field);
    this.names = [...properties.map(({ name }) => name), ...Object.keys(others)];
    this.required = properties.filter(
      ({ name, required, insertable }) => required && insertable !== false && !managed.includes(name),
    );
    // Copied once, because an object that was built name by name is slow to copy.
    this.blank = {
      ...Object.fromEntries(
        fields.map(({ name, property, read }) => [name, read(property.default, new Intake(), name)]),
      ),
    };
  }

  private addOtherNames(field: Field & { property: Property }): void {
    const { name, property } = field;
    if (property.kind === 'reference') this.fields.add(`${name}Id`, field);
    if (property.kind !== 'embedded') return this.fields.add(property.column, field);
    for (const [part, column] of flatParts(property.properties)) {
      const flat = { ...field, part };
      this.fields.add(`${name}.${part}`, flat);
      this.fields.add(column, flat);
    }
  }

  field(name: string): Field | undefined {
    return this.fields.find(name);
  }

  /** A row with nothing but the defaults. */
  blankRow(): Row {
    return { ...this.blank };
  }

  /** A whole row. Whether required values are there is left to `checkRequired`, as a caller may still add some. */
  read(record: object, intake: Intake): Row {
    return this.readInto({ ...this.blank }, record, intake, true);
  }

  /** Only the properties that the record names. */
  readSome(record: object, intake: Intake): Row {
    return this.readInto({}, record, intake, false);
  }

  checkRequired(row: Row, intake: Intake, except?: string): void {
    for (const { name } of this.required) {
      if (row[name] === null && name !== except && !intake.hasReported(name)) intake.report(name, 'is required');
    }
  }

  private readInto(row: Row, record: object, intake: Intake, blankKeepsDefault: boolean): Row {
    const values = asRecord(record);
    const serial = ++this.records;
    let embedded: Map<Property, Row> | undefined;
    for (const name of Object.keys(values)) {
      const value = values[name];
      if (value === undefined) continue;
      const field = this.fields.find(name);
      if (field === undefined) this.reportUnknown(name, value, intake);
      else if (field.seenIn === serial)
        intake.report(field.name, `is given twice, the second time as ${showValue(name)}`);
      else if (field.part !== undefined) {
        field.seenIn = serial;
        embedded ??= new Map();
        embedded.set(field.property!, { ...embedded.get(field.property!), [field.part]: value });
      } else if (field.read) {
        field.seenIn = serial;
        const stored = readValue(field.read, value, intake, field.name);
        if (stored !== null || value === null || !blankKeepsDefault) row[field.name] = stored;
      }
    }
    for (const [{ name }, parts] of embedded ?? []) {
      const field = this.fields.find(name)!;
      if (field.seenIn === serial) intake.report(name, 'is given both as a whole and part by part');
      else row[name] = readValue(field.read!, parts, intake, name);
    }
    return row;
  }

  private reportUnknown(name: string, value: unknown, intake: Intake): void {
    // A separator at the end of each line gives a column with no name and nothing in it.
    if (intake.ignores(name) || (name.trim() === '' && (value === '' || value === null))) return;
    const advice = intake.canIgnore ? ' (to leave it out, name it in the option ignore)' : '';
    intake.report(name, `matches no property${suggest(name.trim(), this.names)}${advice}`);
  }
}

/** The paths and columns of the single values inside an embedded one. */
function flatParts(properties: readonly Property[]): [string, string][] {
  return properties.flatMap((property): [string, string][] =>
    property.kind === 'embedded'
      ? flatParts(property.properties).map(([part, column]) => [`${property.name}.${part}`, column])
      : [[property.name, property.column]],
  );
}

export function isRecord(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  return (
    !Array.isArray(value) &&
    !ArrayBuffer.isView(value) &&
    (value.constructor === Object || !(isDate(value) || isSet(value) || value instanceof Number))
  );
}

export function asRecord(record: object): Row {
  return record.constructor !== Object && isMap(record)
    ? Object.fromEntries<unknown>(record as Map<string, unknown>)
    : (record as Row);
}

function readValue(read: ValueReader, value: unknown, intake: Intake, name: string): unknown {
  try {
    return read(value === '' && intake.emptyIsNull ? null : value, intake, name);
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
    intake.report(name, `${isSecretName(name) ? 'the value' : showValue(value)} ${error.message}`);
    return null;
  }
}

const isNothing = (value: unknown): boolean => value === null || value === undefined || value === '';

function valueReader(shape: Shape, keyOf: KeyLookup): ValueReader {
  switch (shape.kind) {
    case 'scalar':
      return valueConverter(shape);
    case 'embedded':
      return embeddedReader(new RecordReader(shape.properties, keyOf));
    case 'reference':
      return referenceReader(shape, keyOf);
    case 'collection':
      return collectionReader(shape, keyOf);
  }
}

function embeddedReader(reader: RecordReader): ValueReader {
  return (value, intake, name) => {
    if (isNothing(value)) return null;
    if (!isRecord(value)) throw new Misfit('is not an object');
    const { prefix } = intake;
    intake.prefix = `${prefix}${name}.`;
    const row = reader.read(value, intake);
    const empty = Object.values(row).every((part) => part === null || (Array.isArray(part) && part.length === 0));
    if (!empty) reader.checkRequired(row, intake);
    intake.prefix = prefix;
    return empty ? null : row;
  };
}

function referenceReader({ target }: ReferenceShape, keyOf: KeyLookup): ValueReader {
  let convert: ValueReader | undefined;
  return (value, intake, name) => {
    if (isNothing(value)) return null;
    const key = keyOf(target);
    const id = isRecord(value) ? keyIn(value, target, key) : value;
    return key ? (convert ??= valueConverter(key))(id, intake, name) : id;
  };
}

function keyIn(value: object, target: string, key: ScalarProperty | undefined): unknown {
  if (isReference(value)) {
    if (value[ENTITY] !== target) throw new Misfit(`is a ${value[ENTITY]}, not a ${target}`);
    if (value.id === null) throw new Misfit(`is a ${target} that has no key yet; create it first`);
    return value.id;
  }
  const [[name, id] = ['', null], ...more] = Object.entries(asRecord(value));
  if (more.length === 0 && ['id', looseName(key?.name ?? 'id')].includes(looseName(name))) return id;
  throw new Misfit(`stands where only the key of a ${target} is expected`);
}

function collectionReader(shape: CollectionShape, keyOf: KeyLookup): ValueReader {
  const readElement = valueReader(shape.element, keyOf);
  const readKey = shape.key && valueConverter(shape.key);
  return (value, intake, name) => {
    if (isNothing(value)) return [];
    if (readKey) {
      if (!isRecord(value)) throw new Misfit('is not a map');
      const pairs = (isMap(value) ? [...value] : Object.entries(value)).map(([key, member]) => {
        const stored = readKey(key, intake);
        if (stored === null) throw new Misfit('has an empty key');
        return [stored, readValue(readElement, member, intake, `${name}[${String(key)}]`)];
      });
      if (new Set(pairs.map(([key]) => fingerprint(shape.key!, key))).size < pairs.length)
        throw new Misfit('has a key twice');
      return pairs;
    }
    if (!Array.isArray(value) && !isSet(value)) throw new Misfit('is not a list');
    const members = [...(value as Iterable<unknown>)].map((member, index) =>
      readValue(readElement, member, intake, `${name}[${index}]`),
    );
    if (shape.form === 'list') return members;
    return [...new Map(members.map((member) => [fingerprint(shape.element, member), member])).values()];
  };
}
