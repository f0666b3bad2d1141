import { unescape } from 'node:querystring';
import { ConfigError } from '../../base/errors';
import type { ServerOptions } from './options';

export interface Address {
  readonly host: string;
  readonly port: number;
  readonly username: string;
  readonly password: string | undefined;
  /** As written: absolute, or from the user's home. */
  readonly folder: string;
  /** `sftp://user@host:port`, with no secret in it. */
  readonly server: string;
}

const PARTS = /^(?:([^:/]*)(?::([^/]*))?@)?(\[[^\]]+\]|[^:/@]+)(?::(\d+))?(?:\/(.*))?$/s;

export function addressOf(options: ServerOptions): Address {
  const parts: (string | undefined)[] | null = PARTS.exec(options.host);
  if (!parts) throw new ConfigError('the address is not valid; write sftp://user@host:port/folder');
  const [, user, password, host = '', port, folder] = parts;
  const username = options.username ?? (user && unescape(user));
  if (!username) throw new ConfigError(`sftp: needs a user; write sftp://user@${host}, or set username`);
  const number = Number(port ?? options.port ?? 22);
  if (number < 1 || number > 65_535) throw new ConfigError(`${number} is not a port`);
  return {
    host: host.replace(/^\[|\]$/g, ''),
    port: number,
    username,
    password: options.password ?? (password && unescape(password)),
    folder: (options.directoryName ?? folder) || '.',
    server: `sftp://${username}@${host}:${number}`,
  };
}
