import type { BusinessObject } from '../objects/business-object';
import type { Child, Children } from '../objects/children';
import type { Reference } from '../objects/reference';
import type { Key } from './definition';
import type { EntityOptions } from './spec';

interface Values {
  string: string;
  uuid: string;
  short: number;
  int: number;
  long: bigint;
  double: number;
  decimal: string;
  boolean: boolean;
  date: string;
  time: string;
  timestamp: Date;
  binary: Buffer;
  json: unknown;
}

interface Inputs extends Omit<Values, 'long' | 'decimal' | 'date' | 'timestamp' | 'binary'> {
  long: bigint | number | string;
  decimal: string | number | bigint;
  date: string | Date;
  timestamp: Date | string;
  binary: Uint8Array;
}

type Flat<T> = { [N in keyof T]: T[N] } & {};
type Bare<S> = S extends `${infer Name}(${string}` ? Name : S;

/** An object of an entity that is known only at run time. */
export type AnyObject = BusinessObject & Record<string, unknown>;

type Instance<T> = T extends abstract new (...args: never[]) => infer O
  ? O extends BusinessObject
    ? O
    : AnyObject
  : AnyObject;

type ScalarOf<S, Table> = S extends { type: { fromStored(...args: never[]): infer V } }
  ? V
  : S extends { type: infer T }
    ? ScalarOf<T, Table>
    : S extends { enum: readonly (infer V)[] }
      ? V
      : Table[Bare<S> & keyof Table];

type MapKey<S> = S extends { key: infer K } ? ScalarOf<K, Values> : string;

type ValueOf<S> = S extends { embedded: infer P }
  ? Flat<PropertyValues<P>>
  : S extends { reference: infer T }
    ? Reference<Instance<T>>
    : S extends { list: infer E }
      ? ValueOf<E>[]
      : S extends { set: infer E }
        ? Set<ValueOf<E>>
        : S extends { map: infer E }
          ? Map<MapKey<S>, ValueOf<E>>
          : S extends { children: infer T }
            ? Children<Instance<T>>
            : S extends { child: infer T }
              ? Child<Instance<T>>
              : ScalarOf<S, Values>;

type IsRelation = { children: unknown } | { child: unknown };
type IsCollection = { list: unknown } | { set: unknown } | { map: unknown };
type NeverNull = { required: true } | IsCollection | IsRelation;

type PropertyValues<P> = {
  -readonly [N in keyof P as P[N] extends IsRelation ? never : N]: P[N] extends NeverNull
    ? ValueOf<P[N]>
    : ValueOf<P[N]> | null;
} & { readonly [N in keyof P as P[N] extends IsRelation ? N : never]: ValueOf<P[N]> };

type InputOf<S> = S extends { embedded: infer P }
  ? PropertyInputs<P>
  : S extends { reference: infer T }
    ? Reference<Instance<T>> | Key
    : S extends { list: infer E } | { set: infer E }
      ? readonly InputOf<E>[] | ReadonlySet<InputOf<E>>
      : S extends { map: infer E }
        ? ReadonlyMap<MapKey<S>, InputOf<E>> | Readonly<Record<string, InputOf<E>>>
        : S extends { children: infer T }
          ? readonly (Instance<T> | Partial<Input<Instance<T>>>)[]
          : S extends { child: infer T }
            ? Instance<T> | Partial<Input<Instance<T>>>
            : ScalarOf<S, Inputs>;

type Needed<S> = S extends { default: unknown } ? false : S extends { required: true } ? true : false;

type PropertyInputs<P> = Flat<
  { -readonly [N in keyof P as Needed<P[N]> extends true ? N : never]: InputOf<P[N]> } & {
    -readonly [N in keyof P as Needed<P[N]> extends true ? never : N]?: InputOf<P[N]> | null;
  }
>;

type KeyType<O> = O extends { id: { type: infer T } } ? T : 'long';
type KeyName<O> = O extends { id: { name: infer N extends string } } ? N : 'id';

/** The properties that an entity has without listing them. */
type Implied<O> = { [N in KeyName<O>]: KeyType<O> } & (O extends { version: true } ? { version: 'int' } : unknown);
type Dates = { creationDate: 'timestamp'; changeDate: 'timestamp' };

/** An object of the entity with these properties and options. */
export type EntityObject<P, O extends EntityOptions> = BusinessObject<ScalarOf<KeyType<O>, Values> & Key> &
  PropertyValues<P & Implied<O>> & {
    /** For type inference only. */
    readonly '~properties'?: P & Implied<O> & Dates;
  };

type SpecOf<T> = T extends { readonly '~properties'?: infer P } ? (unknown extends P ? never : P) : never;
type IfTyped<T, Typed, Untyped> = [SpecOf<T>] extends [never] ? Untyped : Typed;

/** The values from which an object of type `T` is made. */
export type Input<T> = IfTyped<T, PropertyInputs<SpecOf<T>>, Record<string, unknown>>;

interface Comparison<V> {
  readonly eq?: V | null;
  readonly ne?: V | null;
  readonly lt?: V;
  readonly lte?: V;
  readonly gt?: V;
  readonly gte?: V;
  readonly in?: readonly (V | null)[];
  readonly notIn?: readonly (V | null)[];
}

interface TextComparison {
  /** `%` is any text, `_` is one character, and `\` takes the next character as it is. */
  readonly like?: string;
  /** `like`, whatever the letter case. */
  readonly ilike?: string;
  readonly startsWith?: string;
  readonly contains?: string;
}

type Searchable<S> = S extends IsCollection | IsRelation | { transient: true } ? false : true;

type Test<S> = S extends { embedded: infer P }
  ? PropertyTests<P>
  : | InputOf<S>
    | null
    | (Comparison<InputOf<S>> &
        (Bare<S extends { type: infer T } ? T : S> extends 'string' ? TextComparison : unknown));

type PropertyTests<P> = { readonly [N in keyof P as Searchable<P[N]> extends true ? N : never]?: Test<P[N]> };

interface Combination<T> {
  readonly and?: readonly Where<T>[];
  readonly or?: readonly Where<T>[];
  readonly not?: Where<T>;
}

/** Which objects are meant: `{ city: 'Leeds', freight: { gte: 10 } }`. All of its parts must hold. */
export type Where<T> = IfTyped<T, PropertyTests<SpecOf<T>> & Combination<T>, Readonly<Record<string, unknown>>>;

type SortNames<P> = {
  [N in keyof P & string]: P[N] extends { embedded: infer E }
    ? `${N}.${keyof E & string}`
    : Searchable<P[N]> extends true
      ? N
      : never;
}[keyof P & string];

type SortItem<T> = `${SortNames<SpecOf<T>>}${'' | ' asc' | ' desc' | ' ASC' | ' DESC'}`;

/** Properties to sort by: `'city, name desc'`, or a list of such items. */
export type Sort<T> = IfTyped<
  T,
  SortItem<T> | `${SortItem<T>},${string}` | readonly SortItem<T>[],
  string | readonly string[]
>;

export type PropertyName<T> = IfTyped<T, keyof SpecOf<T> & string, string>;
