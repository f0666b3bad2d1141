import type { IncomingMessage, ServerResponse } from 'node:http';
import type { SecureContextOptions } from 'node:tls';
import { isDeepStrictEqual } from 'node:util';
import { ConfigError } from '../../base/errors';
import type { Context, EngineContext } from '../../engine/plugin/context';
import type { Consumer } from '../../engine/plugin/contracts';
import { type Address, formatAddress, LOOPBACK } from '../http-server/address';
import { httpSettings } from '../http-server/settings';
import type { Binding } from './binding';
import { Router } from './router';

/** Serves a request of Node's `http`. One for which there is no route goes to `next`, or else is answered with 404. */
export type HttpHandler = (request: IncomingMessage, response: ServerResponse, next?: () => void) => void;

export interface Place extends Address {
  readonly tls?: SecureContextOptions;
}

interface Server {
  readonly place: Place;
  /** The routes that name this address themselves. */
  readonly named: Router;
  /** Those and, at the engine's own address, the routes that name none. */
  readonly all: Router;
  hasNamed: boolean;
}

/** The HTTP servers of an engine: its own one, and one for each address that an endpoint names. */
export class Servers {
  /** From `restConfiguration`. Settings come first. */
  preferred: Partial<Address> = {};
  /** The requests that are in routes just now. */
  underWay = 0;
  readonly #servers = new Map<string, Server>();
  readonly #mountable = new Router();
  #isMounted = false;

  constructor(private readonly engine: EngineContext) {}

  get ownAddress(): Address {
    const { host = this.preferred.host, port = this.preferred.port } = this.engine.settings(httpSettings);
    return { host: host ?? LOOPBACK, port: port ?? 8080 };
  }

  /** Makes a route reachable: at `place`, or else at the engine's own address or in the host's server. */
  serve(binding: Binding, place: Place | undefined, context: Context): Consumer {
    const server = this.#serverAt(place ?? this.ownAddress, context);
    const routers = [server.all, place ? server.named : this.#mountable];
    for (const router of routers) router.add(binding);
    server.hasNamed ||= place !== undefined;
    const setStarted = (started: boolean) => () => routers.forEach((router) => router.setStarted(binding, started));
    return { start: setStarted(true), stop: setStarted(false) };
  }

  /** From here on the host serves the routes that name no address. If the engine has not started, it opens no port for them. */
  handler(): HttpHandler {
    this.#isMounted = true;
    const loading = import('./dispatch');
    return (request, response, next) =>
      void loading.then(({ dispatch }) => dispatch(this.engine, this.#mountable, { request, response, next }));
  }

  #serverAt(given: Place, context: Context): Server {
    const place = { ...given, host: given.host.toLowerCase() === 'localhost' ? LOOPBACK : given.host };
    const key = formatAddress(place);
    const known = this.#servers.get(key);
    if (known && !isDeepStrictEqual(known.place.tls, place.tls)) {
      throw new ConfigError(`all routes on ${key} must have the same scheme and sslContextParameters`);
    }
    if (known) return known;
    const server: Server = { place, named: new Router(), all: new Router(), hasNamed: false };
    this.#servers.set(key, server);
    context.onStart(async () => {
      if (this.#isMounted && !server.hasNamed) return;
      const { openPort } = await import('./open-port');
      await openPort(this.engine, place, this.#isMounted ? server.named : server.all);
    });
    return server;
  }
}

export const servers = (engine: EngineContext): Servers => new Servers(engine);
