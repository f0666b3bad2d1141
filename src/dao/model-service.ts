import { ConfigError } from '../base/errors';
import { checkOptionNames } from '../base/known-options';
import { suggest } from '../base/suggest';
import { configurationFile, readPlans } from './config/load';
import { buildFactory } from './config/plan';
import { UnresolvedError } from './config/variables';
import type { Dao } from './dao';
import { DaoFactory, DEFAULT } from './factory';
import { type Host, HOST_OPTIONS, type HostOptions, standaloneHost } from './host';

export interface ModelServiceOptions extends HostOptions {
  /** Default: what DAO_CONFIG_URL names, else `dao-config.xml` or `dao-config.yaml` in the folder. */
  readonly config?: string;
  /** @internal An engine's. */
  readonly host?: Host;
}

/** Holds the DAO factories of a program or an engine. They share one transaction manager. */
export class ModelService {
  readonly #options: ModelServiceOptions;
  readonly #host: Host;
  readonly #factories = new Map<string, DaoFactory>();
  #loading: Promise<void> | undefined;
  #stopping: Promise<boolean> | undefined;

  constructor(options: ModelServiceOptions = {}) {
    if (!options.host) checkOptionNames('ModelService', options, ['config', ...HOST_OPTIONS]);
    this.#options = options;
    this.#host = options.host ?? standaloneHost(options);
  }

  /** The factory must not have been used yet. */
  registerFactory<F extends DaoFactory>(name: string, factory: F): F {
    if (this.#factories.has(name)) throw new ConfigError(`there are two DAO factories named ${name}`);
    factory.joinService(name, this.#host);
    this.#factories.set(name, factory);
    return factory;
  }

  /**
   * By name or class; the first call reads the configuration. Without a name: the factory `default`, else the only one,
   * else with none at all a new, empty one.
   */
  getFactory(name?: string): Promise<DaoFactory>;
  getFactory<F extends DaoFactory>(type: abstract new (...args: never[]) => F): Promise<F>;
  async getFactory(wanted?: string | (abstract new (...args: never[]) => DaoFactory)): Promise<DaoFactory> {
    const all = await this.getFactories();
    if (typeof wanted === 'function') {
      const found = all.find((factory) => factory instanceof wanted);
      if (found) return found;
      throw new ConfigError(`no DAO factory is a ${wanted.name}`);
    }
    const name = wanted ?? DEFAULT;
    const found = this.#factories.get(name) ?? (wanted === undefined && all.length === 1 ? all[0] : undefined);
    if (found) return found;
    if (name === DEFAULT && all.length === 0) return this.registerFactory(DEFAULT, new DaoFactory());
    throw new ConfigError(`there is no DAO factory named ${name}${suggest(name, this.#factories.keys())}`);
  }

  async getFactories(): Promise<DaoFactory[]> {
    if (this.#stopping) throw new ConfigError('the model service has been stopped');
    await (this.#loading ??= this.#load());
    return [...this.#factories.values()];
  }

  isRunning(): boolean {
    return this.#stopping === undefined;
  }

  /** Shuts every factory down. Gives whether all went well; failures are logged. */
  stop(): Promise<boolean> {
    return (this.#stopping ??= this.#stop());
  }

  /** @internal The DAO of an entity: in the named factory, else in `default`, else in the one factory that has it. */
  async findDao(entity: string, factory?: string): Promise<Dao> {
    if (factory !== undefined) return (await this.getFactory(factory)).getDao(entity);
    const all = await this.getFactories();
    const preferred = this.#factories.get(DEFAULT)?.findDao(entity);
    const found = preferred ? [preferred] : all.flatMap((each) => each.findDao(entity) ?? []);
    if (found.length === 1) return found[0];
    if (found.length > 1) throw new ConfigError(`several factories have the entity ${entity}; name one of them`);
    const names = all.flatMap((each) => each.getDaos().map((dao) => dao.entityName));
    if (names.length > 0) throw new ConfigError(`unknown entity ${entity}${suggest(entity, names)}`);
    throw new UnresolvedError(`unknown entity ${entity}; define it in dao-config.yaml or dao-config.xml`);
  }

  async #load(): Promise<void> {
    const file = configurationFile(this.#options.config, this.#host);
    for (const plan of file === undefined ? [] : await readPlans(file, this.#host)) {
      if (this.#factories.has(plan.name))
        throw new ConfigError(`there are two DAO factories named ${plan.name}`, { at: plan.at });
      this.#factories.set(plan.name, await buildFactory(plan, this.#host));
    }
  }

  async #stop(): Promise<boolean> {
    await Promise.allSettled([this.#loading]);
    const factories = [...this.#factories.values()];
    const results: boolean[] = [];
    for (const factory of factories) results.push(await factory.stopParts());
    await this.#host.transactions.close();
    for (const factory of factories) results.push(await factory.closeStores());
    return results.every(Boolean);
  }
}
