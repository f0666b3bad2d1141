import { ConfigError } from '../../../base/errors';
import type { Position } from '../../../base/position';
import { nearest } from '../../../base/suggest';
import type { DatabaseKind, Isolation, SqlSettings } from '../../stores/sql/settings';
import { parseDatabaseUrl } from '../../stores/sql/url';
import { applyDriverOptions, wholeSetting, type OptionContext } from '../../stores/sql/url-options';

/** One setting as a file gives it. */
export interface Setting {
  readonly name: string;
  readonly value: string;
  readonly at?: Position;
  /** True for a property of a data source, whose unknown names are options for the driver. */
  readonly ofDataSource?: boolean;
}

export interface SettingsContext {
  readonly projectFolder: string;
  /** The class of the data source, which tells the kind of database where there is no URL. */
  readonly dataSourceClass?: string;
  notice(message: string, at?: Position): void;
  idle(name: string): void;
}

/** Our names, with those that Hibernate, c3p0, DBCP and HikariCP have for the same, in lower case and without `_`. */
const NAMES = {
  url: 'url jdbcurl',
  user: 'user username',
  password: 'password',
  isolation: 'isolation transactionisolation defaulttransactionisolation',
  schemaUpdate: 'schemaupdate hbm2ddl.auto',
  showSql: 'showsql',
  defaultSchema: 'defaultschema',
  batchSize: 'jdbc.batchsize',
  fetchSize: 'jdbc.fetchsize',
  poolSize: 'poolsize maxsize maxpoolsize maximumpoolsize maxactive maxtotal',
  minIdle: 'minsize minpoolsize minidle minimumidle',
  idleSeconds: 'timeout maxidletime',
  idleMs: 'idletimeout minevictableidletimemillis',
  acquireMs: 'checkouttimeout connectiontimeout maxwait maxwaitmillis',
  initSql: 'connectioninitsql connectioninitsqls initsql',
  jndi: 'datasource',
  /** The URL tells the driver, and the driver the dialect. */
  driver: 'dialect driver driverclass driverclassname datasourceclassname',
};
type Name = keyof typeof NAMES;
const BY_ALIAS = new Map(
  Object.entries(NAMES).flatMap(([name, aliases]) => aliases.split(' ').map((alias) => [alias, name as Name] as const)),
);

const ISOLATIONS: Record<string, Isolation> = {
  1: 'READ UNCOMMITTED',
  2: 'READ COMMITTED',
  4: 'REPEATABLE READ',
  8: 'SERIALIZABLE',
};
const KINDS: [RegExp, DatabaseKind][] = [
  [/postgres|\bPG/i, 'postgres'],
  [/mysql|mariadb/i, 'mysql'],
  [/sqlserver/i, 'mssql'],
];

const aliasOf = (name: string): string =>
  name
    .toLowerCase()
    .replace(/^(?:hibernate\.)?(?:connection\.|c3p0\.|hikari\.|dbcp\.)?(?:datasource\.)?/, '')
    .replace(/[-_]/g, '');

/** Turns settings into those of a database. Of two that mean the same, the later one wins. */
export function readSettings(
  all: readonly Setting[],
  context: SettingsContext,
): { settings: SqlSettings; defaultSchema?: string } {
  const given: Partial<Record<Name, Setting>> = {};
  const driverOptions: Setting[] = [];
  for (const setting of all) {
    const alias = aliasOf(setting.name);
    const name = BY_ALIAS.get(alias);
    if (name) {
      if (setting.value !== '' || name === 'url') given[name] = setting;
    } else if (setting.ofDataSource || /^ssl|^usessl$|^currentschema$/.test(alias))
      driverOptions.push({ ...setting, name: setting.name.replace(/^.*\./, '') });
    else passOver(setting, alias, context);
  }
  refuseUnsupported(given);
  const whole = (name: Name, least = 0): number | undefined =>
    given[name] && wholeSetting(given[name].name, given[name].value, given[name].at, least);
  const limit = (name: Name, unit = 1): number | undefined =>
    given[name] && (/^(?:0|-1)$/.test(given[name].value) ? NO_LIMIT : Math.min(whole(name)! * unit, NO_LIMIT));
  const poolSize = whole('poolSize', 1);
  const settings: SqlSettings = {
    address: readAddress(given, driverOptions, context),
    isolation: given.isolation && readIsolation(given.isolation),
    schemaUpdate: given.schemaUpdate && readSchemaUpdate(given.schemaUpdate, context),
    showSql: given.showSql && readBoolean(given.showSql),
    batchSize: given.batchSize && Math.max(1, whole('batchSize')!),
    fetchSize: whole('fetchSize') || undefined,
    poolSize,
    minIdle: whole('minIdle'),
    idleTimeoutMs: limit('idleMs') ?? limit('idleSeconds', 1000),
    acquireTimeoutMs: limit('acquireMs'),
  };
  return { settings, defaultSchema: given.defaultSchema?.value };
}

/** The longest that a timer can wait. */
const NO_LIMIT = 2 ** 31 - 1;

function passOver({ name, at }: Setting, alias: string, context: SettingsContext): void {
  const likely = nearest(alias, ['hbm2ddl.auto', 'isolation', 'username', 'password']);
  if (likely)
    throw new ConfigError(`unknown setting ${name}; did you mean ${name.replace(/(?:hbm\w*\.)?\w*$/, likely)}?`, {
      at,
    });
  context.idle(name);
}

function refuseUnsupported({ jndi, url, initSql }: Partial<Record<Name, Setting>>): void {
  if (jndi && !url)
    throw new ConfigError(`${jndi.name} names a JNDI data source, and Node has no JNDI; give the database's url`, {
      at: jndi.at,
    });
  if (initSql)
    throw new ConfigError(`${initSql.name} is not supported; make its settings on the database user`, {
      at: initSql.at,
    });
}

function readAddress(
  { url, user, password, driver }: Partial<Record<Name, Setting>>,
  options: readonly Setting[],
  context: SettingsContext,
): SqlSettings['address'] {
  const optionContext = (at?: Position): OptionContext => ({
    projectFolder: context.projectFolder,
    at,
    notice: (message) => context.notice(message, at),
  });
  const pairs = options.map(({ name, value }) => [name, value] as const);
  const kind = KINDS.find(([pattern]) => pattern.test(context.dataSourceClass ?? ''))?.[1];
  const database = pairs.find(([name]) => /^database(?:name)?$/i.test(name))?.[1];
  const text = url?.value ?? (kind && database ? `${kind}:///${encodeURIComponent(database)}` : '');
  // These settings mean a server, so the embedded database must not quietly take its place.
  const hint = user ?? options[0] ?? (/sqlite/i.test(driver?.value ?? '') ? undefined : driver);
  if (!url && text === '' && (hint ?? context.dataSourceClass !== undefined)) {
    throw new ConfigError('the database has no url; give one, or an empty one for the embedded database', {
      at: hint?.at,
    });
  }
  const parsed = parseDatabaseUrl(text, optionContext(url?.at));
  if (parsed.kind === 'sqlite') return parsed;
  const address = applyDriverOptions(parsed, pairs, optionContext(options[0]?.at));
  return { ...address, user: address.user ?? user?.value, password: address.password ?? password?.value };
}

function readIsolation({ name, value, at }: Setting): Isolation {
  const words = value
    .toUpperCase()
    .replace(/[-_]/g, ' ')
    .replace(/^(?:TRANSACTION|ISOLATION) /, '');
  const found = Object.entries(ISOLATIONS).find((spellings) => spellings.includes(words));
  if (found) return found[1];
  throw new ConfigError(`${name} must be 1, 2, 4, 8 or a name such as READ_COMMITTED, not "${value}"`, { at });
}

function readSchemaUpdate({ name, value, at }: Setting, context: SettingsContext): SqlSettings['schemaUpdate'] {
  const mode = value.toLowerCase();
  if (mode === 'update' || mode === 'validate' || mode === 'none') return mode;
  if (mode === 'true' || mode === 'false') return mode === 'true' ? 'update' : 'none';
  if (!/^create(?:-drop|-only)?$/.test(mode))
    throw new ConfigError(`${name} must be update, validate or none, not "${value}"`, { at });
  context.notice(`${name}=${value} is taken as update: tables are created, and never dropped or emptied`, at);
  return 'update';
}

function readBoolean({ name, value, at }: Setting): boolean {
  if (/^(?:true|false)$/i.test(value)) return value.toLowerCase() === 'true';
  throw new ConfigError(`${name} must be true or false, not "${value}"`, { at });
}
