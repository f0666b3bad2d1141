// How a route's own parts pause and resume routes.
import { suggest } from '../../base/suggest';
import { MissingError } from '../../model/problems';
import type { EngineContext } from '../plugin/context';
import { transactions } from '../transactions/service';
import type { RunningRoute } from './route';

export function routeById({ routes }: EngineContext, id: string): RunningRoute {
  const route = routes.find((candidate) => candidate.id === id);
  if (route) return route as RunningRoute;
  const known = routes.map((other) => other.id);
  throw new MissingError(`no route has the id ${id}${suggest(id, known)}`);
}

/** A stop needs the queues and the routes behind `direct:` to finish what is under way, so then nothing is paused. */
export function pauseRoute(engine: EngineContext, id: string): void {
  if (!engine.stopping.aborted) routeById(engine, id).pause();
}

/** Once a stop has begun, no intake may open again. */
export async function resumeRoute(engine: EngineContext, id: string): Promise<void> {
  if (engine.stopping.aborted) return;
  // The source outlives this call, and must not go on reading in the caller's transaction.
  await engine.service(transactions).within(undefined, () => routeById(engine, id).resume());
}
