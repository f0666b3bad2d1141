import type { EngineContext } from '../../engine/plugin/context';
import { isLoopback } from '../http-server/address';
import { OwnNames } from '../http-server/own-names';
import { close, createServer, listen } from '../http-server/server';
import { httpSettings } from '../http-server/settings';
import { dispatch } from './dispatch';
import type { Router } from './router';
import type { Place } from './servers';

/** Serves routes on a port until the engine has stopped. */
export async function openPort(engine: EngineContext, { host, port, tls }: Place, router: Router): Promise<void> {
  const { allowedHosts } = engine.settings(httpSettings);
  // On loopback, routes count on being out of reach. Elsewhere the names are known only if they are configured.
  const names = isLoopback(host) || allowedHosts.length > 0 ? new OwnNames(host, allowedHosts) : undefined;
  const app = await createServer(engine, tls);
  // Routing and bodies are left to the handler that a host can mount too, so that both behave alike.
  app.addHook('onRequest', (request, reply) => {
    void reply.hijack();
    void dispatch(engine, router, { request: request.raw, response: reply.raw, names });
  });
  const url = await listen(app, { host, port });
  engine.onStop(() => close(app));
  engine.logger.info({ url }, `serving routes on ${url}`);
}
