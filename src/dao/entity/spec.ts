import type { CustomType, KeyGeneration, ScalarType } from './definition';

/** A type by name. `string(80)` gives a length, `decimal(12,2)` a precision and a scale. */
export type TypeName = ScalarType | `${'string' | 'binary'}(${number})` | `decimal(${number},${number})`;

/** Another entity: its class, or its name where two entities point at each other. */
export type Target = string | (abstract new (...args: never[]) => object);

interface CommonSpec {
  /** Default: the name in snake case. For an embedded value, what goes in front of its parts' columns. */
  readonly column?: string;
  readonly required?: boolean;
  readonly unique?: boolean;
  readonly index?: boolean;
  readonly default?: unknown;
  /** Stored, but skipped by `copyTo`. */
  readonly noCopy?: boolean;
  /** Not stored, not copied and not printed. */
  readonly transient?: boolean;
  /** The class that object files name for the value. */
  readonly javaClass?: string;
}

interface ScalarSpec extends CommonSpec {
  readonly type: TypeName | CustomType<unknown, unknown>;
  readonly length?: number;
  readonly precision?: number;
  readonly scale?: number;
}

interface RelationSpec {
  /** The property of the other entity that holds this object's key. */
  readonly by: string;
  /** Default: true. */
  readonly cascadeDelete?: boolean;
  readonly sort?: string;
}

/** One property. The YAML form has the same keys. */
export type PropertySpec =
  | TypeName
  | ScalarSpec
  | (CommonSpec & { readonly enum: readonly string[] })
  | (CommonSpec & { readonly embedded: PropertiesSpec })
  | (CommonSpec & { readonly reference: Target })
  | (CommonSpec & { readonly list: PropertySpec })
  | (CommonSpec & { readonly set: PropertySpec })
  | (CommonSpec & { readonly map: PropertySpec; readonly key?: TypeName })
  | (RelationSpec & { readonly children: Target })
  | (RelationSpec & { readonly child: Target });

export type PropertiesSpec = { readonly [name: string]: PropertySpec };

export interface KeySpec {
  /** Default: `id`. Every object also has its key as `id`. */
  readonly name?: string;
  /** Default: `long`. */
  readonly type?: 'long' | 'int' | 'uuid' | 'string' | `string(${number})`;
  readonly column?: string;
  /** Default: `native` for numbers, `uuid` for UUIDs, `assigned` for strings. */
  readonly generator?: KeyGeneration;
  readonly sequence?: string;
}

export interface EntityOptions {
  /** Default: the entity's name in snake case. */
  readonly table?: string;
  readonly schema?: string;
  readonly id?: KeySpec;
  /** Adds the property `version`, and refuses to save an object that someone else has saved since it was read. */
  readonly version?: boolean;
  /** Whether `creationDate` and `changeDate` are stored. Default: true. */
  readonly dates?: boolean;
  /** Groups of properties whose values are unique together. */
  readonly unique?: readonly (readonly string[])[];
  /** The class that object files name. */
  readonly javaClass?: string;
}
