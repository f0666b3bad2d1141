import type { EndpointContext } from '../../engine/plugin/context';
import type { Consumer, Poller, Processor } from '../../engine/plugin/contracts';
import type { Source, Target } from './destination';
import type { CommonOptions } from './options';

/** How one component reads its options. */
interface Dialect<Given> {
  source(options: Given, context: EndpointContext): Source;
  target(options: Given, context: EndpointContext): Target;
  isPersistent(options: Given): boolean;
}

interface Sides<Given> {
  readonly consumer: {
    create(options: Given, context: EndpointContext): Promise<Consumer>;
    poller(options: Given, context: EndpointContext): Promise<Poller>;
  };
  readonly producer: { create(options: Given, context: EndpointContext): Promise<Processor> };
}

/** The consumer and producer that all broker components share, loaded when a route first needs them. */
export function sides<Given extends CommonOptions>(dialect: Dialect<Given>): Sides<Given> {
  return {
    consumer: {
      async create(options, context) {
        const source = dialect.source(options, context);
        return new (await import('./consumer')).BrokerConsumer(source, options, context);
      },
      async poller(options, context) {
        const source = dialect.source(options, context);
        return (await import('./poller')).brokerPoller(source, options, context);
      },
    },
    producer: {
      async create(options, context) {
        const target = dialect.target(options, context);
        const deliveryPersistent = options.deliveryPersistent ?? dialect.isPersistent(options);
        return (await import('./producer')).brokerProducer(target, { ...options, deliveryPersistent }, context);
      },
    },
  };
}
