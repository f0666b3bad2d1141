import { ConfigError } from '../../base/errors';
import type { EngineContext, Route } from '../../engine/plugin/context';
import { defineComponent } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { pauseRoute, resumeRoute, routeById } from '../../engine/run/control';

/** The ids of the paused routes that were told to stop, which Camel tells apart from suspended ones. */
function stoppedRoutes(engine: EngineContext): Set<string> {
  const stopped = new Set<string>();
  engine.events$.subscribe((event) => {
    if (event.type === 'route.started') stopped.delete(event.routeId);
  });
  return stopped;
}

function statusOf({ id, state }: Route, stopped: ReadonlySet<string>): string {
  if (state === 'running') return 'Started';
  return state === 'paused' && !stopped.has(id) ? 'Suspended' : 'Stopped';
}

export const controlBusComponent = defineComponent({
  name: 'controlbus',
  doc: 'Starts or pauses a route, or tells its status: `controlbus:route?routeId=orders&action=stop`.',
  path: 'command',
  options: { command: option.choice(['route'], 'What is controlled.').required() },
  producer: {
    options: {
      routeId: option.text('The id of the route; `current` is the one that the message is in.').required(),
      action: option
        .choice(
          ['start', 'resume', 'stop', 'suspend', 'status'],
          '`stop` and `suspend` end its intake. `status` makes the body `Started`, `Suspended` or `Stopped`.',
        )
        .required(),
      async: option.ignored('stopping a route never waits for its messages'),
      loggingLevel: option.ignored("the engine's events tell of every route that starts or pauses"),
    },
    create({ routeId, action }, context) {
      const stopped = context.service(stoppedRoutes);
      if (routeId !== 'current' && !context.uri.literal) context.onLoaded(() => void routeById(context, routeId));
      return async (exchange) => {
        const id = routeId === 'current' ? exchange.routeId : routeId;
        if (id === undefined) throw new ConfigError('routeId=current can only be used inside a route');
        if (action === 'status') exchange.body = statusOf(routeById(context, id), stopped);
        else if (action === 'start' || action === 'resume') await resumeRoute(context, id);
        else pauseRoute(context, id);
        if (action === 'stop') stopped.add(id);
      };
    },
  },
});
