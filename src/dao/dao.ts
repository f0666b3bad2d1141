import type { Awaitable } from '../base/awaitable';
import { ConfigError, DataError } from '../base/errors';
import { batchesOf } from './access/batches';
import { Binding, type BindingHost, chunks, type Hook, KEYS_AT_ONCE } from './access/binding';
import { deleteEach, deleteObject, deleteWhere } from './access/deleting';
import { draftOf } from './access/drafting';
import { insert, objectOf } from './access/inserting';
import { type Merge, merge } from './access/merging';
import { saveObject, updateWhere } from './access/saving';
import type { DaoEvent, Query, UpsertOptions } from './dao-types';
import type { EntityClass } from './entity/define-entity';
import type { EntityDefinition, Key, Row } from './entity/definition';
import type { AnyObject, Input, Sort, Where } from './entity/infer';
import { ObjectNotFoundError } from './errors';
import type { DaoFactory } from './factory';
import type { DaoMaster } from './master';
import { BusinessObject, STATE } from './objects/business-object';
import { ENTITY } from './objects/reference';
import { comparatorFor } from './query/evaluate';
import type { Condition, StoreQuery } from './query/query';
import { Intake } from './records/intake';

/** A DAO of any entity. */
export type AnyDao = Pick<Dao, 'entityName' | 'master' | 'factory'>;

export type DaoClass<D extends AnyDao = AnyDao> = new () => D;

type Many<T> = Iterable<T> | AsyncIterable<T>;

const HOOKS: Hook[] = [
  'afterNewInstance',
  'beforeCreate',
  'afterCreate',
  'beforeSave',
  'afterSave',
  'beforeDelete',
  'afterDelete',
];

/**
 * Reads and writes the objects of one entity, on whatever store its master has. Every call joins the caller's
 * transaction; a write without one gets its own. A write that fails in the store dooms the transaction.
 */
export class Dao<T extends BusinessObject = AnyObject> {
  /** @internal The entity's class, or the name of a mapped entity. */
  static readonly entity?: EntityClass | string;

  /** A DAO class to extend: `class CustomerDao extends Dao.of(Customer) { ... }`. */
  static of<T extends BusinessObject = AnyObject>(entity: EntityClass<T> | string): new () => Dao<T> {
    return class extends Dao<T> {
      static override readonly entity = entity;
    };
  }

  /** What the `...Default...` methods keep to, such as `{ deleted: false }`. */
  protected defaultFilter?(): Where<T>;
  /** Runs for each new object, before it is given its values. It cannot wait. */
  protected afterNewInstance?(object: T): void;
  protected beforeCreate?(object: T): Awaitable<void>;
  protected afterCreate?(object: T): Awaitable<void>;
  protected beforeSave?(object: T): Awaitable<void>;
  protected afterSave?(object: T): Awaitable<void>;
  protected beforeDelete?(object: T): Awaitable<void>;
  protected afterDelete?(object: T): Awaitable<void>;

  #attached: { factory: DaoFactory; binding: Binding } | undefined;
  readonly #listeners = new Set<(event: DaoEvent<never>) => unknown>();

  /** @internal */
  attach(
    factory: DaoFactory,
    definition: EntityDefinition,
    objects: EntityClass,
    host: Omit<BindingHost, 'isObserved' | 'suppliesValues' | 'hook' | 'emit'>,
  ): void {
    if (this.#attached && this.#attached.factory !== factory)
      throw new ConfigError(`this ${this.constructor.name} belongs to another factory`);
    const hooked = HOOKS.some((hook) => this[hook] !== undefined);
    const binding = new Binding(definition, objects, {
      ...host,
      isObserved: () => hooked || this.#listeners.size > 0,
      suppliesValues: this.beforeCreate !== undefined || this.afterNewInstance !== undefined,
      hook: (name, object) => this[name]?.(object as T),
      emit: (event) => this.#emit(event),
    });
    this.#attached = { factory, binding };
  }

  /** @internal */
  get binding(): Binding {
    return this.#place().binding;
  }

  get factory(): DaoFactory {
    return this.#place().factory;
  }

  get master(): DaoMaster {
    return this.binding.host.master();
  }

  get entityName(): string {
    return this.binding.name;
  }

  /** An object that is not stored yet. */
  newInstance(values?: Partial<Input<T>>): T {
    const object = this.binding.makeObject() as T;
    this.afterNewInstance?.(object);
    return values ? object.assign(values) : object;
  }

  /** Stores a new object with its children. A key or date that is set already is kept. */
  async create(values: T | Input<T>): Promise<T> {
    const { binding } = this;
    const draft = draftOf(binding, values, new Intake(), 'whole');
    draft.object ??= await objectOf(binding, draft);
    await binding.writing(async (transaction) => {
      await binding.table(transaction);
      await insert(binding, [draft], transaction);
    });
    return draft.object as T;
  }

  /** Stores any number of objects, all or none, by the store's fastest way and in flat memory. Gives their count. */
  createAll(values: Many<T | Input<T>>): Promise<number> {
    return this.#inBatches(values, undefined);
  }

  /** Writes the object's changes, and the children that were added to it. */
  async save(object: T): Promise<T> {
    const own = this.#own(object);
    await this.binding.writing((transaction) => saveObject(this.binding, own, transaction));
    return object;
  }

  /** Updates the object that the values identify, or creates it. Children that are given replace the present ones. */
  async upsert(values: T | Partial<Input<T>>, options?: UpsertOptions<T>): Promise<T> {
    const { binding } = this;
    const draft = draftOf(binding, values, new Intake(), 'some');
    const how = { ...this.mergeBy(options?.by, 'insert'), wantObjects: true };
    await binding.writing((transaction) => merge(binding, [draft], how, transaction));
    return draft.object as T;
  }

  async upsertAll(values: Many<T | Partial<Input<T>>>, options?: UpsertOptions<T>): Promise<number> {
    return this.#inBatches(values, this.mergeBy(options?.by, 'insert'));
  }

  /** Sets values on every object that matches, without hooks. Gives their count. */
  async updateAll(where: Where<T>, values: Partial<Input<T>>): Promise<number> {
    const { binding } = this;
    const condition = binding.criteria().where(where ?? null);
    const { row, children } = draftOf(binding, values, new Intake(), 'some');
    if (children) throw new DataError(`updateAll on ${binding.name} cannot set children`);
    return this.updateMatching(condition, row);
  }

  /** Reads the object again and drops its changes. Throws `ObjectNotFoundError` if it is gone. */
  async refresh(object: T): Promise<T> {
    const { binding } = this;
    const state = this.#own(object)[STATE];
    const key = state.stored[binding.definition.id.name];
    const [row] = key === null ? [] : await binding.rows(binding.keyQuery([key]), binding.reading());
    if (!row) throw new ObjectNotFoundError(`${state.label} is not in the store`);
    state.reload(row);
    return object;
  }

  async findById(id: Key | null, options?: { readonly lock?: boolean }): Promise<T | null> {
    const [key] = this.binding.criteria().keys([id]);
    return key === undefined ? null : ((await this.binding.findByKey(key, options?.lock)) as T | null);
  }

  /** The objects that exist, in the order of `ids` unless sorted. */
  async findByIds(ids: Iterable<Key | null>, sort?: Sort<T>): Promise<T[]> {
    const { binding } = this;
    const keys = this.binding.criteria().keys(ids);
    const found = new Map<Key | null, BusinessObject>();
    for (const some of chunks(keys, KEYS_AT_ONCE)) {
      for (const object of await binding.find(binding.keyQuery(some))) found.set(object.id, object);
    }
    const objects = keys.flatMap((key) => found.get(key) ?? []) as T[];
    if (sort === undefined) return objects;
    const compare = comparatorFor(binding.criteria().sort(sort));
    return objects.sort((a, b) => compare(a[STATE].stored, b[STATE].stored));
  }

  async findAll(query?: Query<T>): Promise<T[]> {
    return (await this.binding.find(this.#query(query))) as T[];
  }

  async findDefaultAll(query?: Query<T>): Promise<T[]> {
    return (await this.binding.find(this.#query(query, this.defaultCondition()))) as T[];
  }

  /** The first object that the query finds. */
  async findOne(query?: Query<T>): Promise<T | null> {
    const [first] = await this.binding.find({ ...this.#query(query), limit: 1 });
    return (first as T | undefined) ?? null;
  }

  /** Goes through the objects in flat memory. Other calls may be made on the way. */
  iterateAll(query?: Query<T>): AsyncIterable<T> {
    return this.binding.iterate(this.#query(query), this.binding.reading()) as AsyncIterable<T>;
  }

  iterateDefaultAll(query?: Query<T>): AsyncIterable<T> {
    return this.binding.iterate(
      this.#query(query, this.defaultCondition()),
      this.binding.reading(),
    ) as AsyncIterable<T>;
  }

  async count(where?: Where<T>): Promise<number> {
    return this.binding.count(this.#query({ where }).where);
  }

  async countDefault(where?: Where<T>): Promise<number> {
    return this.binding.count(this.#query({ where }, this.defaultCondition()).where);
  }

  /** Deletes objects with their children. Gives how many were there. Afterwards they are new again. */
  async delete(objects: T | null | Iterable<T>): Promise<number> {
    if (objects === null) return 0;
    const all = (Symbol.iterator in objects ? [...objects] : [objects]).map((object) => this.#own(object));
    return this.binding.writing(async (transaction) => {
      let count = 0;
      for (const object of all) if (await deleteObject(this.binding, object, transaction)) count++;
      return count;
    });
  }

  async deleteById(id: Key | null): Promise<boolean> {
    return (await this.deleteByIds([id])) > 0;
  }

  async deleteByIds(ids: Iterable<Key | null>): Promise<number> {
    const { binding } = this;
    const keys = this.binding.criteria().keys(ids);
    return binding.writing(async (transaction) => {
      let count = 0;
      for (const some of chunks(keys, KEYS_AT_ONCE))
        count += await deleteEach(binding, binding.withKeys(some), transaction);
      return count;
    });
  }

  /** Deletes every object that matches, with its children, without this DAO's hooks. Gives their count. */
  async deleteAll(where?: Where<T>): Promise<number> {
    return this.deleteMatching(this.#query({ where }).where, 'allDeleted');
  }

  async deleteDefaultAll(where?: Where<T>): Promise<number> {
    return this.deleteMatching(this.#query({ where }, this.defaultCondition()).where, 'allDefaultDeleted');
  }

  /** Within one transaction, a cached DAO gives the same object for the same key. Transactions never share objects. */
  isCacheEnabled(): boolean {
    return this.binding.cacheToken !== undefined;
  }

  setCacheEnabled(enabled: boolean): void {
    this.binding.cacheToken = enabled ? (this.binding.cacheToken ?? {}) : undefined;
  }

  clearCache(): void {
    this.binding.cacheToken &&= {};
  }

  /** A listener that throws fails the operation. Answers what removes it. */
  addListener(listener: (event: DaoEvent<T>) => unknown): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  /** Called when the factory shuts down. */
  shutdown(): Awaitable<void> {}

  /** @internal */
  defaultCondition(): Condition {
    return this.binding.criteria().where(this.defaultFilter?.());
  }

  /** @internal */
  updateMatching(where: Condition, row: Row): Promise<number> {
    return this.binding.writing(async (transaction) =>
      this.#counted('allUpdated', await updateWhere(this.binding, where, row, transaction)),
    );
  }

  /** @internal */
  deleteMatching(where: Condition, event: 'allDeleted' | 'allDefaultDeleted'): Promise<number> {
    return this.binding.writing(async (transaction) =>
      this.#counted(event, await deleteWhere(this.binding, where, transaction)),
    );
  }

  /** @internal */
  mergeBy(names: readonly string[] | undefined, missing: Merge['missing']): Merge {
    const { definition } = this.binding;
    const by = this.binding.criteria().topLevel(names?.length ? names : [definition.id.name]);
    return { by, missing };
  }

  #inBatches(records: Many<unknown>, how: Merge | undefined): Promise<number> {
    const { binding } = this;
    return binding.writing(async (transaction) => {
      let count = 0;
      for await (const { drafts } of batchesOf(binding, { records }, new Intake(), how ? 'some' : 'whole')) {
        await binding.table(transaction);
        await (how ? merge(binding, drafts, how, transaction) : insert(binding, drafts, transaction));
        count += drafts.length;
      }
      return count;
    });
  }

  #query(query: Query<T> = {}, filter?: Condition): StoreQuery {
    return this.binding.criteria().query(query, filter);
  }

  #own(object: T): T {
    if (object instanceof BusinessObject && object[ENTITY] === this.entityName) return object;
    const found =
      object instanceof BusinessObject ? `a ${object[ENTITY]}` : 'something else; for plain values use upsert';
    throw new DataError(`expected a ${this.entityName} object, found ${found}`);
  }

  async #counted(type: 'allUpdated' | 'allDeleted' | 'allDefaultDeleted', count: number): Promise<number> {
    await this.#emit({ type, count });
    return count;
  }

  async #emit(event: DaoEvent): Promise<void> {
    for (const listener of [...this.#listeners]) await listener(event as DaoEvent<never>);
  }

  #place(): { factory: DaoFactory; binding: Binding } {
    if (!this.#attached) throw new ConfigError(`register this ${this.constructor.name} with a factory before using it`);
    return this.#attached;
  }
}
