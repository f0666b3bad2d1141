import type { Position } from '../../base/position';

/**
 * The types of single values. In a row and on an object they are:
 *
 * - `string`, `uuid`: string
 * - `int` (32 bits), `short` (16 bits), `double`: number
 * - `long`: bigint
 * - `decimal`: plain decimal text, with exactly `scale` decimals, or without trailing zeros where there is no scale
 * - `boolean`: boolean
 * - `date`: `YYYY-MM-DD`; `time`: `HH:mm:ss`, with `.SSS` unless that is zero
 * - `timestamp`: a Date; a column without a zone holds it in UTC
 * - `binary`: Buffer
 * - `json`: any JSON value
 */
export const SCALAR_TYPES = [
  'string',
  'uuid',
  'short',
  'int',
  'long',
  'double',
  'decimal',
  'boolean',
  'date',
  'time',
  'timestamp',
  'binary',
  'json',
] as const;
export type ScalarType = (typeof SCALAR_TYPES)[number];

/** A type of the user's own, kept as one of the built-in ones. Neither function is called with null. */
export interface CustomType<Value = unknown, Stored = unknown> {
  readonly storedAs: ScalarType;
  /** The most characters of the stored form, where that is a string. */
  readonly length?: number;
  /** Also receives what messages and requests hold for the property, which is often text. Throws if it does not fit. */
  toStored(value: Value, parameters: Readonly<Record<string, string>>): Stored;
  fromStored(stored: Stored, parameters: Readonly<Record<string, string>>): Value;
}

export interface ScalarShape {
  readonly kind: 'scalar';
  /** With a custom type, this is its `storedAs`: stores see stored values only. */
  readonly type: ScalarType;
  /** The most characters or bytes. Without it there is no limit. */
  readonly length?: number;
  readonly precision?: number;
  readonly scale?: number;
  /** The only strings allowed. */
  readonly values?: readonly string[];
  readonly custom?: CustomType;
  readonly parameters?: Readonly<Record<string, string>>;
  /** Overrides the type of a column that is created. */
  readonly sqlType?: string;
}

/** A value with parts but no identity. In a row it is a nested row, or null when all its parts are null. */
export interface EmbeddedShape {
  readonly kind: 'embedded';
  readonly properties: readonly Property[];
}

/** Points to an object of another entity (many-to-one). In a row it is that object's key. */
export interface ReferenceShape {
  readonly kind: 'reference';
  readonly target: string;
  /** Whether a database is to check it by a foreign key. Default: true. */
  readonly constrained?: boolean;
}

/**
 * Values that belong to the object; a set of references is a many-to-many. In a row it is an array, never null: of
 * elements, or for a map of `[key, element]` pairs.
 */
export interface CollectionShape {
  readonly kind: 'collection';
  readonly form: 'list' | 'set' | 'map';
  readonly element: Shape;
  /** The keys of a map. */
  readonly key?: ScalarShape;
  /** Without a table of its own, a database keeps the collection as JSON in the property's column. */
  readonly table?: {
    readonly name: string;
    readonly ownerColumn: string;
    /** An embedded element names its own columns. */
    readonly elementColumn?: string;
    /** Holds the position in a list or the key of a map. */
    readonly indexColumn?: string;
  };
}

export type Shape = ScalarShape | EmbeddedShape | ReferenceShape | CollectionShape;

export type Property = Shape & {
  readonly name: string;
  /** The whole column name, also for a part of an embedded value. An embedded value itself has no column. */
  readonly column: string;
  readonly required?: boolean;
  readonly unique?: boolean;
  readonly index?: boolean;
  /** Given to a new object that has no value. */
  readonly default?: unknown;
  /** Skipped by `copyTo`. */
  readonly noCopy?: boolean;
  /** False where the database fills the column, or another property writes it. */
  readonly insertable?: boolean;
  readonly updatable?: boolean;
  /** The class that an object file names for the value, where the type does not settle it. */
  readonly javaClass?: string;
};

export type ScalarProperty = Property & ScalarShape;

/**
 * The objects of another entity that point back at this one (one-to-many, or the far side of a one-to-one).
 * The DAO reads and writes them; a store has nothing to do for a relation.
 */
export interface Relation {
  readonly name: string;
  readonly target: string;
  /** The property of the target that holds this object's key: a reference, a plain value, or the target's own id. */
  readonly by: string;
  readonly many: boolean;
  /** Whether deleting this object deletes them. */
  readonly cascadeDelete?: boolean;
  readonly sort?: string;
}

/** Who gives a new object its key: the store (identity column, sequence, counter), the DAO (a UUID), or the user. */
export type KeyGeneration = 'native' | 'uuid' | 'assigned';

/** An entity as stores see it, whether it came from code, YAML or a Hibernate mapping. */
export interface EntityDefinition {
  readonly name: string;
  readonly table: string;
  readonly schema?: string;
  /** Also the first of `properties`. */
  readonly id: ScalarProperty;
  readonly generator: KeyGeneration;
  /** With `native`: the sequence to draw from, where the database has sequences. */
  readonly sequence?: string;
  /** All that is stored. The DAO stamps timestamps that are named `creationDate` and `changeDate`. */
  readonly properties: readonly Property[];
  /** One of `properties`: a whole number or a timestamp, for optimistic locking. */
  readonly version?: ScalarProperty;
  readonly relations?: readonly Relation[];
  /** Properties that objects have but no store keeps. */
  readonly transients?: readonly string[];
  /** Groups of property names whose values are unique together. */
  readonly uniqueKeys?: readonly (readonly string[])[];
  /** The mapped class, such as `shop.CustomerDTO`. Object files name it. */
  readonly javaClass?: string;
  readonly at?: Position;
}

/** An object as a store keeps it: every stored property by name, null where there is no value. */
export type Row = Record<string, unknown>;

export type Key = string | number | bigint;

/** Finds an entity of the same factory, such as the target of a reference. It throws for an unknown name. */
export type EntityLookup = (name: string) => EntityDefinition;
