import type { Position } from '../../base/position';
import type { Relation, Row } from '../entity/definition';
import type { BusinessObject } from '../objects/business-object';

/** An object on its way into the store. Plain records get no business object unless a hook or listener is to see it. */
export interface Draft {
  /** With an `object`, it is filled in after the hooks have run. */
  row: Row;
  object?: BusinessObject;
  children?: ReadonlyMap<Relation, Draft[]>;
  /** What was given, kept where it may hold transient values. */
  record?: object;
  /** In a merge: its key must be that of a stored object. */
  mustExist?: boolean;
  /** For messages. */
  at?: Position;
  number?: number;
}

/** Says which record is meant: `Order`, `Order, record 3`. A line number says it better, where there is one. */
export function describeRecord(entity: string, { at, number }: { at?: Position; number?: number }): string {
  return number === undefined || at?.line !== undefined ? entity : `${entity}, record ${number}`;
}

/** How many rows go to a store at once. */
export const BATCH_SIZE = 2000;
