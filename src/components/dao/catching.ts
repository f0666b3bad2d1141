import type { Transaction } from '../../tx/transaction';
import { errorHandlerOf } from '../../engine/errors/error-handler';
import type { EndpointContext, EngineContext, Route, StepInfo } from '../../engine/plugin/context';

/** Steps that may let a message go on after a step inside them has failed. */
const CATCHERS = new Set(['doTry', 'circuitBreaker', 'loadBalance', 'policy']);

function hasHandler(route: Route, engine: EngineContext): boolean {
  const { clauses, rule } = errorHandlerOf(engine, route);
  return clauses.length > 0 || rule?.deadLetter !== undefined;
}

function anyStep(step: StepInfo, test: (step: StepInfo) => boolean): boolean {
  return test(step) || step.children.some((child) => anyStep(child, test));
}

/**
 * Whether something may catch this step's failure and go on in the same transaction. Ask once all routes have compiled.
 * A wrong "no" is safe: the failed write has doomed the transaction, so the input fails as a whole.
 */
export function mayBeCaught(context: EndpointContext): boolean {
  // Such an endpoint was named by a message or by the host, and nothing is known of its caller.
  if (context.uri.literal) return true;
  const { route, routes } = context;
  for (let step: StepInfo | undefined = context.step; step; step = step.parent) {
    if (CATCHERS.has(step.name) || step.traits.has('retried')) return true;
  }
  if (hasHandler(route, context)) return true;
  const isCalled = route.from.scheme.startsWith('direct');
  return (
    isCalled &&
    routes.some((other) => hasHandler(other, context) || anyStep(other.outline, ({ name }) => CATCHERS.has(name)))
  );
}

/** Lets the parallel parts of one transaction take turns, since savepoints must nest. */
export function turns(): <T>(transaction: Transaction, work: () => Promise<T>) => Promise<T> {
  const last = new WeakMap<Transaction, Promise<unknown>>();
  return (transaction, work) => {
    const result = (last.get(transaction) ?? Promise.resolve()).then(work);
    last.set(
      transaction,
      result.catch(() => undefined),
    );
    return result;
  };
}
