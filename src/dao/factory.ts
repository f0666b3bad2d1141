import type { Awaitable } from '../base/awaitable';
import { ConfigError } from '../base/errors';
import { checkOptionNames } from '../base/known-options';
import type { Position } from '../base/position';
import { suggest } from '../base/suggest';
import type { Scope } from '../tx/scope';
import type { Transaction } from '../tx/transaction';
import type { TransactionOptions } from '../tx/transaction-types';
import { configContext, type UrlTransformer } from './config/locations';
import { type AnyDao, Dao, type DaoClass } from './dao';
import { checkLinks } from './entity/check-model';
import { classFor, type EntityClass, isEntityClass } from './entity/define-entity';
import type { EntityDefinition } from './entity/definition';
import { looseName } from './entity/names';
import { type FactoryEvent, FactoryEvents } from './factory-events';
import { type Host, HOST_OPTIONS, type HostOptions, standaloneHost } from './host';
import { DaoMaster, type MasterOptions } from './master';
import type { BusinessObject } from './objects/business-object';
import { ENTITY } from './objects/reference';

export interface FactoryOptions extends HostOptions {
  /** The master named `default`. Without any master, objects live in embedded SQLite. */
  readonly master?: MasterOptions | DaoMaster;
  /** Entity classes, which get a generic DAO, and DAO classes. */
  readonly daos?: readonly (EntityClass | DaoClass)[];
}

export interface DaoOptions {
  /** Another name under which `getDao` finds it, beside its entity's. */
  readonly name?: string;
  /** Default: the master that maps the entity, else `default`. */
  readonly master?: string;
  readonly cache?: boolean;
}

export const DEFAULT = 'default';

/** Holds the DAOs of one data model and their masters. Extend it to give the DAOs names: `getCustomerDao()`. */
export class DaoFactory {
  /** For transactions that `begin` and `transaction` start, in milliseconds. 0 means no limit. */
  defaultTransactionTimeout = 30_000;
  /** @internal */
  urlTransformer: UrlTransformer | undefined;
  readonly #options: HostOptions;
  readonly #daos = new Map<string, Dao>();
  readonly #aliases = new Map<string, string>();
  readonly #masters = new Map<string, DaoMaster>();
  readonly #mapped = new Map<string, { definition: EntityDefinition; master: string }>();
  readonly #properties = new Map<string, unknown>();
  readonly #events = new FactoryEvents();
  #host: Host | undefined;
  #name: string | undefined;
  #revision = 0;
  #stopped = false;

  constructor(given: FactoryOptions = {}) {
    checkOptionNames('DaoFactory', given, ['master', 'daos', ...HOST_OPTIONS]);
    const { master, daos = [], ...options } = given;
    this.#options = options;
    if (master) this.registerDaoMaster(DEFAULT, master);
    for (const dao of daos) this.registerDao(dao);
  }

  /** A later DAO for the same entity replaces the earlier one. */
  registerDao<T extends BusinessObject>(entity: EntityClass<T>, options?: DaoOptions): Dao<T>;
  registerDao<D extends AnyDao>(dao: D | DaoClass<D>, options?: DaoOptions): D;
  registerDao(given: EntityClass | DaoClass | AnyDao, options?: DaoOptions): AnyDao;
  registerDao(given: EntityClass | DaoClass | AnyDao, options: DaoOptions = {}): AnyDao {
    const dao = isEntityClass(given) ? new (Dao.of(given))() : typeof given === 'function' ? new given() : given;
    const { entity } = dao.constructor as typeof Dao;
    const name = typeof entity === 'string' ? entity : (entity?.definition?.name ?? entity?.name);
    if (!(dao instanceof Dao) || name === undefined)
      throw new ConfigError(`${dao.constructor.name} must extend Dao.of(an entity)`);
    // A mapping says how the entity is stored; a class of the same name then adds types and methods.
    const mapped = this.#mapped.get(name);
    const earlier = this.#daos.get(name);
    const definition =
      mapped?.definition ?? (typeof entity === 'string' ? earlier?.binding.definition : entity?.definition);
    if (!definition) throw this.#unknown(name);
    const objects = typeof entity === 'function' ? entity : (earlier?.binding.objectClass ?? classFor(definition));
    const master = options.master ?? mapped?.master ?? earlier?.binding.host.masterName ?? DEFAULT;
    dao.attach(this, definition, objects, {
      masterName: master,
      master: () => this.getDaoMaster(master),
      transactions: () => this.host.transactions,
      other: (other) => this.getDao(other).binding,
      joined: (transaction, writes) => this.#events.joined(transaction, writes),
    });
    dao.setCacheEnabled(options.cache ?? true);
    this.#daos.set(name, dao as Dao);
    this.#revision++;
    if (options.name !== undefined) this.#aliases.set(options.name, name);
    for (const related of mapped ? [] : (objects.related ?? [])) {
      if (!this.#daos.has(related.definition!.name)) this.registerDao(related, { master });
    }
    return dao as AnyDao;
  }

  /** By entity class, DAO class or name. A class is registered on first use; an unknown name is an error. */
  getDao<T extends BusinessObject>(entity: EntityClass<T>): Dao<T>;
  getDao<D extends AnyDao>(dao: DaoClass<D>): D;
  getDao(name: string): Dao;
  getDao(wanted: EntityClass | DaoClass | string): AnyDao {
    if (typeof wanted === 'string') return this.findDao(wanted) ?? throwing(this.#unknown(wanted));
    if (!isEntityClass(wanted)) return this.getDaos().find((dao) => dao instanceof wanted) ?? this.registerDao(wanted);
    const known = this.#daos.get(wanted.definition?.name ?? wanted.name);
    if (!known) return this.registerDao(wanted);
    const objects = known.binding.objectClass;
    if (objects === wanted || objects.prototype instanceof wanted) return known;
    // The DAO keeps its identity, since routes and listeners may hold it.
    if (objects.definition !== wanted.definition && !this.#mapped.has(known.entityName)) {
      throw new ConfigError(`there are two definitions of the entity ${known.entityName}`);
    }
    known.binding.useClass(wanted);
    return known;
  }

  /** By the entity's name in any letter case, or by the name that the DAO was registered under. */
  findDao(name: string): Dao | undefined {
    const exact = this.#daos.get(this.#aliases.get(name) ?? name);
    return exact ?? this.getDaos().find((dao) => looseName(dao.entityName) === looseName(name));
  }

  getDaoFor<T extends BusinessObject>(object: T): Dao<T> {
    return this.getDao(object[ENTITY]) as unknown as Dao<T>;
  }

  getDaos(): Dao[] {
    return [...this.#daos.values()];
  }

  registerDaoMaster(name: string, master: MasterOptions | DaoMaster): DaoMaster {
    return this.addMaster(name, master instanceof DaoMaster ? master : new DaoMaster(master), undefined);
  }

  getDaoMaster(name: string = DEFAULT): DaoMaster {
    const known = this.#masters.get(name);
    if (known) return known;
    if (name === DEFAULT && this.#masters.size === 0) return this.registerDaoMaster(DEFAULT, {});
    throw new ConfigError(`there is no DAO master named ${name}${suggest(name, this.#masters.keys())}`);
  }

  /** Anything that the application wants to keep with the factory. The configuration's properties start out here. */
  getProperty(name: string): unknown {
    return this.#properties.get(name);
  }

  setProperty(name: string, value: unknown): void {
    this.#properties.set(name, value);
  }

  setCacheEnabled(enabled: boolean): void {
    for (const dao of this.#daos.values()) dao.setCacheEnabled(enabled);
  }

  clearCache(): void {
    for (const dao of this.#daos.values()) dao.clearCache();
  }

  /** Answers what removes the listener. */
  addListener(listener: (event: FactoryEvent) => void): () => void {
    this.#events.listeners.add(listener);
    return () => void this.#events.listeners.delete(listener);
  }

  /** Runs `work` in a scope, by default `REQUIRED`. It commits when `work` returns and rolls back when it throws. */
  transaction<R>(work: () => Awaitable<R>, options?: TransactionOptions): Promise<R>;
  transaction<R>(scope: Scope, work: () => Awaitable<R>, options?: TransactionOptions): Promise<R>;
  transaction<R>(
    first: Scope | (() => Awaitable<R>),
    second?: (() => Awaitable<R>) | TransactionOptions,
    third?: TransactionOptions,
  ): Promise<R> {
    if (typeof first === 'function') return this.transaction('REQUIRED', first, second as TransactionOptions);
    const run = (transaction: Transaction | undefined): Awaitable<R> => {
      if (transaction) this.#events.joined(transaction, false);
      return (second as () => Awaitable<R>)();
    };
    return this.host.transactions.transaction(first, run, { timeout: this.defaultTransactionTimeout, ...third });
  }

  /** Starts a transaction for the rest of the calling function, or joins the current one. Await it. */
  async begin(options?: TransactionOptions): Promise<void> {
    this.#events.joined(
      await this.host.transactions.begin({ timeout: this.defaultTransactionTimeout, ...options }),
      false,
    );
  }

  /** Ends the innermost `begin`. The outermost one commits, and throws if the transaction was doomed. */
  commit(): Promise<void> {
    return this.host.transactions.commit();
  }

  /** Ends the innermost `begin`. The outermost one rolls back; an inner one dooms the transaction. */
  rollback(): Promise<void> {
    return this.host.transactions.rollback();
  }

  getTransaction(): Transaction | undefined {
    return this.host.transactions.current;
  }

  /** Stops the DAOs, then the masters. A failure is logged and the rest go on. Gives whether all went well. */
  async shutdown(): Promise<boolean> {
    const stopped = await this.stopParts();
    if (this.#name === undefined) await this.#host?.transactions.close();
    return (await this.closeStores()) && stopped;
  }

  /** @internal The first half of a shutdown. Stores still work. */
  stopParts(): Promise<boolean> {
    const parts = this.#stopped ? [] : [...this.#daos.values(), ...this.#masters.values()];
    this.#stopped = true;
    return this.#attempt(parts.map((part) => () => part.shutdown()));
  }

  /** @internal The second half, once no commit is under way. */
  closeStores(): Promise<boolean> {
    return this.#attempt([...this.#masters.values()].map((master) => () => master.close()));
  }

  async #attempt(steps: (() => Awaitable<void>)[]): Promise<boolean> {
    let clean = true;
    for (const step of steps) {
      try {
        await step();
      } catch (error) {
        clean = false;
        this.host.logger.error({ err: error }, 'shutting down a DAO factory failed');
      }
    }
    return clean;
  }

  /** @internal Its model service's, or one of its own from its first use. */
  get host(): Host {
    return (this.#host ??= standaloneHost(this.#options));
  }

  /** @internal */
  joinService(name: string, host: Host): void {
    if (this.#host) throw new ConfigError(`the factory ${name} is in use already; register it before its first use`);
    [this.#name, this.#host] = [name, host];
  }

  /** @internal */
  addMaster(name: string, master: DaoMaster, at: Position | undefined): DaoMaster {
    if (this.#masters.has(name)) throw new ConfigError(`there are two DAO masters named ${name}`, { at });
    master.attach({
      name,
      factory: this,
      at,
      revision: () => this.#revision,
      entities: () => this.#entitiesOf(name),
      contexts: () => ({
        config: configContext(this.host, this.urlTransformer),
        store: {
          ...this.host,
          name: `${this.#name ?? DEFAULT}.${name}`,
          entity: (entity) => this.getDao(entity).binding.definition,
        },
      }),
    });
    this.#masters.set(name, master);
    return master;
  }

  /** @internal Gives each entity that a master maps its generic DAO. DAOs registered before it keep their classes. */
  addMapped(master: string, definitions: readonly EntityDefinition[]): void {
    for (const definition of definitions) {
      const { name, at } = definition;
      if (this.#mapped.has(name)) throw new ConfigError(`the entity ${name} is mapped twice`, { at });
      this.#mapped.set(name, { definition, master });
      const earlier = this.#daos.get(name);
      this.registerDao(earlier ?? Dao.of(name), { cache: earlier?.isCacheEnabled() });
    }
  }

  /** @internal Checks the whole model and makes its stores, without connecting. */
  async check(): Promise<void> {
    this.#registerNamedDaos();
    for (const master of new Set(this.getDaos().map((dao) => dao.master))) {
      await master.configure();
      this.#entitiesOf(master.name);
    }
  }

  /** Calls a subclass's methods such as `getCustomerDao()`, so that all their tables are made before any transaction needs one. */
  #registerNamedDaos(): void {
    for (
      let owner = Object.getPrototypeOf(this) as object;
      owner !== DaoFactory.prototype;
      owner = Object.getPrototypeOf(owner) as object
    ) {
      for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
        if (/^get.+(?:Dao|DAO)$/.test(name) && typeof value === 'function' && (value as () => unknown).length === 0)
          (value as () => unknown).call(this);
      }
    }
  }

  #entitiesOf(master: string): EntityDefinition[] {
    this.#registerNamedDaos();
    const all = new Map([...this.#daos].map(([name, dao]) => [name, dao.binding.definition]));
    const own = this.getDaos().filter((dao) => dao.binding.host.masterName === master);
    for (const dao of own) checkLinks(dao.binding.definition, all);
    return own.map((dao) => dao.binding.definition);
  }

  #unknown(name: string): ConfigError {
    const none = this.#daos.size === 0 ? '; define it in dao-config.yaml or dao-config.xml' : '';
    return new ConfigError(`unknown entity ${name}${suggest(name, this.#daos.keys()) || none}`);
  }
}

function throwing(error: Error): never {
  throw error;
}
