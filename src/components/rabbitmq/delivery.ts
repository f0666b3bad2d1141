import { createHash, randomUUID } from 'node:crypto';
import type amqp from 'amqplib';
import { isOutage } from '../../base/errors';
import { maskSecrets } from '../../base/secrets';
import { deadLetters } from '../../engine/dead-letters/service';
import type { Exchange } from '../../engine/message/exchange';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Delivery } from '../../engine/plugin/contracts';
import type { Transaction } from '../../tx/transaction';
import type { Broker } from './broker/broker';
import { type Outgoing, Unroutable } from './broker/publisher';
import { FAILED, WANTS_FAILURE } from './broker/requests';
import { lasting, NOTHING } from './broker/topology';
import { deadLetterTarget, type Source } from './destination';
import { describeMessage, readMessage, writeMessage } from './message';
import type { CommonOptions } from './options';

/** The property that holds the routing key with which a message arrived. */
export const RECEIVED_KEY = 'CamelRabbitmqReceivedRoutingKey';

/** A message that the broker has handed out, and takes back unless it is acknowledged on this channel. */
export interface Received {
  readonly message: amqp.Message;
  readonly queue: string;
  readonly channel: amqp.Channel;
}

/** What the messages of one endpoint share. */
export interface Intake {
  readonly source: Source;
  readonly options: CommonOptions;
  readonly context: EndpointContext;
  readonly broker: Broker;
}

/**
 * The same for every copy of a message, and nothing for one without an id. The body counts too, so that a sender who
 * uses an id for two different messages loses neither.
 */
export function keyOf({ message: { properties, content }, queue }: Received): string | undefined {
  const id: unknown = properties.messageId;
  if (typeof id !== 'string' || id === '') return undefined;
  return createHash('sha256')
    .update(JSON.stringify([queue, id]))
    .update(content)
    .digest('hex')
    .slice(0, 32);
}

/** If the channel has gone, the broker has taken the message back already, and hands it out again. */
export function settle({ channel, message }: Received, outcome: 'done' | 'again'): void {
  try {
    if (outcome === 'done') channel.ack(message);
    else channel.nack(message, false, true);
  } catch (error) {
    if ((error as Error).name !== 'IllegalOperationError') throw error;
  }
}

/** One received message on its way through a route: its reply, its acknowledgement, and where it goes if it fails. */
export class BrokerDelivery implements Delivery {
  readonly exchange: Exchange;
  readonly name: string;
  readonly #replyTo: string | undefined;
  #repliedBy: Transaction | undefined;

  constructor(
    private readonly intake: Intake,
    private readonly received: Received,
  ) {
    const { source, options, context } = intake;
    const { message, queue } = received;
    const { messageId, replyTo } = message.properties as { messageId?: string; replyTo?: string };
    this.name = `message ${messageId ?? 'without id'} of queue ${queue}`;
    this.#replyTo = options.disableReplyTo ? undefined : (options.replyTo ?? (replyTo || undefined));
    const exchange = (this.exchange = context.createExchange());
    exchange.pattern = options.exchangePattern ?? (replyTo && !options.disableReplyTo ? 'InOut' : 'InOnly');
    readMessage(exchange, message);
    describeMessage(exchange, message, queue, source.naming);
    exchange.properties.set(RECEIVED_KEY, message.fields.routingKey);
    exchange.original = exchange.snapshot();
  }

  async commitWith(transaction: Transaction): Promise<void> {
    if (this.#replyTo !== undefined) await this.intake.broker.outbox.add(this.#reply(this.#result()), transaction);
    this.#repliedBy = transaction;
  }

  async done(): Promise<void> {
    if (this.#replyTo !== undefined && this.#repliedBy?.status !== 'committed') {
      await this.intake.broker.publisher.publish(this.#reply(this.#result()));
    }
    settle(this.received, 'done');
  }

  /** A message that waits is left unsettled, for the caller to try again or to give back. */
  async failed(error: Error): Promise<'waiting' | 'ended'> {
    if (isOutage(error)) return 'waiting';
    const { context, broker } = this.intake;
    const reason = maskSecrets(error.message).slice(0, 1000);
    if (!(await this.#sendToDeadLetters(reason))) {
      const entered = context.createExchange();
      entered.properties.set(RECEIVED_KEY, this.received.message.fields.routingKey);
      await context.service(deadLetters).add({ exchange: this.exchange, error, name: this.name, entered });
    }
    if (this.#replyTo !== undefined && this.received.message.properties.headers?.[WANTS_FAILURE]) {
      const properties = { messageId: randomUUID(), headers: { [FAILED]: reason } };
      await broker.publisher.publish(this.#reply({ body: Buffer.alloc(0), properties }));
    }
    settle(this.received, 'done');
    return 'ended';
  }

  #result(): Pick<Outgoing, 'body' | 'properties'> {
    return writeMessage(this.intake.context, this.exchange, this.intake.source.naming);
  }

  /** A requester's queue goes when the requester does, so only a queue that the endpoint names must take the reply. */
  #reply({ body, properties }: Pick<Outgoing, 'body' | 'properties'>): Outgoing {
    const asked = this.received.message.properties as { correlationId?: string; messageId?: string };
    const routingKey = this.#replyTo!;
    const mandatory = this.intake.options.replyTo !== undefined;
    return {
      exchange: '',
      routingKey,
      body,
      properties: { ...properties, mandatory, correlationId: asked.correlationId ?? asked.messageId },
      needs: mandatory ? { ...NOTHING, queues: [lasting(routingKey)] } : NOTHING,
    };
  }

  /** Published with a confirmation, because a rejected message is dropped unseen if no queue takes it. */
  async #sendToDeadLetters(reason: string): Promise<boolean> {
    const target = deadLetterTarget(this.intake.options);
    if (!target) return false;
    const { content: body, fields, properties: original } = this.received.message;
    const headers = {
      ...original.headers,
      CC: undefined,
      'x-exception-message': reason,
      'x-original-exchange': fields.exchange,
      'x-original-routingKey': fields.routingKey,
    };
    const messageId = (original.messageId as string | undefined) ?? randomUUID();
    const changed = { messageId, headers, persistent: true, mandatory: true, expiration: undefined, userId: undefined };
    const routingKey = target.routingKey ?? fields.routingKey;
    try {
      await this.intake.broker.publisher.publish({
        ...target,
        routingKey,
        body,
        properties: { ...original, ...changed },
      });
      return true;
    } catch (error) {
      if (error instanceof Unroutable) return false;
      throw error;
    }
  }
}
