import path from 'node:path';
import { ConfigError } from '../../../base/errors';
import type { Position } from '../../../base/position';
import { nearest } from '../../../base/suggest';
import type { Address, Tls } from './settings';

export interface OptionContext {
  readonly projectFolder: string;
  readonly at?: Position;
  /** Reports a setting that is accepted and has no effect. */
  notice(message: string): void;
}

type Draft = { -readonly [Key in keyof Address]: Address[Key] };

const TEXT_OPTIONS: Record<
  string,
  'user' | 'password' | 'host' | 'database' | 'schema' | 'instance' | 'applicationName' | 'serverOptions'
> = {
  user: 'user',
  username: 'user',
  password: 'password',
  host: 'host',
  servername: 'host',
  database: 'database',
  databasename: 'database',
  dbname: 'database',
  currentschema: 'schema',
  instancename: 'instance',
  instance: 'instance',
  applicationname: 'applicationName',
  options: 'serverOptions',
};

const VERIFY: Record<string, Tls['verify'] | undefined> = {
  disable: undefined,
  disabled: undefined,
  allow: undefined,
  prefer: undefined,
  preferred: undefined,
  require: 'none',
  required: 'none',
  trust: 'none',
  noverify: 'none',
  verifyca: 'ca',
  verifyfull: 'full',
  verifyidentity: 'full',
};

const TLS_OPTIONS = new Set(
  'ssl sslmode usessl requiressl encrypt verifyservercertificate trustservercertificate sslrootcert serversslcert sslcert sslkey'.split(
    ' ',
  ),
);
/** Ignoring one of these would connect less safely than was asked, or as somebody else. */
const UNSUPPORTED =
  /keystore|truststore|ssl(?:factory|password|hostname)|integratedsecurity|authentication|gss|kerberos|socketfactory|channelbinding/;

const plain = (word: string): string => word.toLowerCase().replace(/[-_]/g, '');

/** Applies the options of a JDBC or libpq URL, or the properties of a data source. */
export function applyDriverOptions(
  address: Address,
  options: readonly (readonly [string, string])[],
  context: OptionContext,
): Address {
  const draft: Draft = { ...address };
  const tls = new Map<string, string>();
  const idle: string[] = [];
  for (const [name, value] of options) {
    const key = plain(name);
    const number = (): number => wholeSetting(name, value, context.at);
    if (Object.hasOwn(TEXT_OPTIONS, key)) draft[TEXT_OPTIONS[key]] = value;
    else if (TLS_OPTIONS.has(key)) tls.set(key, value);
    else if (key === 'port' || key === 'portnumber') draft.port = number() || draft.port;
    else if (key === 'preparethreshold') draft.namedStatements = value !== '0';
    else if (key === 'connecttimeout' || key === 'logintimeout') {
      draft.connectTimeoutMs = number() * (address.kind === 'mysql' && key === 'connecttimeout' ? 1 : 1000);
    } else if (UNSUPPORTED.test(key)) {
      throw new ConfigError(
        `the connection option ${name} needs Java's driver; use a password, and for TLS sslmode with sslrootcert, sslcert and sslkey as PEM files`,
        { at: context.at },
      );
    } else {
      const likely = nearest(key, ['sslmode', 'password', 'currentSchema', 'sslrootcert']);
      if (likely)
        throw new ConfigError(`unknown connection option ${name}; did you mean ${likely}?`, { at: context.at });
      idle.push(name);
    }
  }
  if (idle.length > 0) context.notice(`these options of the Java driver have no effect: ${idle.join(', ')}`);
  if (tls.size > 0) draft.tls = tlsFrom(tls, address, context);
  return draft;
}

export function wholeSetting(name: string, value: string, at: Position | undefined, least = 0): number {
  if (/^\d{1,9}$/.test(value.trim()) && Number(value) >= least) return Number(value);
  throw new ConfigError(`${name} must be a whole number from ${least} up, not "${value}"`, { at });
}

function tlsFrom(options: ReadonlyMap<string, string>, address: Address, context: OptionContext): Tls | undefined {
  const is = (key: string, word: string): boolean => options.get(key)?.toLowerCase() === word;
  const file = (key: string): string | undefined =>
    options.get(key) && path.resolve(context.projectFolder, options.get(key)!);
  const mode = options.get('sslmode');
  if (mode !== undefined && !Object.hasOwn(VERIFY, plain(mode))) {
    throw new ConfigError(`sslmode must be disable, require, verify-ca or verify-full, not "${mode}"`, {
      at: context.at,
    });
  }
  if (mode !== undefined && /^(?:allow|prefer)/i.test(mode))
    context.notice(`sslmode=${mode} connects without TLS; set it to require or verify-full`);
  const isOn = ['ssl', 'usessl', 'requiressl', 'encrypt'].some(
    (key) => options.has(key) && !is(key, 'false') && !is(key, '0'),
  );
  const trusts = is('verifyservercertificate', 'false') || is('trustservercertificate', 'true');
  const whenOn = trusts ? 'none' : 'full';
  const byFlags = isOn ? whenOn : undefined;
  const verify = mode === undefined ? byFlags : VERIFY[plain(mode)];
  const isStated = mode !== undefined || ['ssl', 'usessl', 'encrypt'].some((key) => options.has(key));
  const chosen = isStated || isOn ? verify : address.tls?.verify;
  return (
    chosen && {
      verify: chosen,
      caFile: file('sslrootcert') ?? file('serversslcert') ?? address.tls?.caFile,
      certificateFile: file('sslcert') ?? address.tls?.certificateFile,
      keyFile: file('sslkey') ?? address.tls?.keyFile,
    }
  );
}
