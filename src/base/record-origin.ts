import type { Position } from './position';

/** Makes `super(record)` give the record itself, so that a subclass can put a private field on it. */
class Existing {
  constructor(record: object) {
    return record;
  }
}

/** A private field is cheap, and no copy, comparison or serialisation of the record sees it. */
class Stamped extends Existing {
  readonly #at: Position;

  constructor(record: object, at: Position) {
    super(record);
    this.#at = at;
  }

  static originOf(record: object): Position | undefined {
    return #at in record ? record.#at : undefined;
  }
}

/** Notes, once, where a row or object that was read from a file stood. Errors about it then name that place. */
export function setOrigin<T extends object>(record: T, at: Position): T {
  new Stamped(record, at);
  return record;
}

export function originOf(record: unknown): Position | undefined {
  return typeof record === 'object' && record !== null ? Stamped.originOf(record) : undefined;
}
