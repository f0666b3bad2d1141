import { suggest } from '../../base/suggest';
import type { Key, Property, Relation, Row } from '../entity/definition';
import { ValidationError } from '../errors';
import { Intake } from '../records/intake';
import { asRecord } from '../records/record-reader';
import { sameValue } from '../values/fingerprint';
import type { PropertyChange } from './business-object';
import { type Codec, DATES } from './codec';
import type { Epoch } from './epoch';
import { isReference } from './reference';

interface Undo {
  readonly epoch: Epoch;
  readonly stored: Row;
  readonly isNew: boolean;
  readonly id: unknown;
  readonly added: ReadonlyMap<Relation, object[]> | undefined;
}

/** The transfer object behind a business object: its values now, and its row as last read or written. */
export class ObjectState {
  listeners: Set<(change: PropertyChange) => void> | undefined;
  #values: Row;
  #stored: Row;
  #isNew: boolean;
  #added: Map<Relation, object[]> | undefined;
  #undo: Undo[] | undefined;

  /** Without a row, the object is new. */
  constructor(
    public codec: Codec,
    row?: Row,
  ) {
    this.#isNew = row === undefined;
    this.#stored = row ?? codec.reader.blankRow();
    this.#values = codec.decodeRow(this.#stored);
  }

  get values(): Row {
    return this.#settled().#values;
  }

  get stored(): Row {
    return this.#settled().#stored;
  }

  get isNew(): boolean {
    return this.#settled().#isNew;
  }

  /** The children that wait to be stored with this object. */
  get added(): ReadonlyMap<Relation, object[]> | undefined {
    return this.#settled().#added;
  }

  get id(): Key | null {
    return this.values[this.codec.definition.id.name] as Key | null;
  }

  /** `Customer 7`, for messages. */
  get label(): string {
    return this.id === null ? this.codec.definition.name : `${this.codec.definition.name} ${this.id}`;
  }

  /** Sets values from a record, all or none. */
  assign(record: object, intake = new Intake()): void {
    const row = this.codec.reader.readSome(record, intake);
    if (intake.failed) throw intake.takeError(this.label);
    this.assignRow(row);
    const { relations = [] } = this.codec.definition;
    for (const [given, value] of Object.entries(asRecord(record))) {
      const field = this.codec.reader.field(given);
      if (!field || field.property || value === undefined) continue;
      const relation = relations.find(({ name }) => name === field.name);
      if (!relation) this.values[field.name] = value;
      else if (value !== null) this.addChildren(relation, [value].flat());
    }
  }

  assignRow(row: Row): void {
    for (const property of this.codec.definition.properties) {
      if (Object.hasOwn(row, property.name)) this.#change(property, this.codec.decode(property, row[property.name]));
    }
  }

  set(name: string, value: unknown): void {
    const { properties, transients = [] } = this.codec.definition;
    const property = properties.find((each) => each.name === name);
    // The object itself is kept, since it may have no key until it is created.
    if (property?.kind === 'reference' && isUnstored(value)) return this.#change(property, value);
    if (property) return this.assign({ [name]: value ?? null });
    if (!transients.includes(name) && !DATES.includes(name)) throw this.unknown(name);
    const oldValue = this.values[name] ?? null;
    this.values[name] = value;
    if (!Object.is(oldValue, value)) this.#notify({ property: name, oldValue, newValue: value });
  }

  /** Sets one of the two dates, unless the entity has something else under that name. */
  stamp(name: string, now: Date): void {
    const property = this.codec.definition.properties.find((each) => each.name === name);
    if (!property) this.values[name] = new Date(now);
    else if (this.codec.dates.includes(name)) this.values[name] = this.codec.decode(property, now);
  }

  unknown(name: string): ValidationError {
    const names = this.codec.definition.properties.map((property) => property.name);
    return new ValidationError(this.label, [{ property: name, message: `matches no property${suggest(name, names)}` }]);
  }

  addChildren(relation: Relation, children: object[]): void {
    const earlier = relation.many ? (this.added?.get(relation) ?? []) : [];
    this.#added = new Map(this.added).set(relation, [...earlier, ...children]);
  }

  /** The stored form of the values that differ from the row, also of those changed in place. */
  changedRow(intake: Intake): Row {
    const { values, stored } = this;
    const changed: Row = {};
    for (const property of this.codec.definition.properties) {
      const { name } = property;
      if (values[name] === stored[name]) continue;
      const now = this.codec.reader.readSome({ [name]: values[name] ?? null }, intake)[name];
      if (intake.hasReported(name) || !sameValue(property, now, stored[name])) changed[name] = now;
    }
    return changed;
  }

  reset(): void {
    this.assignRow(this.stored);
    this.#added = undefined;
  }

  /** Takes on a row that was read. */
  reload(row: Row): void {
    this.#settled().#stored = row;
    this.#isNew = false;
    this.reset();
  }

  /** Notes that the row was written, or deleted, in a transaction that may still be undone. */
  written(row: Row, isNew: boolean, epoch: Epoch): void {
    const { stored, isNew: wasNew, id, added } = this;
    const before = { epoch, stored, isNew: wasNew, id, added };
    if (this.#undo?.at(-1)?.epoch !== epoch || added) (this.#undo ??= []).push(before);
    [this.#stored, this.#isNew, this.#added] = [row, isNew, undefined];
    this.#takeManaged();
  }

  /** Moves a new object, made with `new`, to the DAO that is to store it. */
  adopt(codec: Codec): void {
    const { values, added } = this;
    const given = Object.entries(values).filter(([, value]) => value !== null);
    this.codec = codec;
    this.#stored = codec.reader.blankRow();
    this.#values = codec.decodeRow(this.#stored);
    this.#added = undefined;
    for (const name of Object.keys(this.#values)) if (values[name] === null) this.#values[name] = null;
    const { listeners } = this;
    this.listeners = undefined;
    try {
      for (const [name, value] of given) this.set(name, value);
      for (const [{ name }, children] of added ?? []) this.assign({ [name]: children });
    } finally {
      this.listeners = listeners;
    }
  }

  #change(property: Property, newValue: unknown): void {
    const { name } = property;
    const oldValue = this.values[name];
    this.#values[name] = newValue;
    if (!this.listeners?.size || oldValue === newValue) return;
    const intake = new Intake();
    const [before, after] = [oldValue, newValue].map(
      (value) => this.codec.reader.readSome({ [name]: value }, intake)[name],
    );
    if (intake.failed || !sameValue(property, before, after)) this.#notify({ property: name, oldValue, newValue });
  }

  #notify(change: PropertyChange): void {
    for (const listener of [...(this.listeners ?? [])]) listener(change);
  }

  #takeManaged(): void {
    for (const property of this.codec.definition.properties) {
      const { name } = property;
      if (this.codec.managed.includes(name)) this.#values[name] = this.codec.decode(property, this.#stored[name]);
    }
  }

  /** After a rollback the object is as before the write: it has the user's values still, and they count as changes. */
  #settled(): this {
    if (!this.#undo) return this;
    while (this.#undo.at(-1)?.epoch.isUndone) {
      const { stored, isNew, id, added } = this.#undo.pop()!;
      [this.#stored, this.#isNew] = [stored, isNew];
      for (const [relation, children] of added ?? []) {
        this.#added = new Map(this.#added).set(relation, [...children, ...(this.#added?.get(relation) ?? [])]);
      }
      this.#takeManaged();
      this.#values[this.codec.definition.id.name] = id;
    }
    if (this.#undo.at(-1)?.epoch.isFinal ?? true) this.#undo = undefined;
    return this;
  }
}

function isUnstored(value: unknown): boolean {
  return isReference(value) && value.id === null;
}
