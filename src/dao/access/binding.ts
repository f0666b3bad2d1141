import type { Awaitable } from '../../base/awaitable';
import { ConfigError } from '../../base/errors';
import type { TransactionManager } from '../../tx/manager';
import type { Transaction } from '../../tx/transaction';
import type { DaoEvent } from '../dao-types';
import type { EntityClass } from '../entity/define-entity';
import type { EntityDefinition, Key, Property, Relation, Row } from '../entity/definition';
import { ObjectNotFoundError } from '../errors';
import type { DaoMaster } from '../master';
import { type BusinessObject, STATE } from '../objects/business-object';
import { Codec } from '../objects/codec';
import { ObjectState } from '../objects/object-state';
import { type IdentityCache, Work } from '../objects/work';
import { Criteria } from '../query/criteria';
import type { Condition, StoreQuery } from '../query/query';
import type { Table } from '../stores/store';
import type { Reading } from '../values/reading';
import { Backlog } from './backlog';

export type Hook = `${'before' | 'after'}${'Create' | 'Save' | 'Delete'}` | 'afterNewInstance';

/** What a binding needs from its DAO and factory. */
export interface BindingHost {
  readonly masterName: string;
  master(): DaoMaster;
  transactions(): TransactionManager;
  other(entity: string): Binding;
  /** Whether a hook or listener is to see each object. */
  isObserved(): boolean;
  /** Whether a hook may give a new object values that its record lacks. */
  readonly suppliesValues: boolean;
  hook(name: Hook, object: BusinessObject): Awaitable<void>;
  emit(event: DaoEvent): Awaitable<void>;
  /** Called for every operation inside a transaction. */
  joined(transaction: Transaction, writes: boolean): void;
}

/** The most keys in one condition. */
export const KEYS_AT_ONCE = 500;

export function* chunks<T>(items: readonly T[], size: number): Generator<T[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

/** One entity tied to its store: the reading half of a DAO, and what the writing half builds on. */
export class Binding {
  codec: Codec;
  /** Stands for the present caches of all transactions; undefined while caching is off. */
  cacheToken: object | undefined = {};

  constructor(
    readonly definition: EntityDefinition,
    public objectClass: EntityClass,
    readonly host: BindingHost,
  ) {
    this.codec = this.makeCodec();
  }

  useClass(objectClass: EntityClass): void {
    this.objectClass = objectClass;
    this.codec = this.makeCodec();
  }

  /** A class may add transient properties to an entity that a mapping defines. */
  private makeCodec(): Codec {
    const { definition, host } = this;
    const own = this.objectClass.definition?.transients?.filter(
      (name) => !definition.properties.some((each) => each.name === name),
    );
    const transients = [...new Set([...(definition.transients ?? []), ...(own ?? [])])];
    return new Codec(
      { ...definition, transients },
      {
        key: (entity) => host.other(entity).definition.id,
        load: (entity, id) => host.other(entity).load(id),
        children: (relation, id) => {
          const child = host.other(relation.target);
          return child.find({ where: child.childrenOf(relation, [id]), sort: child.criteria().sort(relation.sort) });
        },
      },
    );
  }

  get name(): string {
    return this.definition.name;
  }

  criteria(reading?: Reading): Criteria {
    return new Criteria(this.definition, (entity) => this.host.other(entity).definition, reading);
  }

  withKeys(keys: readonly unknown[], property: Property = this.definition.id): Condition {
    return keys.length === 1
      ? { op: 'eq', path: [property], value: keys[0] }
      : { op: 'in', path: [property], values: keys };
  }

  childrenOf(relation: Relation, parents: readonly unknown[]): Condition {
    return this.criteria().where({ [relation.by]: { in: parents } });
  }

  /** The table, with all that the transaction has put off written first. */
  async table(transaction: Transaction | undefined): Promise<Table> {
    if (transaction) await Backlog.flush(transaction);
    return this.host.master().table(this.definition, transaction);
  }

  /** The caller's transaction, if any. */
  reading(): Transaction | undefined {
    const transaction = this.host.transactions().current;
    if (transaction) this.host.joined(transaction, false);
    return transaction;
  }

  /** Runs a write in the caller's transaction or in one of its own. A failure dooms the transaction. */
  async writing<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    const transactions = this.host.transactions();
    const transaction = transactions.current;
    if (!transaction) return transactions.transaction('REQUIRED', () => this.writing(work));
    this.host.joined(transaction, true);
    try {
      return await work(transaction);
    } catch (error) {
      if (transaction.status === 'active') transaction.setRollbackOnly(error);
      throw error;
    }
  }

  cache(transaction: Transaction | undefined): IdentityCache | undefined {
    return transaction && this.cacheToken && Work.of(transaction).cache(this.cacheToken);
  }

  forget(transaction: Transaction): void {
    if (this.cacheToken) Work.of(transaction).forget(this.cacheToken);
  }

  /** A new object, or with a row one that is stored. */
  makeObject(row?: Row): BusinessObject {
    const state = new ObjectState(this.codec, row);
    const object = new this.objectClass(state as never);
    if (object[STATE] !== state)
      throw new ConfigError(`the constructor of ${this.objectClass.name} must pass its argument to super`);
    return object;
  }

  /** The object for a row that was just read. One that the transaction knows keeps its unsaved changes. */
  objectFor(row: Row, cache: IdentityCache | undefined): BusinessObject {
    const id = row[this.definition.id.name] as Key;
    const known = cache?.get(id);
    if (known) {
      if (!known.isDirty()) known[STATE].reload(row);
      return known;
    }
    const object = this.makeObject(row);
    cache?.set(id, object);
    return object;
  }

  async rows(query: StoreQuery, transaction: Transaction | undefined): Promise<Row[]> {
    return (await this.table(transaction)).select(query, transaction);
  }

  async find(query: StoreQuery): Promise<BusinessObject[]> {
    const transaction = this.reading();
    if (query.lock && !transaction) throw new ConfigError('a lock lasts until the transaction ends, so it needs one');
    const rows = await this.rows(query, transaction);
    const cache = this.cache(transaction);
    return rows.map((row) => this.objectFor(row, cache));
  }

  async findByKey(id: Key, lock?: boolean): Promise<BusinessObject | null> {
    const known = lock ? undefined : this.cache(this.reading())?.get(id);
    return known ?? (await this.find({ ...this.keyQuery([id]), lock: lock ? 'wait' : undefined }))[0] ?? null;
  }

  keyQuery(keys: readonly unknown[]): StoreQuery {
    return { where: this.withKeys(keys), sort: [{ path: [this.definition.id], descending: false }] };
  }

  async load(id: Key): Promise<BusinessObject> {
    const object = await this.findByKey(id);
    if (!object) throw new ObjectNotFoundError(`there is no ${this.name} ${id}`);
    return object;
  }

  async count(where: Condition): Promise<number> {
    const transaction = this.reading();
    return (await this.table(transaction)).count(where, transaction);
  }

  async *iterate(query: StoreQuery, transaction: Transaction | undefined): AsyncGenerator<BusinessObject> {
    for await (const rows of (await this.table(transaction)).cursor(query, transaction)) {
      for (const row of rows) {
        // A row that was fetched ahead may be older than a known object. New objects stay out of the cache, so that
        // memory stays flat.
        yield this.cache(transaction)?.get(row[this.definition.id.name] as Key) ?? this.makeObject(row);
      }
    }
  }
}
