import os from 'node:os';
import { toError } from '../../base/errors';
import { maskSecrets } from '../../base/secrets';
import { answerWithin } from '../../base/within';
import { deadLetters } from '../dead-letters/service';
import { deadLetterSettings } from '../dead-letters/settings';
import type { WaitingInput } from '../plugin/contracts';
import type { RunningRoute } from '../run/route';
import type { Runtime } from '../runtime';
import { transactions } from '../transactions/service';
import { counts } from './counts';
import type { EngineStatus, RouteStatus } from './status';

/** How long a source or a store gets to answer, in milliseconds. */
const PATIENCE = 3000;

/** Takes a fresh look at every source. It changes nothing, and an engine that is not running connects to nothing. */
export async function statusOf(runtime: Runtime): Promise<EngineStatus> {
  const { context, supervisor } = runtime;
  const { state } = supervisor;
  // A stop must not close a source while it is being asked.
  const ended = context.busy();
  try {
    const [failedMessages, routes] = await Promise.all([
      countFailedMessages(runtime),
      Promise.all(supervisor.routes.map((route) => routeStatus(route, runtime))),
    ]);
    const { startedAt, outages } = context.service(counts);
    const { name } = context;
    return { name, state, host: os.hostname(), pid: process.pid, startedAt, routes, outages, failedMessages };
  } finally {
    ended();
  }
}

/** Nothing if the store cannot be asked. Why not is among the outages, since retries are looked for every second. */
export async function countFailedMessages({ context, supervisor }: Runtime): Promise<number | undefined> {
  if (supervisor.state !== 'running' && context.settings(deadLetterSettings).store !== 'files') return undefined;
  return answerWithin(PATIENCE, () => context.service(deadLetters).store.count()).catch(() => undefined);
}

async function routeStatus(route: RunningRoute, runtime: Runtime): Promise<RouteStatus> {
  const waiting = await waitingFor(route, runtime).catch((error: unknown) => [
    { name: route.outline.label, reason: `cannot be looked into: ${toError(error).message}` },
  ]);
  const { id, description, state, outline, consumer } = route;
  const all = runtime.context.service(counts);
  const { completed, failed } = all.of(id);
  const now = performance.now();
  const underWay = [...all.underWay]
    .filter(([, { routeId }]) => routeId === id)
    .map(([exchangeId, { input, began }]) => ({
      name: input ?? `message ${exchangeId}`,
      milliseconds: Math.round(now - began),
    }));
  return {
    id,
    description,
    from: outline.label,
    state,
    completed,
    failed,
    underWay,
    backlog: consumer.backlog?.() ?? 0,
    waiting: waiting.map(({ name, reason }) => ({ name, reason: maskSecrets(reason) })),
  };
}

async function waitingFor(route: RunningRoute, runtime: Runtime): Promise<readonly WaitingInput[]> {
  const { consumer, outline, sourceError } = route;
  const { state } = runtime.supervisor;
  if (state === 'stopping' || state === 'stopped') return [];
  if (consumer.waiting && state !== 'running' && needsConnection(route, runtime)) {
    return [{ name: outline.label, reason: 'only a running engine can tell what waits here' }];
  }
  const waiting = await answerWithin(PATIENCE, () => consumer.waiting?.() ?? []);
  return waiting.length === 0 && sourceError
    ? [{ name: outline.label, reason: `backing off: ${sourceError.message}` }]
    : waiting;
}

function needsConnection({ from }: RunningRoute, { context }: Runtime): boolean {
  const hasDatabase = context.service(transactions).coordinator.databases.size > 0;
  return from.scheme !== 'file' || (hasDatabase && from.options.some(([name]) => name === 'idempotentRepository'));
}
