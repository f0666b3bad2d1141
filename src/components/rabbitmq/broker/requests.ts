import { randomUUID } from 'node:crypto';
import type amqp from 'amqplib';
import { OutageError } from '../../../base/errors';
import type { EngineContext } from '../../../engine/plugin/context';
import { HaltedError } from '../../../engine/run/sleep';
import type { Connection } from './connection';
import type { Outgoing, Publisher } from './publisher';

/** Asks a Guanaco route to reply even when it fails, which other requesters would take for success. */
export const WANTS_FAILURE = 'x-guanaco-wants-failure';
export const FAILED = 'x-guanaco-failed';

/** A queue for replies, which lives as long as its connection, and those who wait on it. */
interface Mailbox {
  readonly queue: string;
  readonly waiting: Map<string, (reply: amqp.Message | Error) => void>;
}

/** Request and reply. */
export class Requests {
  #mailbox: Promise<Mailbox> | undefined;

  constructor(
    private readonly engine: EngineContext,
    private readonly connection: Connection,
    private readonly publisher: Publisher,
  ) {}

  async request(message: Outgoing, timeout: number): Promise<amqp.Message> {
    const { queue: replyTo, waiting } = await this.#open();
    const correlationId = randomUUID();
    let end!: (reply: amqp.Message | Error) => void;
    const ended = new Promise<amqp.Message | Error>((resolve) => (end = resolve));
    const details = { javaClass: 'org.apache.camel.ExchangeTimedOutException' };
    const reason = `no reply came within ${timeout} ms; if none is wanted, send with the pattern InOnly`;
    const timer = timeout > 0 ? setTimeout(() => end(new OutageError(reason, details)), timeout) : undefined;
    const halt = (): void => end(new HaltedError());
    this.engine.halted.addEventListener('abort', halt);
    waiting.set(correlationId, end);
    try {
      const { expiration = timer && timeout, headers } = message.properties as { expiration?: number; headers: object };
      const asking = { replyTo, correlationId, expiration, headers: { ...headers, [WANTS_FAILURE]: true } };
      await this.publisher.publish({ ...message, properties: { ...message.properties, ...asking } });
      const reply = await ended;
      if ('content' in reply) return reply;
      throw reply;
    } finally {
      clearTimeout(timer);
      this.engine.halted.removeEventListener('abort', halt);
      waiting.delete(correlationId);
    }
  }

  #open(): Promise<Mailbox> {
    return (this.#mailbox ??= this.#subscribe().catch((error: unknown) => {
      this.#mailbox = undefined;
      throw this.connection.failure(error);
    }));
  }

  async #subscribe(): Promise<Mailbox> {
    const channel = await this.connection.channel();
    const waiting: Mailbox['waiting'] = new Map();
    const lost = (): void => {
      this.#mailbox = undefined;
      for (const end of waiting.values())
        end(new OutageError('the connection to RabbitMQ was lost before the reply came'));
    };
    channel.once('close', lost);
    const { queue } = await channel.assertQueue('', { exclusive: true, durable: false, autoDelete: true });
    const onReply = (reply: amqp.Message | null): void =>
      reply ? waiting.get(reply.properties.correlationId as string)?.(reply) : lost();
    await channel.consume(queue, onReply, { noAck: true });
    return { queue, waiting };
  }
}
