import { ConfigError } from '../../base/errors';
import type { Position } from '../../base/position';
import { Dao, type DaoClass } from '../dao';
import { type EntityClass, isEntityClass } from '../entity/define-entity';
import type { EntityDefinition } from '../entity/definition';
import { DaoFactory, type DaoOptions } from '../factory';
import type { Host } from '../host';
import { DaoMaster } from '../master';
import { locatorOf, requireClass } from './locations';
import { expandVariables } from './variables';

export interface Named {
  readonly className: string;
  readonly at?: Position;
}

export interface Setting {
  readonly name: string;
  readonly value: string;
  readonly at?: Position;
}

export interface MasterPlan {
  readonly name: string;
  /** A subclass of the user's. */
  readonly className?: string;
  readonly settings: readonly Setting[];
  readonly at?: Position;
}

/** One factory as a configuration file describes it, whether XML or YAML. */
export interface FactoryPlan {
  readonly name: string;
  readonly className?: string;
  readonly properties: readonly Setting[];
  readonly urlTransformer?: Named;
  readonly masters: readonly MasterPlan[];
  readonly entities: readonly { readonly definition: EntityDefinition; readonly master: string }[];
  readonly daos: readonly (Named & DaoOptions)[];
  readonly at?: Position;
}

/** Makes the factory, with its masters, mappings and DAOs. Nothing connects. */
export async function buildFactory(plan: FactoryPlan, host: Host): Promise<DaoFactory> {
  const { className, at, urlTransformer } = plan;
  const advice = '; leave the class out to get a plain factory';
  const factory = className ? new (await subclassOf(DaoFactory, { className, at }, host, advice))() : new DaoFactory();
  factory.joinService(plan.name, host);
  for (const { name, value } of plan.properties) factory.setProperty(name, value);
  if (urlTransformer)
    factory.urlTransformer = await locatorOf(urlTransformer.className, ['toURL', 'toUrl'], host, urlTransformer.at);
  for (const master of plan.masters) {
    const added = factory.addMaster(master.name, await buildMaster(master, host), master.at);
    factory.addMapped(master.name, await added.configure());
  }
  for (const { definition, master } of plan.entities) {
    located(definition.at, () => factory.getDaoMaster(master));
    factory.addMapped(master, [definition]);
  }
  for (const dao of plan.daos) {
    const found = await daoClassOf(dao, host);
    located(dao.at, () => factory.registerDao(found, dao).master);
  }
  await factory.check();
  return factory;
}

async function buildMaster({ className, settings, at }: MasterPlan, host: Host): Promise<DaoMaster> {
  const options = Object.fromEntries(settings.map(({ name, value, at }) => [name, expandVariables(value, host, at)]));
  const advice = '; built in are HibernateDaoMaster, FileDaoMaster, XmlRepositoryDaoMaster and MemoryDaoMaster';
  const master = className ? new (await subclassOf(DaoMaster, { className, at }, host, advice))() : new DaoMaster();
  for (const [name, value] of Object.entries(options)) master.setProperty(name, value);
  return master;
}

async function subclassOf<T extends object>(
  base: new () => T,
  { className, at }: Named,
  host: Host,
  advice: string,
): Promise<new () => T> {
  const found = await requireClass(className, host, at, advice);
  if (found === base || (typeof found === 'function' && found.prototype instanceof base)) return found as new () => T;
  throw new ConfigError(`${className} must extend ${base.name} from guanaco/dao`, { at });
}

async function daoClassOf({ className, at }: Named, host: Host): Promise<DaoClass | EntityClass> {
  const found = await requireClass(className, host, at, '; a mapped entity has a generic DAO without being declared');
  if (isEntityClass(found) || (typeof found === 'function' && found.prototype instanceof Dao)) return found as DaoClass;
  throw new ConfigError(`${className} must come from defineEntity, or extend Dao.of(an entity)`, { at });
}

/** Gives a configuration error of `work` the place that it lacks. */
function located(at: Position | undefined, work: () => unknown): void {
  try {
    work();
  } catch (error) {
    throw error instanceof ConfigError && !error.at ? new ConfigError(error.reason, { at, cause: error }) : error;
  }
}
