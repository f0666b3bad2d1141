import { GuanacoError } from '../../base/errors';
import type { Key } from '../entity/definition';
import { scalarToJson } from '../values/json';
import type { BusinessObject } from './business-object';

/** Points to an object without holding it. An object is a reference to itself, so `order.customer = customer` works. */
export interface Reference<T extends BusinessObject = BusinessObject> {
  readonly id: T['id'];
  /** Reads the object, or throws `ObjectNotFoundError`. */
  load(): Promise<T>;
}

/** @internal Under this key an object or a reference names its entity. */
export const ENTITY: unique symbol = Symbol('entity');

export class KeyReference implements Reference {
  readonly #entity: string;
  readonly #load: ((id: Key) => Promise<BusinessObject>) | undefined;

  constructor(
    entity: string,
    readonly id: Key,
    load: ((id: Key) => Promise<BusinessObject>) | undefined,
  ) {
    this.#entity = entity;
    this.#load = load;
  }

  /** @internal */
  get [ENTITY](): string {
    return this.#entity;
  }

  load(): Promise<BusinessObject> {
    return (
      this.#load?.(this.id) ?? Promise.reject(new GuanacoError('create the object before loading what it refers to'))
    );
  }

  toString(): string {
    return String(this.id);
  }

  toJSON(): unknown {
    return typeof this.id === 'bigint' ? scalarToJson('long', this.id) : this.id;
  }
}

/** @internal */
export function isReference(value: unknown): value is Reference & { readonly [ENTITY]: string } {
  return typeof value === 'object' && value !== null && ENTITY in value;
}
