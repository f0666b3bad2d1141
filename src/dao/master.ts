import type { Awaitable } from '../base/awaitable';
import { ConfigError } from '../base/errors';
import type { Position } from '../base/position';
import type { Transaction } from '../tx/transaction';
import type { ConfigContext } from './config/context';
import type { EntityDefinition } from './entity/definition';
import type { DaoFactory } from './factory';
import { makeStore, type StoreKind } from './stores/make-store';
import type { Store, StoreContext, Table } from './stores/store';

/** Where a master keeps its objects. Without any option: in embedded SQLite under `.guanaco/`. */
export interface MasterOptions {
  /** Default: `sql`. */
  readonly store?: StoreKind;
  /** `sql`: such as `postgres://user:password@host/database`. Empty or missing for embedded SQLite. */
  readonly url?: string;
  readonly user?: string;
  readonly password?: string;
  readonly schemaUpdate?: string | boolean;
  readonly poolSize?: number;
  readonly isolation?: string;
  readonly showSql?: boolean;
  /** `files` and `repository`. Default: `data`. */
  readonly dataDir?: string;
  /** `files`: what stands before and after the key in a file's name. Default: nothing, and `.xml`. */
  readonly dataPrefix?: string;
  readonly dataSuffix?: string;
}

interface Place {
  readonly name: string;
  readonly factory: DaoFactory;
  readonly at: Position | undefined;
  contexts(): { config: ConfigContext; store: StoreContext };
  /** The entities whose DAOs have this master, checked against each other. */
  entities(): EntityDefinition[];
  /** Changes whenever a DAO is registered. */
  revision(): number;
}

/** What several DAOs share: their store, and any settings of the user's own. */
export class DaoMaster {
  readonly #properties = new Map<string, string>();
  #place: Place | undefined;
  #made: Promise<{ store: Store; mapped: EntityDefinition[] }> | undefined;
  #opening: Promise<Store> | undefined;
  #tables = new Map<EntityDefinition, Table>();
  readonly #usedBy = new WeakSet<Transaction>();
  #openedFor: number | undefined;
  #closed = false;

  constructor(options: MasterOptions = {}) {
    if (typeof options !== 'object')
      throw new ConfigError(
        "a DAO master takes an object, such as { url: 'postgres://host/shop' } or { store: 'files' }",
      );
    for (const [name, value] of Object.entries(options))
      if (value !== undefined) this.#properties.set(name, String(value));
  }

  get name(): string {
    return this.#attached().name;
  }

  get factory(): DaoFactory {
    return this.#attached().factory;
  }

  getProperty(name: string): string | undefined {
    return this.#properties.get(name);
  }

  /** A store reads its settings once, so set them before the first use. */
  setProperty(name: string, value: string): void {
    this.#properties.set(name, value);
  }

  /** Called when the factory shuts down, before the store is closed. */
  shutdown(): Awaitable<void> {}

  /** @internal */
  attach(place: Place): void {
    if (this.#place) throw new ConfigError('this master belongs to a factory already');
    this.#place = place;
  }

  /** @internal Reads the settings and mappings, without connecting. Gives the mapped entities. */
  async configure(): Promise<EntityDefinition[]> {
    return (await this.#make()).mapped;
  }

  /** @internal The store, made but perhaps not yet connected. */
  async store(): Promise<Store> {
    return (await this.#make()).store;
  }

  /** @internal The store, connected and ready for every entity of this master. */
  async openStore(): Promise<Store> {
    for (;;) {
      const { transactions } = this.#attached().contexts().store;
      const opening = (this.#opening ??= transactions.within(undefined, () => this.#open()));
      let store: Store;
      try {
        store = await opening;
      } catch (error) {
        if (this.#opening === opening) this.#opening = undefined;
        throw error;
      }
      if (this.#isCurrent()) return store;
      if (this.#opening === opening) this.#opening = undefined;
    }
  }

  /** @internal */
  table(entity: EntityDefinition, transaction: Transaction | undefined): Awaitable<Table> {
    const underWay = transaction !== undefined && this.#usedBy.has(transaction);
    if (!underWay && !this.#isCurrent()) return this.openStore().then(() => this.table(entity, transaction));
    if (transaction) this.#usedBy.add(transaction);
    const table = this.#tables.get(entity);
    if (table) return table;
    // Making its table now would wait for the locks of the very transaction that waits for the table.
    throw new ConfigError(
      underWay
        ? `${entity.name} is first used in a transaction that has used the store already; list it in the factory's daos`
        : `this DAO of ${entity.name} has been replaced; get the present one from the factory`,
    );
  }

  /** @internal */
  async close(): Promise<void> {
    this.#closed = true;
    await Promise.allSettled([this.#opening]);
    this.#tables.clear();
    this.#opening = this.#openedFor = undefined;
    const [made] = await Promise.allSettled([this.#made]);
    this.#made = undefined;
    if (made.status === 'fulfilled') await made.value?.store.close();
  }

  #isCurrent(): boolean {
    return this.#openedFor === this.#attached().revision();
  }

  async #open(): Promise<Store> {
    const place = this.#attached();
    const { store } = await this.#make();
    const [entities, revision] = [place.entities(), place.revision()];
    await store.open(entities);
    await place.contexts().store.transactions.recover();
    this.#tables = new Map(entities.map((entity) => [entity, store.table(entity)]));
    this.#openedFor = revision;
    return store;
  }

  #make(): Promise<{ store: Store; mapped: EntityDefinition[] }> {
    const place = this.#attached();
    if (this.#closed) throw new ConfigError('the DAO factory has been shut down');
    const settings = { properties: Object.fromEntries(this.#properties), at: place.at };
    return (this.#made ??= makeStore(settings, this.constructor !== DaoMaster, place.contexts()));
  }

  #attached(): Place {
    if (!this.#place) throw new ConfigError('register this master with a factory before using it');
    return this.#place;
  }
}
