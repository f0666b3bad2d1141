import { ConfigError } from '../../base/errors';

export interface Address {
  /** A name or an IP address, without brackets. */
  readonly host: string;
  readonly port: number;
}

export const LOOPBACK = '127.0.0.1';

/** Reads `PORT`, `HOST:PORT` or `[IPv6]:PORT`. */
export function parseAddress(text: string): Address {
  const match = /^(?:(?:\[([\da-f:.]+)\]|([\w.-]+)):)?(\d{1,5})$/i.exec(text.trim());
  if (!match || Number(match[3]) > 65535) {
    throw new ConfigError(
      `"${text}" is no address to listen on; write PORT or HOST:PORT, such as 8081 or 0.0.0.0:8081`,
    );
  }
  return { host: match[1] ?? match[2] ?? LOOPBACK, port: Number(match[3]) };
}

export function formatAddress({ host, port }: Address): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

export function isLoopback(host: string): boolean {
  return /^(?:localhost|127(?:\.\d{1,3}){3}|::1)$/i.test(host);
}
