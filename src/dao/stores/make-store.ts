import { ConfigError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import type { ConfigContext, MasterSettings } from '../config/context';
import type { EntityDefinition } from '../entity/definition';
import { sandboxOf } from './sandbox';
import type { Store, StoreContext } from './store';

const MAPPINGS = 'hbmconfig-file';

/** The settings of each kind of store. A `sql` one also takes Hibernate's. */
export const STORE_SETTINGS = {
  sql: ['url', 'user', 'password', 'schemaUpdate', 'poolSize', 'showSql', 'isolation', 'dbconfig-file', MAPPINGS],
  files: ['dataDir', 'dataPrefix', 'dataSuffix', MAPPINGS],
  repository: ['dataDir', MAPPINGS],
  memory: [MAPPINGS],
};
export type StoreKind = keyof typeof STORE_SETTINGS;

/**
 * Makes a master's store and reads its mappings. Each kind is loaded only when it is asked for.
 * @param lenient Whether settings that the store does not know are the user's own.
 */
export async function makeStore(
  { properties: { store: kind = 'sql', ...given }, at }: MasterSettings,
  lenient: boolean,
  { config, store: context }: { config: ConfigContext; store: StoreContext },
): Promise<{ store: Store; mapped: EntityDefinition[] }> {
  if (!Object.hasOwn(STORE_SETTINGS, kind))
    throw new ConfigError(`unknown store ${kind}${suggest(kind, Object.keys(STORE_SETTINGS))}`, { at });
  const known = STORE_SETTINGS[kind as StoreKind];
  const isKnown = (name: string): boolean => known.includes(name) || (kind === 'sql' && name.startsWith('hibernate.'));
  const stray = Object.keys(given).find((name) => !isKnown(name) && given[name] !== '');
  if (stray && !lenient)
    throw new ConfigError(`the ${kind} store has no setting ${stray}${suggest(stray, known)}`, { at });
  const properties = Object.fromEntries(Object.entries(given).filter(([name]) => isKnown(name)));
  if (kind === 'sql') {
    const { readHibernate } = await import('../config/hibernate');
    const { entities, settings } = await readHibernate({ properties, at }, config);
    return { store: (await import('./sql')).createSqlStore(settings, context), mapped: entities };
  }
  const mapped = properties[MAPPINGS]
    ? await (await import('../config/hibernate')).readMappings(await config.locate(properties[MAPPINGS], at), config)
    : [];
  if (kind === 'memory') return { store: (await import('./memory/memory-store')).memoryStore(), mapped };
  const sandbox = sandboxOf(context.transactions);
  if (sandbox) properties.dataDir = sandbox.folderFor(properties.dataDir ?? '');
  if (kind === 'files')
    return { store: (await import('./files/object-files')).objectFileStore(properties, context, at), mapped };
  return { store: (await import('./files/repository')).repositoryStore(properties, context), mapped };
}
