import type { Context, StepInfo } from '../../engine/plugin/context';
import { digest } from '../../tx/files/moves';

/** The names that this engine's steps have. */
export const namesInUse = (): Set<string> => new Set();

function stepsNamed(name: string, { children }: StepInfo): StepInfo[] {
  return children.flatMap((child) => [...(child.name === name ? [child] : []), ...stepsNamed(name, child)]);
}

/** Made-up ids shift when routes are added, so a step without an id of its own is known by its source and its place. */
export function lastingName(context: Context): string {
  const { route, step } = context;
  const place = stepsNamed(step.name, route.outline).indexOf(step);
  const isMadeUp = new RegExp(`^${step.name}\\d+$`).test(step.id);
  const taken = context.service(namesInUse);
  let name = isMadeUp ? `${route.from.scheme}:${route.from.path} ${step.name} ${place}` : step.id;
  while (taken.has(digest(name))) name += '+';
  taken.add(digest(name));
  return digest(name);
}
