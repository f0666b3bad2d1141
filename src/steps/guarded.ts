import { errorHandlerOf } from '../engine/errors/error-handler';
import { markFailure } from '../engine/errors/failure-site';
import { toError } from '../base/errors';
import type { Context } from '../engine/plugin/context';
import type { Processor } from '../engine/plugin/contracts';
import { catching } from '../engine/run/sequence';

/**
 * Puts the route's error handler around a piece of a step's work, where a nested step would have it. A retry then
 * repeats only that piece, and not the sends that came before it.
 */
export function guardedLike(context: Context): (piece: Processor) => Processor {
  const { route, step } = context;
  if (step.traits.has('unguarded')) return (piece) => piece;
  const handler = errorHandlerOf(context, route);
  const site = { routeId: route.id, step };
  const marking = (thrown: unknown): never => {
    const error = toError(thrown);
    markFailure(error, site);
    throw error;
  };
  return (piece) => handler.guard(catching(piece, marking), step);
}
