import type { ServerResponse } from 'node:http';
import { DataError, isOutage, toError } from '../../base/errors';
import type { Exchange } from '../../engine/message/exchange';
import type { EngineContext } from '../../engine/plugin/context';
import { httpSettings } from '../http-server/settings';
import { type Binding, type Call, Refusal } from './binding';
import { type Reply, replyOf, sendProblem, sendReply } from './reply';
import { readRequest } from './request';
import { servers } from './servers';

const SOON = { 'retry-after': '1' };

/** Runs one request through its route, and answers it. */
export async function serve(
  engine: EngineContext,
  binding: Binding,
  call: Call,
  response: ServerResponse,
  takesRequests: () => boolean,
): Promise<void> {
  const all = engine.service(servers);
  const requireRunning = (): void => {
    if (!takesRequests()) throw new Refusal(503, 'this route is not running; try again', SOON);
  };
  requireRunning();
  if (all.underWay >= engine.settings(httpSettings).maxConcurrentRequests) {
    throw new Refusal(503, 'too many requests are under way; try again', SOON);
  }
  const exchange = engine.createExchange();
  all.underWay++;
  try {
    if (binding.gate && !(await binding.gate(call.request, response))) {
      if (response.headersSent) return;
      throw new Refusal(403, 'this caller is not let in');
    }
    await readRequest(engine, exchange, binding, call);
    await binding.beforeRoute?.(exchange, call);
    // A stop may have begun while the body was on its way.
    requireRunning();
    await deliver(engine, exchange, binding, call, response);
  } finally {
    all.underWay--;
    await exchange.unit.release((error) => engine.logger.warn({ err: error }, toError(error).message));
  }
}

/** Success is reported only after the commit, and a transaction whose caller has been told 504 is rolled back. */
async function deliver(
  engine: EngineContext,
  exchange: Exchange,
  binding: Binding,
  call: Call,
  response: ServerResponse,
): Promise<void> {
  const { replyTimeout, requestTimeout } = engine.settings(httpSettings);
  const received = exchange.headers.copy();
  const giveUp = (): void => sendProblem(response, 504, 'the route did not finish in time');
  const timer = replyTimeout > 0 ? setTimeout(giveUp, replyTimeout).unref() : undefined;
  let reply: Reply | undefined;
  let repliedBy: Exchange['transaction'];
  await binding.route.deliver({
    exchange,
    name: `${call.request.method} ${call.url.pathname}`,
    async commitWith(transaction) {
      // Made inside the transaction, a reply can still read from it, and one that cannot be made undoes the work.
      reply = await replyOf(exchange.copy(), received, binding, call);
      repliedBy = transaction;
      if (response.headersSent)
        throw new DataError(`its caller was told after ${replyTimeout} ms that it took too long`);
      clearTimeout(timer);
    },
    async done() {
      if (!reply || repliedBy?.status !== 'committed') reply = await replyOf(exchange, received, binding, call);
      clearTimeout(timer);
      if (!response.headersSent) await sendReply(response, reply, requestTimeout);
    },
    failed(error) {
      clearTimeout(timer);
      if (isOutage(error)) sendProblem(response, 503, 'something that this route needs is down; try again', SOON);
      else sendProblem(response, 500, `the request failed; the cause is in the log under ${exchange.id}`);
    },
  });
}
