import { ConfigError, toError } from '../../base/errors';
import type { Exchange } from '../message/exchange';
import type { EngineContext } from '../plugin/context';
import { pauseRoute, resumeRoute } from '../run/control';
import type { RunningRoute } from '../run/route';
import type { RouteBuild } from './site';

/** What a policy is given. Without an id, `pause` and `resume` mean the policy's own route. */
interface RouteControl {
  readonly id: string;
  pause(id?: string): void;
  resume(id?: string): Promise<void>;
}

const HOOKS = ['onStart', 'onStop', 'onExchangeBegin', 'onExchangeDone'] as const;

type RoutePolicy = Partial<Record<(typeof HOOKS)[number], (route: RouteControl, exchange?: Exchange) => unknown>>;

function controlOf({ id: own }: RunningRoute, engine: EngineContext): RouteControl {
  return {
    id: own,
    pause: (id = own) => pauseRoute(engine, id),
    resume: (id = own) => resumeRoute(engine, id),
  };
}

/** Lets a bean watch a route, and pause and resume routes. As on Camel, its failures are logged and fail no message. */
export async function applyRoutePolicy(
  id: string,
  { route, routeWrappers }: RouteBuild,
  engine: EngineContext,
): Promise<void> {
  const policy = (await engine.bean(id)) as RoutePolicy | null;
  if (!policy || !HOOKS.some((hook) => typeof policy[hook] === 'function')) {
    throw new ConfigError(`the route policy ${id} needs one of the methods ${HOOKS.join(', ')}`);
  }
  const control = controlOf(route, engine);
  const tell = async (hook: keyof RoutePolicy, exchange?: Exchange): Promise<void> => {
    try {
      await policy[hook]?.(control, exchange);
    } catch (err) {
      engine.logger.error(
        { route: route.id, err },
        `${hook} of the route policy ${id} failed: ${toError(err).message}`,
      );
    }
  };
  engine.events$.subscribe((event) => {
    if (event.type === 'route.started' && event.routeId === route.id) void tell('onStart');
    if (event.type === 'route.stopped' && event.routeId === route.id) void tell('onStop');
  });
  routeWrappers.push((steps) => async (exchange) => {
    await tell('onExchangeBegin', exchange);
    try {
      await steps(exchange);
    } finally {
      await tell('onExchangeDone', exchange);
    }
  });
}
