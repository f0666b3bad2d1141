import type { Position } from './position';

export interface Origin extends Position {
  /** Set by a format that has a null of its own, such as JSON. In any other, empty text stands for a missing value. */
  readonly hasNull?: boolean;
}

/** Makes `super(record)` give the record itself, so that a subclass can put a private field on it. */
class Existing {
  constructor(record: object) {
    return record;
  }
}

/** A private field is cheap, and no copy, comparison or serialisation of the record sees it. */
class Stamped extends Existing {
  readonly #at: Origin;

  constructor(record: object, at: Origin) {
    super(record);
    this.#at = at;
  }

  static originOf(record: object): Origin | undefined {
    return #at in record ? record.#at : undefined;
  }
}

/** Notes, once, where a row or object that was read from a file stood. Errors about it then name that place. */
export function setOrigin<T extends object>(record: T, at: Origin): T {
  new Stamped(record, at);
  return record;
}

export function originOf(record: unknown): Origin | undefined {
  return typeof record === 'object' && record !== null ? Stamped.originOf(record) : undefined;
}
