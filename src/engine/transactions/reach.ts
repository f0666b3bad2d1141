import type { EngineContext, Route, StepInfo } from '../plugin/context';
import { stepPolicies, TransactionPolicy } from './policy';

/** How a route's inputs are booked. */
export interface RoutePlan {
  readonly policy: TransactionPolicy;
  /** The route's own `transacted` step. Without one, the transaction comes from what the route reaches. */
  readonly declaredBy?: StepInfo;
}

/** The routes that a step calls with `direct:`, as far as that is known at load. */
function calledBy(step: StepInfo, routes: readonly Route[]): Route[] {
  if (step.name === 'wireTap' || !step.parent) return [];
  const called = step.endpoints.filter(({ scheme }) => scheme.startsWith('direct'));
  return routes.filter(({ from }) => from.scheme.startsWith('direct') && called.some(({ path }) => path === from.path));
}

/** Every step that runs in the same transaction as `root`, in its own route and in those that it calls. */
export function stepsWithin(root: StepInfo, engine: EngineContext): StepInfo[] {
  const policies = engine.service(stepPolicies);
  const found = new Set([root]);
  for (const step of found) {
    if (step.name === 'wireTap') continue;
    for (const next of [...step.children, ...calledBy(step, engine.routes).map(({ outline }) => outline)]) {
      if (next.name !== 'onCompletion' && !policies.get(next)?.leaves) found.add(next);
    }
  }
  return [...found];
}

function ownPolicyStep({ outline }: Route, engine: EngineContext): StepInfo | undefined {
  const policies = engine.service(stepPolicies);
  const steps = outline.children.filter(({ traits }) => !traits.has('clause'));
  return steps.find((step) => policies.has(step) && (step.name === 'transacted' || steps.length === 1));
}

/** Whether a route hands every message straight to a transacted one. */
function leadsToTransacted(route: Route, engine: EngineContext, seen = new Set([route])): boolean {
  const called = route.outline.children.flatMap((step) => (step.name === 'to' ? calledBy(step, engine.routes) : []));
  return called.some((next) => {
    if (seen.has(next)) return false;
    const own = ownPolicyStep(next, engine);
    const policy = own && engine.service(stepPolicies).get(own);
    return policy ? policy.starts && !policy.leaves : leadsToTransacted(next, engine, seen.add(next));
  });
}

function planRoute(route: Route, engine: EngineContext): RoutePlan | undefined {
  const declaredBy = ownPolicyStep(route, engine);
  const policy = declaredBy && engine.service(stepPolicies).get(declaredBy);
  if (policy) return policy.starts ? { policy, declaredBy } : undefined;
  const writes = stepsWithin(route.outline, engine).some(({ traits }) => traits.has('database-write'));
  return writes || leadsToTransacted(route, engine) ? { policy: new TransactionPolicy() } : undefined;
}

/** Says for a route id whether each input is one transaction. Ask once all routes have compiled. */
export function routePlans(engine: EngineContext): (routeId: string | undefined) => RoutePlan | undefined {
  const plans = new Map<string | undefined, RoutePlan | undefined>();
  return (routeId) => {
    if (!plans.has(routeId)) {
      const route = engine.routes.find(({ id }) => id === routeId);
      plans.set(routeId, route && planRoute(route, engine));
    }
    return plans.get(routeId);
  };
}
