import { SerialQueue } from '../../base/serial-queue';
import type { Transaction } from '../../tx/transaction';
import { errorHandlerOf } from '../../engine/errors/error-handler';
import type { EndpointContext, EngineContext, Route, StepInfo } from '../../engine/plugin/context';

/** Steps that may let a message go on after a step inside them has failed. */
const CATCHERS = new Set(['doTry', 'circuitBreaker', 'loadBalance', 'policy']);

function hasHandler(route: Route, engine: EngineContext): boolean {
  const { clauses, rule } = errorHandlerOf(engine, route);
  return clauses.length > 0 || rule?.deadLetter !== undefined;
}

/** Steps whose endpoints only the message knows. */
const DYNAMIC = new Set(['toD', 'recipientList', 'routingSlip', 'dynamicRouter', 'enrich']);

function stepsCalling(route: Route, step: StepInfo): StepInfo[] {
  const { from } = route;
  const calls =
    DYNAMIC.has(step.name) || step.endpoints.some(({ scheme, path }) => scheme === from.scheme && path === from.path);
  return [...(calls && step.parent ? [step] : []), ...step.children.flatMap((child) => stepsCalling(route, child))];
}

function isCaught(failing: StepInfo, route: Route, engine: EngineContext, seen: Set<Route>): boolean {
  for (let step: StepInfo | undefined = failing; step; step = step.parent) {
    if (CATCHERS.has(step.name) || step.traits.has('retried')) return true;
  }
  if (hasHandler(route, engine)) return true;
  if (!route.from.scheme.startsWith('direct') || seen.has(route)) return false;
  seen.add(route);
  return engine.routes.some((caller) =>
    stepsCalling(route, caller.outline).some((step) => isCaught(step, caller, engine, seen)),
  );
}

/**
 * Whether something may catch this step's failure and go on in the same transaction. Ask once all routes have compiled.
 * A wrong "no" is safe: the failed write has doomed the transaction, so the input fails as a whole.
 */
export function mayBeCaught(context: EndpointContext): boolean {
  // A literal endpoint was named by a message or by the host, and nothing is known of its caller.
  return context.uri.literal === true || isCaught(context.step, context.route, context, new Set());
}

/** Lets the parallel parts of one transaction take turns, since savepoints must nest. */
export function turns(): <T>(transaction: Transaction, work: () => Promise<T>) => Promise<T> {
  const queues = new WeakMap<Transaction, SerialQueue>();
  return (transaction, work) => {
    const queue = queues.get(transaction) ?? new SerialQueue();
    queues.set(transaction, queue);
    return queue.run(work);
  };
}
