import type { AddressInfo } from 'node:net';
import type { SecureContextOptions } from 'node:tls';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { ConfigError, errorCode, toError } from '../../base/errors';
import type { EngineContext } from '../../engine/plugin/context';
import { type Address, formatAddress } from './address';
import { problem, PROBLEM_TYPE } from './problem';
import { httpSettings } from './settings';

/** How long answers that are on their way get when the server closes, in milliseconds. */
const CLOSING_TIME = 1000;

export function refuse(reply: FastifyReply, status: number, detail: string): FastifyReply {
  return reply.code(status).type(PROBLEM_TYPE).send(problem(status, detail));
}

/** A fastify server with the engine's limits, whose failures tell a caller nothing of the inside. */
export async function createServer(engine: EngineContext, tls?: SecureContextOptions): Promise<FastifyInstance> {
  const { default: fastify } = await import('fastify');
  const { maxRequestSize, requestTimeout } = engine.settings(httpSettings);
  // Node looks for late requests only this often, and takes the longer of its two limits for the body.
  const timing = { connectionsCheckingInterval: 1000, headersTimeout: requestTimeout, requestTimeout };
  const app = fastify({
    bodyLimit: maxRequestSize,
    requestTimeout,
    http: timing,
    ...(tls && ({ https: { ...tls, ...timing } } as object)),
    frameworkErrors: (_error, _request, reply) => void refuse(reply, 400, 'the address is malformed'),
  });
  app.setNotFoundHandler((_request, reply) => refuse(reply, 404, 'nothing is served at this address'));
  app.setErrorHandler((thrown, request, reply) => {
    const error = toError(thrown);
    const { statusCode = 500 } = error as { statusCode?: number };
    if (errorCode(error)?.startsWith('FST_') && statusCode < 500) return refuse(reply, statusCode, error.message);
    engine.logger.error({ err: error }, `${request.method} ${request.routeOptions.url} failed: ${error.message}`);
    return refuse(reply, 500, 'the request failed; the cause is in the log');
  });
  return app;
}

/** Answers the server's URL, with the port that it really got. */
export async function listen(app: FastifyInstance, address: Address): Promise<string> {
  try {
    await app.listen({ ...address });
  } catch (error) {
    const reason = errorCode(error) === 'EADDRINUSE' ? 'the port is in use; choose another' : toError(error).message;
    throw new ConfigError(`cannot listen on ${formatAddress(address)}: ${reason}`, { cause: error });
  }
  const scheme = 'setSecureContext' in app.server ? 'https' : 'http';
  return `${scheme}://${formatAddress({ ...address, port: (app.server.address() as AddressInfo).port })}`;
}

export async function close(app: FastifyInstance): Promise<void> {
  const idle = setInterval(() => app.server.closeIdleConnections(), 10);
  const late = setTimeout(() => app.server.closeAllConnections(), CLOSING_TIME);
  try {
    await app.close();
  } finally {
    clearInterval(idle);
    clearTimeout(late);
  }
}
