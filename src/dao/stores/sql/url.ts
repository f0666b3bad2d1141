import path from 'node:path';
import { ConfigError } from '../../../base/errors';
import type { Position } from '../../../base/position';
import { maskSecrets } from '../../../base/secrets';
import { suggest } from '../../../base/suggest';
import type { Address, DatabaseKind } from './settings';
import { applyDriverOptions, type OptionContext } from './url-options';

const KINDS = new Map<string, DatabaseKind>([
  ['postgresql', 'postgres'],
  ['postgres', 'postgres'],
  ['pgsql', 'postgres'],
  ['mysql', 'mysql'],
  ['mariadb', 'mysql'],
  ['sqlite', 'sqlite'],
  ['sqlserver', 'mssql'],
  ['mssql', 'mssql'],
]);
const PORTS = { postgres: 5432, mysql: 3306, mssql: 1433 };
const JAVA_ONLY = new Set(['h2', 'hsqldb', 'derby']);

/** Reads a JDBC URL or a plain one. An empty one stands for the embedded database. */
export function parseDatabaseUrl(text: string, context: OptionContext): Address {
  const url = text.trim();
  if (url === '') return { kind: 'sqlite' };
  const [, scheme = '', rest = ''] = /^(?:jdbc:(?:jtds:)?)?([a-z][\w+.-]*):(.*)$/is.exec(url) ?? [];
  const inMemory = JAVA_ONLY.has(scheme.toLowerCase()) ? /^mem(?:ory)?:([^;]*)/.exec(rest) : null;
  if (inMemory) {
    context.notice(
      `${scheme} runs only inside a JVM, so a temporary SQLite database stands in for this one; it starts empty, and takes SQLite's SQL`,
    );
    return { kind: 'sqlite', database: `:memory:${inMemory[1]}` };
  }
  const kind = KINDS.get(scheme.toLowerCase());
  if (!kind) throw unknownKind(url, scheme.toLowerCase(), context.at);
  if (kind === 'sqlite') return sqliteAddress(rest, context);
  const [place, options] = kind === 'mssql' && rest.includes(';') ? splitAt(rest, ';') : splitAt(rest, '?');
  const pairs = options
    .split(kind === 'mssql' && rest.includes(';') ? /;(?![^{]*\})/ : '&')
    .filter(Boolean)
    .map((pair) => splitAt(pair, '='));
  const address = applyDriverOptions(
    serverAddress(kind, place, context.at),
    pairs.map(([name, value]) => [name.trim(), kind === 'mssql' ? value.replace(/^\{(.*)\}$/, '$1') : decoded(value)]),
    context,
  );
  if (kind === 'mysql' && !address.database)
    throw new ConfigError('the database URL names no database; end it in /NAME', { at: context.at });
  return address;
}

function splitAt(text: string, separator: string): [string, string] {
  const index = text.indexOf(separator);
  return index < 0 ? [text, ''] : [text.slice(0, index), text.slice(index + 1)];
}

/** A `%` that starts no escape stands for itself, as it often does in a password. */
function decoded(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll('%', ''), 'hex').toString());
}

const SERVER =
  /^(?:\/\/(?:(?<user>[^:]*)(?::(?<password>.*))?@)?(?<host>\[[^\]]*\]|[^:/\\,@]*)(?:\\(?<instance>\w+))?(?::(?<port>\d{1,5}))?(?:\/|$))?(?<database>[^/:,@]*)$/s;

function serverAddress(kind: keyof typeof PORTS, place: string, at: Position | undefined): Address {
  const parts: Record<string, string | undefined> | undefined = SERVER.exec(place)?.groups;
  if (!parts || Number(parts.port) > 65_535) {
    // The URL is not shown: one that cannot be read cannot be cleared of its password either.
    throw new ConfigError(
      `the database URL is not of the form ${kind}://USER:PASSWORD@HOST:PORT/DATABASE; it takes one host, and a ? in the password is written %3F`,
      { at },
    );
  }
  const { user, password, host, instance, port, database } = parts;
  return {
    kind,
    host: host ? decoded(host.replace(/^\[|\]$/g, '')) : 'localhost',
    port: port ? Number(port) : PORTS[kind],
    instance,
    database: database ? decoded(database) : undefined,
    user: user ? decoded(user) : undefined,
    password: password === undefined ? undefined : decoded(password),
  };
}

function sqliteAddress(rest: string, context: OptionContext): Address {
  const [place, options] = splitAt(rest.replace(/^(?:file:)?(?:\/\/)?/, ''), '?');
  if (options) context.notice(`the options of a SQLite URL (${maskSecrets(options)}) have no effect`);
  if (place === '') return { kind: 'sqlite' };
  return { kind: 'sqlite', database: place === ':memory:' ? place : path.resolve(context.projectFolder, place) };
}

function unknownKind(url: string, scheme: string, at: Position | undefined): ConfigError {
  if (JAVA_ONLY.has(scheme)) {
    return new ConfigError(
      `${scheme} runs only inside a JVM; use sqlite:FILE or sqlite::memory:, or leave the URL empty for the embedded database`,
      { at },
    );
  }
  const found = scheme ? `there is no driver for ${scheme}` : `"${maskSecrets(url)}" is not a database URL`;
  return new ConfigError(`${found}${suggest(scheme, ['postgresql', 'mysql', 'mariadb', 'sqlite', 'sqlserver'])}`, {
    at,
  });
}
