import type { IncomingMessage } from 'node:http';
import { hostname } from 'node:os';
import { isLoopback } from './address';

/**
 * The names under which a server may be called. A web page can make a browser call any address that the browser can
 * reach, even under the page's own name (DNS rebinding); `Host` and `Origin` give that away.
 */
export class OwnNames {
  readonly #allowed: ReadonlySet<string>;
  readonly #machine: ReadonlySet<string>;

  constructor(listeningHost: string, allowedHosts: readonly string[]) {
    const lower = (names: readonly string[]): Set<string> => new Set(names.map((name) => name.toLowerCase()));
    this.#allowed = lower(allowedHosts);
    this.#machine = lower(isLoopback(listeningHost) ? [] : [listeningHost, hostname()]);
  }

  /** Ports are not compared, because tunnels and containers change them. */
  hasHost({ headers, socket }: IncomingMessage): boolean {
    const name = nameIn(headers.host ?? '');
    if (name === undefined) return false;
    const calledAddress = socket.localAddress?.replace(/^::ffff:/, '');
    return isLoopback(name) || name === calledAddress || this.#machine.has(name) || this.#allowed.has(name);
  }

  /** Whether the request comes from no web page, or from one of this server. */
  hasOrigin({ headers: { origin, host } }: IncomingMessage): boolean {
    if (origin === undefined) return true;
    const authority = /^https?:\/\/(.+)$/.exec(origin.toLowerCase())?.[1] ?? '';
    return authority === host?.toLowerCase() || this.#allowed.has(nameIn(authority) ?? '');
  }
}

function nameIn(authority: string): string | undefined {
  const match = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/.exec(authority.toLowerCase());
  return match?.[1] ?? match?.[2];
}
