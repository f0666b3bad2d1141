import { ConfigError, GuanacoError } from '../../base/errors';
import { formatPosition } from '../../base/position';
import { suggest } from '../../base/suggest';
import type { Exchange } from '../../engine/message/exchange';
import type { EndpointContext, Route } from '../../engine/plugin/context';
import { defineComponent } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { MissingError } from '../../model/problems';

const RECHECK = 50;
const UNAVAILABLE = 'org.apache.camel.component.direct.DirectConsumerNotAvailableException';

/** The routes that can be called, by name. */
export const directRoutes = (): Map<string, Route> => new Map();

function noRoute(name: string, known: Iterable<string>): string {
  return `no route begins with direct:${name}${suggest(name, known)}`;
}

async function callWhenRunning(
  route: Route,
  exchange: Exchange,
  timeout: number,
  context: EndpointContext,
): Promise<void> {
  for (let waited = 0; route.state !== 'running'; waited += RECHECK) {
    if (waited >= timeout)
      throw new GuanacoError(`the route ${route.id} behind ${context.label} is ${route.state}`, {
        javaClass: UNAVAILABLE,
      });
    await context.sleep(RECHECK);
  }
  await route.process(exchange);
}

export const directComponent = defineComponent({
  name: 'direct',
  aliases: ['direct-vm'],
  doc: 'Calls another route with the same message, inside the same transaction.',
  path: 'name',
  options: { name: option.text('Joins the caller and the route.').required() },
  consumer: {
    create({ name }, context) {
      const routes = context.service(directRoutes);
      const earlier = routes.get(name);
      if (earlier)
        throw new ConfigError(`another route begins with direct:${name}, at ${formatPosition(earlier.outline.at)}`);
      routes.set(name, context.route);
      return { internal: true };
    },
  },
  producer: {
    options: {
      block: option
        .boolean(
          'Waits for a route that is paused or not started. With false, a route that does not exist fails the message and not the load.',
        )
        .default(true),
      timeout: option.duration('How long it waits.').default('30s'),
      failIfNoConsumers: option
        .boolean('With false, a message for which there is no route just goes on.')
        .default(true),
    },
    create({ name, block, timeout, failIfNoConsumers }, context) {
      const routes = context.service(directRoutes);
      context.onLoaded(() => {
        if (!failIfNoConsumers || routes.has(name)) return;
        if (block) throw new MissingError(noRoute(name, routes.keys()), { javaClass: UNAVAILABLE });
        context.warn(noRoute(name, routes.keys()));
      });
      return (exchange) => {
        const route = routes.get(name);
        if (route?.state === 'running') return route.process(exchange);
        if (!route && failIfNoConsumers)
          throw new GuanacoError(noRoute(name, routes.keys()), { javaClass: UNAVAILABLE });
        return route && callWhenRunning(route, exchange, block ? timeout : 0, context);
      };
    },
  },
});
