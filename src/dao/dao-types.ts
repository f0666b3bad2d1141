import type { PropertyName, Sort, Where } from './entity/infer';
import type { BusinessObject } from './objects/business-object';

export interface Query<T> {
  readonly where?: Where<T>;
  /** Ties, and everything by default, are in the order of the key. */
  readonly sort?: Sort<T>;
  /** How many objects to skip. */
  readonly offset?: number;
  readonly limit?: number;
  /** Keeps other transactions from changing the objects until this one ends. */
  readonly lock?: boolean;
}

export interface UpsertOptions<T> {
  /** The properties that identify an object. Default: the key. */
  readonly by?: readonly PropertyName<T>[];
}

/** Told at the operation, inside its transaction. */
export type DaoEvent<T = BusinessObject> =
  | { readonly type: 'created' | 'updated' | 'deleted'; readonly object: T }
  | { readonly type: 'allUpdated' | 'allDeleted' | 'allDefaultDeleted'; readonly count: number };
