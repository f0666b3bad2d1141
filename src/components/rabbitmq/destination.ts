import { randomUUID } from 'node:crypto';
import { ConfigError } from '../../base/errors';
import type { EndpointContext } from '../../engine/plugin/context';
import { MissingError } from '../../model/problems';
import { addressFrom, BrokerAddress, configuredAddress } from './address';
import { type Arguments, joined, lasting, NOTHING, type Topology } from './broker/topology';
import type { Naming } from './naming';
import type { CommonOptions } from './options';

/** How long the queue of a subscriber without a name outlives a lost connection, in milliseconds. */
const GRACE = 600_000;

/** What an endpoint's URI means on the broker. */
export interface Destination {
  readonly address: BrokerAddress;
  readonly naming: Naming;
}

export interface Source extends Destination {
  readonly queues: readonly string[];
  readonly needs: Topology;
  /** The queues are made for this subscriber, and go with it. */
  readonly isTemporary: boolean;
  readonly isExclusive?: boolean;
}

export interface Target extends Destination {
  readonly exchange: string;
  readonly routingKey: string;
  /** Whether a message that no queue takes is an error. */
  readonly mandatory: boolean;
  readonly ignoresHeaders?: boolean;
  needs(routingKey: string): Topology;
}

/** A connection factory of another broker's protocol. Its URL is never connected to. */
export class ForeignFactory {}

/** The broker of a `connectionFactory`, or else the configured one. */
export function addressOf(factory: unknown, context: EndpointContext): BrokerAddress {
  if (factory instanceof BrokerAddress) return factory;
  const { url } = (factory ?? {}) as { url?: unknown };
  if (typeof url === 'string') return addressFrom({ urls: [url] })!;
  if (factory !== undefined && !(factory instanceof ForeignFactory)) {
    throw new ConfigError('this bean is no connection factory; use CachingConnectionFactory, or an object with a url');
  }
  const configured = configuredAddress(context);
  if (configured) return configured;
  throw new MissingError(
    `${context.uri.scheme}: is served by RabbitMQ, and none is configured; ` +
      'set guanaco.rabbitmq.url, such as to amqp://guest:guest@localhost:5672',
  );
}

/** A queue for one subscriber. It is not exclusive, so that a lost connection loses no message. */
export function temporaryQueue(about: string, args: Arguments = {}): Topology['queues'][number] {
  return lasting(`guanaco.${about.slice(0, 100)}.${randomUUID()}`, { ...args, 'x-expires': GRACE });
}

/** Where failed messages go, if the endpoint says so. `routingKey` is unset where they keep their own. */
export function deadLetterTarget(
  options: CommonOptions,
): { exchange: string; routingKey?: string; needs: Topology } | undefined {
  const {
    deadLetterExchange: exchange = '',
    deadLetterQueue: queue,
    deadLetterExchangeType: type = 'direct',
  } = options;
  if (exchange === '' && queue === undefined) return undefined;
  const routingKey = exchange === '' ? queue : (options.deadLetterRoutingKey ?? queue);
  const needs = joined(
    exchange === '' ? NOTHING : { ...NOTHING, exchanges: [{ ...lasting(exchange), type }] },
    queue === undefined ? NOTHING : { ...NOTHING, queues: [lasting(queue)] },
    exchange && queue ? { ...NOTHING, bindings: [{ queue, exchange, key: routingKey! }] } : NOTHING,
  );
  return { exchange, routingKey, needs };
}

/** The arguments by which a queue also sends its expired messages there. */
export function deadLetterArguments(options: CommonOptions): Arguments {
  const target = deadLetterTarget(options);
  const key = target?.routingKey === undefined ? {} : { 'x-dead-letter-routing-key': target.routingKey };
  return target ? { 'x-dead-letter-exchange': target.exchange, ...key } : {};
}
