import { createHash, timingSafeEqual } from 'node:crypto';
import type { onRequestAsyncHookHandler } from 'fastify';
import { ConfigError } from '../base/errors';
import { type Address, formatAddress, isLoopback } from '../components/http-server/address';
import { OwnNames } from '../components/http-server/own-names';
import { refuse } from '../components/http-server/server';

/** Digests have one length, so comparing them tells nothing of the token's. */
function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

/**
 * Who may call the server of `--listen`. A token is needed off loopback, and is asked for wherever there is one.
 * A route that holds no data, such as a page's script, is spared the token by `config: { withoutToken: true }`.
 */
export function accessRules(
  address: Address,
  token: string | undefined,
  allowedHosts: readonly string[],
): onRequestAsyncHookHandler {
  const secret = token?.trim();
  if (!secret && !isLoopback(address.host)) {
    throw new ConfigError(
      `other machines can reach ${formatAddress(address)}; set the environment variable GUANACO_TOKEN to a long ` +
        'random secret, which callers send as "Authorization: Bearer <secret>", or listen on 127.0.0.1',
    );
  }
  const expected = secret ? digest(secret) : undefined;
  const names = new OwnNames(address.host, allowedHosts);
  return async (request, reply) => {
    void reply.header('x-content-type-options', 'nosniff');
    if (!names.hasHost(request.raw)) {
      return refuse(reply, 403, 'the Host header names another server; see the setting guanaco.http.allowedHosts');
    }
    if (!names.hasOrigin(request.raw)) return refuse(reply, 403, 'pages of other origins may not call this server');
    if (!expected || (request.routeOptions.config as { withoutToken?: boolean }).withoutToken) return;
    const given = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '';
    if (timingSafeEqual(digest(given), expected)) return;
    return refuse(reply.header('www-authenticate', 'Bearer'), 401, 'send the token as "Authorization: Bearer <token>"');
  };
}
