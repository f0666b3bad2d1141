import type { EndpointContext, StepInfo } from '../../../engine/plugin/context';

/** Steps that do nothing with a message once their own last step is done. */
const PASSING = new Set(['when', 'otherwise', 'choice', 'filter', 'pipeline', 'step', 'split']);

function isLast(step: StepInfo): boolean {
  const { parent } = step;
  if (!parent) return step.endpoints[0]?.scheme === 'file' && !step.children.some(({ traits }) => traits.has('clause'));
  if (parent.name !== 'choice' && parent.children.at(-1) !== step) return false;
  return (!parent.parent || PASSING.has(parent.name)) && isLast(parent);
}

/**
 * Whether this endpoint is the end of a route from a folder, with no step after it and no clause around it: nothing
 * could look at the file or handle a failure. Ask when all routes have compiled.
 */
export function endsFileRoute(context: EndpointContext): boolean {
  const within = (step: StepInfo): StepInfo[] => [step, ...step.children.flatMap(within)];
  const steps = context.routes.flatMap(({ outline }) => within(outline));
  const step = steps.find(({ endpoints }) => endpoints.includes(context.uri));
  return step !== undefined && (step.name === 'to' || step.name === 'toD') && isLast(step);
}
