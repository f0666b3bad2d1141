import type { EngineContext, Route, StepInfo } from '../plugin/context';
import { routePlans } from './reach';

function onlyStages({ name, endpoints }: StepInfo): boolean {
  return name === 'to' && endpoints.every(({ scheme }) => scheme === 'file' || scheme === 'dao');
}

/**
 * Whether nothing but `file:` and `dao:` steps stands between this step and the commit of its route's input. Nobody can
 * then tell if the step leaves its work to the commit, and the route can go on with its next input meanwhile.
 */
export function isAmongLastSteps(step: StepInfo, route: Route, engine: EngineContext): boolean {
  const plan = engine.service(routePlans)(route.id);
  const { parent } = step;
  if (!plan || route.from.scheme.startsWith('direct') || parent !== (plan.declaredBy ?? route.outline)) return false;
  return parent.children.slice(parent.children.indexOf(step) + 1).every(onlyStages);
}
