import { formatPosition } from '../../base/position';
import type { EngineContext, Route, StepInfo } from '../../engine/plugin/context';
import { counts } from '../../engine/status/counts';
import { layOut } from '../diagram/layout';
import { arrowPath } from '../diagram/svg';
import { meters } from './meters';
import type { RouteView, StepView, Throughput } from './views';

type Figures = Pick<StepView, 'calls' | 'failures' | 'milliseconds'>;

function figuresOf(step: StepInfo, route: Route, engine: EngineContext): Figures {
  if (step === route.outline) {
    const { completed, failed } = engine.service(counts).of(route.id);
    return { calls: completed + failed, failures: failed };
  }
  const meter = engine.service(meters).get(step.id);
  if (meter) {
    const { calls, failures, milliseconds } = meter;
    return { calls, failures, milliseconds: calls > 0 ? milliseconds : undefined };
  }
  // A branch or a clause is entered as often as its first step is called.
  const [first] = step.children;
  return { calls: first ? figuresOf(first, route, engine).calls : 0, failures: 0 };
}

/** A route's diagram, with the figures of this moment. */
export function routeView(route: Route, engine: EngineContext, throughput: Throughput): RouteView {
  const { width, height, nodes, frames, arrows } = layOut(route.outline);
  const steps = nodes.map(({ step, ...box }): StepView => {
    const { id, name, label, at } = step;
    return { ...box, id, name, label, at: formatPosition(at), ...figuresOf(step, route, engine) };
  });
  return { id: route.id, width, height, steps, frames, arrows: arrows.map(arrowPath), throughput };
}
