import type { StepInfo } from '../../engine/plugin/context';

const BRANCHES = new Set(['when', 'otherwise', 'doCatch', 'doFinally', 'onFallback']);
const FANS_OUT = new Set(['multicast', 'loadBalance']);

export function clausesOf(step: StepInfo): StepInfo[] {
  return step.children.filter(({ traits, children }) => traits.has('clause') && children.length > 0);
}

/** The ways that a message can take through a step's children. Each is a list of steps that follow one another. */
export function waysThrough(step: StepInfo): StepInfo[][] {
  const children = step.children.filter(({ traits }) => !traits.has('clause'));
  const standsAlone = ({ name }: StepInfo): boolean => FANS_OUT.has(step.name) || BRANCHES.has(name);
  return [
    children.filter((child) => !standsAlone(child)),
    ...children.filter(standsAlone).map((child) => [child]),
  ].filter((way) => way.length > 0);
}
