import type { Relation } from '../entity/definition';
import type { Input } from '../entity/infer';
import type { BusinessObject } from './business-object';
import type { ObjectState } from './object-state';

/** The objects of another entity that belong to this one. */
export interface Children<T extends BusinessObject = BusinessObject> {
  /** Reads those that are stored. */
  load(): Promise<T[]>;
  /** They are stored when their parent is next created or saved. */
  add(...children: (T | Partial<Input<T>>)[]): void;
}

/** The one object of another entity that belongs to this one. */
export interface Child<T extends BusinessObject = BusinessObject> {
  load(): Promise<T | null>;
  /** It is stored, in place of any other, when its parent is next created or saved. */
  set(child: T | Partial<Input<T>>): void;
}

/** @internal */
export function relationOf(state: ObjectState, relation: Relation): Children | Child {
  const load = async (): Promise<BusinessObject[]> =>
    state.isNew ? [] : state.codec.source!.children(relation, state.id!);
  if (relation.many) return { load, add: (...children) => state.addChildren(relation, children) };
  return { load: async () => (await load())[0] ?? null, set: (child) => state.addChildren(relation, [child]) };
}
