import type { FastifyPluginAsync, FastifyPluginCallback } from 'fastify';
import { parseAddress } from '../components/http-server/address';
import { close, createServer, listen, refuse } from '../components/http-server/server';
import { httpSettings } from '../components/http-server/settings';
import type { Runtime } from '../engine/runtime';
import { accessRules } from './access';
import { daoService } from './dao-service';
import { controlApi, statusApi } from './monitor/console-api';
import { health } from './monitor/health';
import { metrics } from './monitor/metrics';
import { pageFiles } from './monitor/page-files';

export interface ServerOptions {
  /** `[HOST:]PORT`. */
  readonly listen: string;
  readonly token?: string;
  /** The entities of the DAO web service. */
  readonly expose?: readonly string[];
}

export interface Server {
  readonly url: string;
  close(): Promise<void>;
}

type Part = FastifyPluginCallback | FastifyPluginAsync;

/** All that the server serves. Each part is encapsulated, and stands behind the access rules. */
async function partsOf(runtime: Runtime, { expose = [] }: ServerOptions): Promise<Part[]> {
  const parts: Part[] = [
    health(runtime),
    metrics(runtime),
    pageFiles,
    statusApi(runtime),
    whileRunning(runtime, controlApi(runtime)),
  ];
  if (expose.length > 0) parts.push(whileRunning(runtime, await daoService(runtime.context, expose)));
  return parts;
}

/** Keeps requests from a part before the engine has recovered, and once it is stopping. */
function whileRunning({ supervisor }: Runtime, part: FastifyPluginCallback): Part {
  return async (app: Parameters<FastifyPluginAsync>[0]) => {
    app.addHook('preHandler', async (_request, reply) => {
      if (supervisor.state === 'running') return;
      return refuse(reply.header('retry-after', '1'), 503, 'the engine is not running; try again');
    });
    await app.register(part);
  };
}

/** The server of `guanaco run --listen`. It listens from before the engine starts until after it has stopped. */
export async function startServer(runtime: Runtime, options: ServerOptions): Promise<Server> {
  const { context } = runtime;
  const address = parseAddress(options.listen);
  const rules = accessRules(address, options.token, context.settings(httpSettings).allowedHosts);
  const app = await createServer(context);
  app.addHook('onRequest', rules);
  for (const part of await partsOf(runtime, options)) await app.register(part);
  const url = await listen(app, address);
  context.logger.info({ url }, `listening on ${url}`);
  return { url, close: () => close(app) };
}
