import { inspect } from 'node:util';
import { GuanacoError } from '../../base/errors';
import type { EntityDefinition, Key, Row } from '../entity/definition';
import { Intake } from '../records/intake';
import { toJsonValue } from '../values/json';
import { relationOf } from './children';
import { Codec, DATES } from './codec';
import { ObjectState } from './object-state';
import { ENTITY } from './reference';

export interface PropertyChange<Value = unknown> {
  readonly property: string;
  readonly oldValue: Value;
  readonly newValue: Value;
}

/** @internal */
export const STATE: unique symbol = Symbol('state');

const unboundCodecs = new WeakMap<EntityDefinition, Codec>();
const accessors = new WeakMap<Codec, WeakMap<object, [string, PropertyDescriptor][]>>();

/**
 * One object of an entity. Its properties are read and set like those of a plain object; a value that does not fit is
 * refused at once. A property that has the name of a method is reached through `get` and `set`.
 */
export class BusinessObject<K extends Key = Key> {
  /** @internal */
  static readonly definition?: EntityDefinition;
  readonly #state: ObjectState;

  /** A subclass passes its argument on: DAOs make their objects through it. */
  constructor(values?: object) {
    this.#state = values instanceof ObjectState ? values : new ObjectState(unboundCodec(new.target));
    for (const [name, accessor] of accessorsOf(this.#state.codec, new.target.prototype))
      Object.defineProperty(this, name, accessor);
    if (values && values !== this.#state) this.#state.assign(values);
  }

  /** @internal */
  get [STATE](): ObjectState {
    return this.#state;
  }

  /** @internal */
  get [ENTITY](): string {
    return this.#state.codec.definition.name;
  }

  /** The key, whatever its property is called. Null until the object is created, unless it is assigned. */
  get id(): K | null {
    return this.#state.id as K | null;
  }

  set id(id: K | null) {
    this.#state.set(this.#state.codec.definition.id.name, id);
  }

  get creationDate(): Date | null {
    return (this.#state.values.creationDate ?? null) as Date | null;
  }

  set creationDate(date: Date | null) {
    this.#state.set('creationDate', date);
  }

  get changeDate(): Date | null {
    return (this.#state.values.changeDate ?? null) as Date | null;
  }

  set changeDate(date: Date | null) {
    this.#state.set('changeDate', date);
  }

  get(name: string): unknown {
    const { values, codec } = this.#state;
    if (Object.hasOwn(values, name)) return values[name];
    if (DATES.includes(name) || codec.definition.transients?.includes(name)) return null;
    if (name === 'id') return this.id;
    throw this.#state.unknown(name);
  }

  set(name: string, value: unknown): void {
    this.#state.set(name === 'id' ? this.#state.codec.definition.id.name : name, value);
  }

  /** Sets several properties, all or none. */
  assign(values: object): this {
    this.#state.assign(values);
    return this;
  }

  /** The names of the stored properties. */
  getPropertyNames(): string[] {
    return this.#state.codec.definition.properties.map(({ name }) => name);
  }

  /** Whether it is not in the store: not yet created, deleted, or created in a transaction that was rolled back. */
  isNew(): boolean {
    return this.#state.isNew;
  }

  /** What differs from the row as last read or written. Changes inside embedded values and collections count. */
  getChanges(): PropertyChange[] {
    const { codec, stored, values } = this.#state;
    const changed = this.#state.changedRow(new Intake());
    return codec.definition.properties
      .filter(({ name }) => Object.hasOwn(changed, name))
      .map((property) => ({
        property: property.name,
        oldValue: codec.decode(property, stored[property.name]),
        newValue: values[property.name],
      }));
  }

  isDirty(): boolean {
    return this.#state.added !== undefined || this.getChanges().length > 0;
  }

  /** Takes back all changes. */
  reset(): void {
    this.#state.reset();
  }

  /** Copies all values but the key, the dates, the version and those marked `noCopy` or `transient`. */
  copyTo<Target extends this>(target: Target): Target {
    if (target[ENTITY] !== this[ENTITY]) throw new GuanacoError(`cannot copy a ${this[ENTITY]} to a ${target[ENTITY]}`);
    const { codec, values } = this.#state;
    for (const { name, noCopy } of codec.definition.properties) {
      if (!noCopy && !codec.managed.includes(name)) target.#state.set(name, values[name]);
    }
    return target;
  }

  /** Calls the listener whenever a property, or the named one, is set to another value. Answers what removes it. */
  addListener(listener: (change: PropertyChange) => void): () => void;
  addListener<N extends keyof this & string>(name: N, listener: (change: PropertyChange<this[N]>) => void): () => void;
  addListener(
    first: string | ((change: PropertyChange) => void),
    second?: (change: PropertyChange<never>) => void,
  ): () => void {
    const listener = (change: PropertyChange): void => {
      if (typeof first !== 'string') first(change);
      else if (change.property === first) second?.(change as PropertyChange<never>);
    };
    const listeners = (this.#state.listeners ??= new Set());
    listeners.add(listener);
    return () => void listeners.delete(listener);
  }

  /** Whether both are of one entity and have the same key. */
  equals(other: unknown): boolean {
    if (other === this) return true;
    return (
      other instanceof BusinessObject && other[ENTITY] === this[ENTITY] && this.id !== null && other.id === this.id
    );
  }

  /** The object itself, so that it can stand where a reference is expected. */
  load(): Promise<this> {
    return Promise.resolve(this);
  }

  /** The stored properties. Decimals are text, and so is a `long` that a number cannot hold; references are keys. */
  toJSON(): Record<string, unknown> {
    const { codec, stored } = this.#state;
    const row: Row = { ...stored, ...this.#state.changedRow(new Intake()) };
    const { properties } = codec.definition;
    return Object.fromEntries(properties.map((property) => [property.name, toJsonValue(property, row[property.name])]));
  }

  toString(): string {
    return JSON.stringify(this);
  }

  /** @internal */
  [inspect.custom](_depth: number, options: object): string {
    const values = Object.fromEntries(this.getPropertyNames().map((name) => [name, this.get(name)]));
    return `${this[ENTITY]} ${inspect(values, options)}`;
  }
}

function unboundCodec({ definition, name }: { definition?: EntityDefinition; name: string }): Codec {
  if (!definition)
    throw new GuanacoError(`${name} does not extend a class from defineEntity; use its DAO's newInstance`);
  let codec = unboundCodecs.get(definition);
  if (!codec) unboundCodecs.set(definition, (codec = new Codec(definition)));
  return codec;
}

/** Stored properties are the object's own and enumerable, so that it spreads and compares like a plain one. */
function accessorsOf(codec: Codec, prototype: object): [string, PropertyDescriptor][] {
  let byClass = accessors.get(codec);
  if (!byClass) accessors.set(codec, (byClass = new WeakMap()));
  let found = byClass.get(prototype);
  if (found) return found;
  const { properties, transients = [], relations = [], id } = codec.definition;
  const value = (name: string, enumerable: boolean): [string, PropertyDescriptor] => [
    name,
    {
      enumerable,
      get(this: BusinessObject): unknown {
        return this[STATE].values[name] ?? null;
      },
      set(this: BusinessObject, given: unknown): void {
        this[STATE].set(name, given);
      },
    },
  ];
  found = [
    ...properties.map(({ name }) => value(name, true)),
    ...transients.map((name) => value(name, false)),
    ...relations.map((relation): [string, PropertyDescriptor] => [
      relation.name,
      {
        get(this: BusinessObject): unknown {
          return relationOf(this[STATE], relation);
        },
      },
    ]),
  ].filter(([name]) => !(name in prototype) || DATES.includes(name) || (name === 'id' && id.name === 'id'));
  byClass.set(prototype, found);
  return found;
}
