import { DataError } from '../../base/errors';
import type { Exchange } from '../../engine/message/exchange';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { headerText, plainValue } from '../http-message/headers';
import { brokerAt } from './broker/broker';
import type { Outgoing } from './broker/publisher';
import { FAILED } from './broker/requests';
import { NOTHING } from './broker/topology';
import { RECEIVED_KEY } from './delivery';
import type { Target } from './destination';
import { readMessage, shortText, writeMessage } from './message';
import { USES_BROKER } from './once/outbox';
import type { CommonOptions } from './options';

function addressed(exchange: Exchange, target: Target): Pick<Outgoing, 'exchange' | 'routingKey' | 'needs'> {
  const { naming, ignoresHeaders } = target;
  const header = (name?: string): string | undefined =>
    name && !ignoresHeaders ? headerText(exchange, name) : undefined;
  const [otherExchange, otherKey] = [header(naming.exchangeOverride), header(naming.routingKeyOverride)];
  // On Camel the key with which a message arrived outranks the URI's, which sends it round in a circle.
  const isLeftOver =
    naming.routingKeyOverride === naming.routingKey && otherKey === exchange.properties.get(RECEIVED_KEY);
  const routingKey = shortText((isLeftOver && target.routingKey) || (otherKey ?? target.routingKey), 'the routing key');
  return {
    exchange: shortText(otherExchange === 'default' ? '' : (otherExchange ?? target.exchange), "the exchange's name"),
    routingKey,
    needs: otherExchange === undefined ? target.needs(routingKey) : NOTHING,
  };
}

/** Sends at once and waits for the confirmation; inside a transaction, through the outbox. A request cannot wait for that. */
export function brokerProducer(target: Target, options: CommonOptions, context: EndpointContext): Processor {
  const broker = brokerAt(context, target.address);
  const { naming, mandatory } = target;
  const { replyTo, priority, timeToLive = 0, deliveryPersistent: persistent } = options;
  const fixed = {
    mandatory,
    persistent,
    priority,
    replyTo: shortText(replyTo, 'replyTo'),
    expiration: timeToLive > 0 ? timeToLive : undefined,
  };
  const pattern = options.disableReplyTo ? 'InOnly' : options.exchangePattern;
  context.mark(pattern === 'InOut' ? 'irreversible' : USES_BROKER);

  async function request(exchange: Exchange, message: Outgoing): Promise<void> {
    const reply = await broker.requests.request(message, options.requestTimeout ?? options.replyTimeout ?? 20_000);
    const failure: unknown = reply.properties.headers?.[FAILED];
    if (failure !== undefined) throw new DataError(`the route behind ${context.label} failed: ${plainValue(failure)}`);
    readMessage(exchange, reply);
  }

  return async (exchange) => {
    const { body, properties } = writeMessage(context, exchange, naming);
    const message = { ...addressed(exchange, target), body, properties: { ...properties, ...fixed } };
    if ((pattern ?? exchange.pattern) === 'InOut') await request(exchange, message);
    else if (exchange.transaction) await broker.outbox.add(message, exchange.transaction);
    else await broker.publisher.publish(message);
    // An override is for one send.
    for (const name of [naming.exchangeOverride, naming.routingKeyOverride]) {
      if (name && name !== naming.routingKey) exchange.headers.delete(name);
    }
  };
}
